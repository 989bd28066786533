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

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

const module = "github.com/rvsim-project/rvsim"

// layers lists the packages from the top, as docs/architecture.md does. A package
// may import only those of lower layers, and those that its own entry covers with "/...".
var layers = [][]string{
	{"cmd/rvsim"},
	{"bench/...", "examples/...", "internal/test/acceptance", "internal/test/conformance"},
	{"internal/gdb/...", "internal/regress/..."},
	{"sim"},
	{"internal/attach/..."},
	{"trace"},
	{"jit"},
	// The two tiers do not know each other, and package native knows no back end.
	{"jit/internal/closure/...", "jit/internal/native/amd64/..."},
	{"jit/internal/native"},
	{"jit/internal/region"},
	{"jit/internal/code"},
	{"hart"},
	{"mmu"},
	{"csr"},
	{"internal/test/randprog"},
	{"internal/test/asm"},
	{"decode", "elfload"},
	{"internal/ext/codec"},
	{"internal/ext"},
	{"mem", "internal/softfloat"},
	{"internal/state/..."},
	{"internal/isa"},
	{"internal/param"},
	{"internal/host/...", "internal/test/testenv"},
}

// restricted lists the only users of some imports, apart from tests.
var restricted = map[string][]string{
	"C": nil,
	"unsafe": {
		"internal/host/hostmem", "internal/state", "jit", "jit/internal/closure", "jit/internal/native",
		"jit/internal/native/amd64", "mem",
	},
	"github.com/spf13/cobra": {"cmd/rvsim", "bench/..."},

	// Only a back end knows the host's processor.
	"golang.org/x/sys/cpu":                    {"jit/internal/native/amd64"},
	module + "/jit/internal/native/amd64/x86": {"jit/internal/native/amd64"},
	module + "/jit/internal/native/amd64":     {"jit"},
	module + "/jit/internal/native":           {"jit", "jit/internal/native/amd64"},
	module + "/jit/internal/region":           {"jit", "jit/internal/native/..."},

	// Only package sim drives the engine and attaches a platform.
	module + "/jit":                      {"sim"},
	module + "/internal/attach/board":    {"sim"},
	module + "/internal/attach/semihost": {"sim"},

	// The product holds no test code.
	module + "/internal/test/asm":         {"bench/...", "internal/test/randprog"},
	module + "/internal/test/randprog":    nil,
	module + "/internal/test/testenv":     nil,
	module + "/internal/gdb/gdbtest":      nil,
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

// importsByPackage returns what each package imports, apart from its tests.
func importsByPackage(t *testing.T) map[string][]string {
	imports := map[string][]string{}
	for name, source := range goFiles(t) {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		require.NoError(t, err)
		list := imports[path.Dir(name)]
		for _, spec := range file.Imports {
			imported, err := strconv.Unquote(spec.Path.Value)
			require.NoError(t, err)
			list = append(list, imported)
		}
		imports[path.Dir(name)] = list
	}
	return imports
}

// goFiles returns the module's Go source by file name. It reads the files of
// every host, which `go list` would not.
func goFiles(t *testing.T) map[string][]byte {
	root, files := os.DirFS(testenv.Root(t)), map[string][]byte{}
	require.NoError(t, fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
		case entry.IsDir() && slices.Contains([]string{".git", "build", "dist", "testdata"}, entry.Name()):
			return fs.SkipDir
		case path.Ext(name) == ".go":
			files[name], err = fs.ReadFile(root, name)
		}
		return err
	}))
	return files
}
