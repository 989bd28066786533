package semihost

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// newTree makes three sibling directories, each with a file "f" that holds the
// directory's name, and enters "project".
func newTree(t testing.TB) string {
	top := t.TempDir()
	for _, dir := range []string{"project", "project/sub", "data", "project-secret"} {
		require.NoError(t, os.Mkdir(filepath.Join(top, dir), 0o700))
		writeFile(t, filepath.Join(top, dir, "f"), dir)
	}
	t.Chdir(filepath.Join(top, "project"))
	return top
}

func link(t *testing.T, target, name string) {
	if err := os.Symlink(filepath.FromSlash(target), name); err != nil {
		t.Skip("symbolic links are unavailable:", err)
	}
}

func (g *guest) contents(name string) string {
	fd, buf := g.ecall(sysOpen, name, 0, 0), g.put("")
	require.Positive(g.t, fd, name)
	g.ecall(sysRead, fd, buf, 100)
	return g.stringAt(buf)
}

func TestAllowedPaths(t *testing.T) {
	top := newTree(t)
	link(t, "sub/f", "relative")
	link(t, top+"/project/f", "absolute")
	link(t, "../data", "across")
	link(t, "data", "../alias")
	g := newGuest(t, 64, Config{Dirs: []string{"../alias"}})
	for name, want := range map[string]string{
		"f": "project", "./sub/../f": "project", "../project/f": "project", top + "/project/sub/f": "project/sub",
		"../data/f": "data", top + "/alias/f": "data",
		"relative": "project/sub", "absolute": "project", "across/f": "data",
	} {
		assert.Equal(t, want, g.contents(name), name)
	}
	assert.Positive(t, g.ecall(sysOpen, "across/new", 0x601, 0o4777))
	info, err := os.Stat("../data/new")
	require.NoError(t, err)
	assert.Zero(t, info.Mode()&os.ModeSetuid)

	assert.Equal(t, -2, g.ecall(sysOpen, top+"/alias/no/such", 0, 0))
	assert.Equal(t, -1, g.standard(0x0f, "f", 1, "../data/g", 9))
	assert.Equal(t, 18, g.ebreak(0x13, 0), "EXDEV")
	assert.Empty(t, g.warnings)
}

func TestRefusedPaths(t *testing.T) {
	top := newTree(t)
	link(t, "../project-secret", "out")
	link(t, "../project-secret/f", "file")
	link(t, "../project-secret/new", "dangling")
	g := newGuest(t, 64, Config{})
	outside := []string{
		"../project-secret/f", "../project-secret/new", "../missing/f", top + "/project-secret/f", "sub/../../data/f", "..",
		"out/f", "out/new", "out/missing/f",
	}
	for _, name := range append(outside, "file", "dangling") {
		assert.Equal(t, -13, g.ecall(sysOpen, name, 0, 0), name)
		assert.Equal(t, -13, g.ecall(sysOpen, name, 0x601, 0o600), name)
		assert.Equal(t, -13, g.ecall(sysStat, name, g.put("")), name)
	}
	for _, name := range outside {
		assert.Equal(t, -13, g.ecall(sysLstat, name, g.put("")), name)
		assert.Equal(t, -13, g.ecall(sysUnlink, name), name)
		assert.Equal(t, -1, g.standard(0x0f, "f", 1, name, len(name)), name)
		assert.Equal(t, -1, g.standard(0x0f, name, len(name), "g", 1), name)
	}
	require.Len(t, g.warnings, 1)
	assert.Contains(t, g.warnings[0], "--hostdir")

	assert.Zero(t, g.ecall(sysUnlink, "file"), "the link itself lies inside")
	assert.Equal(t, "project-secret", testenv.ReadFile(t, "../project-secret/f"))
	assert.NoFileExists(t, "../project-secret/new")
}

func TestKernelFilesAreRefused(t *testing.T) {
	newTree(t)
	g := newGuest(t, 64, Config{})
	g.host.sandbox.isKernelFile = func(*os.File) bool { return true }
	assert.Equal(t, -13, g.ecall(sysOpen, "f", 0, 0))
}

func TestBadHostDir(t *testing.T) {
	newTree(t)
	for _, dir := range []string{"missing", "f"} {
		_, err := newSandbox([]string{dir}, nil)
		require.ErrorContains(t, err, "--hostdir '"+dir+"'")
	}
}
