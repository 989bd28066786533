package acceptance

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/testenv"
)

const module = "github.com/rvsim-project/rvsim"

// layers lists the packages from the top. One may import only those of lower
// layers, and those that its own entry covers with "/...".
var layers = [][]string{
	{"cmd/rvsim"},
	{"bench/...", "examples/...", "internal/acceptance", "internal/conformance"},
	{"internal/backtrace", "internal/gdb/...", "internal/regress/..."},
	{"sim"},
	{"internal/semihost", "internal/signature", "internal/board", "internal/profile", "internal/coverage"},
	{"trace"},
	{"jit"},
	{"jit/internal/..."},
	{"hart"},
	{"mmu"},
	{"csr"},
	{"internal/randprog"},
	{"internal/asm"},
	{"decode", "elfload"},
	{"mem", "internal/softfloat"},
	{"internal/state"},
	{"internal/isa"},
	{"internal/param"},
	{
		"internal/console", "internal/diagnose", "internal/hostmem", "internal/htif", "internal/outfile",
		"internal/probe", "internal/readahead", "internal/terminal", "internal/testenv", "internal/usertext",
	},
	{"internal/plain"},
}

// restricted lists the only users of some imports, apart from tests.
var restricted = map[string][]string{
	"C":                                   nil,
	"unsafe":                              {"internal/hostmem", "internal/state", "jit", "jit/internal/native", "mem"},
	"github.com/spf13/cobra":              {"cmd/rvsim", "bench/..."},
	module + "/internal/asm":              {"bench/...", "internal/randprog"},
	module + "/internal/gdb/gdbtest":      nil,
	module + "/internal/randprog":         nil,
	module + "/internal/testenv":          nil,
	"github.com/stretchr/testify/assert":  {"internal/gdb/gdbtest"},
	"github.com/stretchr/testify/require": {"internal/gdb/gdbtest"},
}

func TestImportsPointDown(t *testing.T) {
	used := map[string]bool{}
	for pkg, imports := range importsByPackage(t) {
		layer, entry := layerOf(pkg)
		if !assert.NotEmpty(t, entry, "%s has no layer", pkg) {
			continue
		}
		used[entry] = true
		for _, imported := range imports {
			if users, ok := restricted[imported]; ok {
				assert.NotEmpty(t, entryFor(pkg, users), "%s may not import %s", pkg, imported)
			}
			if other, ours := strings.CutPrefix(imported, module+"/"); ours {
				otherLayer, otherEntry := layerOf(other)
				assert.True(t, otherLayer > layer || otherEntry == entry, "%s imports %s, which is not below it", pkg, other)
			}
		}
	}
	for _, entry := range slices.Concat(layers...) {
		assert.True(t, used[entry], "%s has a layer, but no code", entry)
	}
}

func layerOf(pkg string) (layer int, entry string) {
	for layer, entries := range layers {
		if entry := entryFor(pkg, entries); entry != "" {
			return layer, entry
		}
	}
	return -1, ""
}

func entryFor(pkg string, entries []string) string {
	for _, entry := range entries {
		if tree, ok := strings.CutSuffix(entry, "..."); entry == pkg || ok && strings.HasPrefix(pkg+"/", tree) {
			return entry
		}
	}
	return ""
}

// importsByPackage reads the files of every host, which `go list` would not.
func importsByPackage(t *testing.T) map[string][]string {
	root, imports := os.DirFS(testenv.Root(t)), map[string][]string{}
	require.NoError(t, fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "build", "dist", "testdata"}, entry.Name()):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		source, err := fs.ReadFile(root, name)
		require.NoError(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		require.NoError(t, err)
		list := imports[path.Dir(name)]
		for _, spec := range file.Imports {
			imported, err := strconv.Unquote(spec.Path.Value)
			require.NoError(t, err)
			list = append(list, imported)
		}
		imports[path.Dir(name)] = list
		return nil
	}))
	return imports
}
