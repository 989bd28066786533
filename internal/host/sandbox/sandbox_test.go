package sandbox

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

const create = os.O_WRONLY | os.O_CREATE | os.O_TRUNC

func symlink(t *testing.T, target, name string) {
	if err := os.Symlink(filepath.FromSlash(target), name); err != nil {
		t.Skip("symbolic links are unavailable:", err)
	}
}

// testSandbox is a Sandbox that records the names that it refuses.
type testSandbox struct {
	*Sandbox
	refused []string
}

func newTestSandbox(t *testing.T, dirs ...string) *testSandbox {
	s := &testSandbox{}
	var err error
	s.Sandbox, err = New(dirs, func(name string) { s.refused = append(s.refused, name) })
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	return s
}

func (s *testSandbox) read(name string) (string, error) {
	f, err := s.Open(name, os.O_RDONLY, 0)
	if err != nil {
		return "", err
	}
	defer f.Close()
	text, err := io.ReadAll(f)
	return string(text), err
}

func (s *testSandbox) tryOpen(name string, flags int, perm fs.FileMode) error {
	f, err := s.Open(name, flags, perm)
	if err != nil {
		return err
	}
	return f.Close()
}

func (s *testSandbox) tryStat(name string, last Links) error {
	_, err := s.Stat(name, last)
	return err
}

func TestAllowedPaths(t *testing.T) {
	top := testenv.EnterSiblings(t)
	symlink(t, "sub/f", "relative")
	symlink(t, top+"/project/f", "absolute")
	symlink(t, "../data", "across")
	symlink(t, "data", "../alias")
	s := newTestSandbox(t, "../alias")
	for name, want := range map[string]string{
		"f": "project", "./sub/../f": "project", "../project/f": "project", top + "/project/sub/f": "project/sub",
		"../data/f": "data", top + "/alias/f": "data",
		"relative": "project/sub", "absolute": "project", "across/f": "data",
	} {
		text, err := s.read(name)
		require.NoError(t, err, name)
		assert.Equal(t, want, text, name)
	}
	require.NoError(t, s.tryOpen("across/new", create, fs.ModeSetuid|0o4777))
	info, err := os.Stat("../data/new")
	require.NoError(t, err)
	assert.Zero(t, info.Mode()&os.ModeSetuid)

	assert.ErrorIs(t, s.tryOpen(top+"/alias/no/such", os.O_RDONLY, 0), fs.ErrNotExist)
	assert.ErrorIs(t, s.Rename("f", "../data/g"), syscall.EXDEV)
	assert.ErrorIs(t, s.Link("f", "../data/g"), syscall.EXDEV)
	assert.Empty(t, s.refused)
}

func TestRefusedPaths(t *testing.T) {
	top := testenv.EnterSiblings(t)
	symlink(t, "../project-secret", "out")
	symlink(t, "../project-secret/f", "file")
	symlink(t, "../project-secret/new", "dangling")
	s := newTestSandbox(t)
	assertRefused := func(name string, err error) {
		t.Helper()
		assert.ErrorIs(t, err, syscall.EACCES, name)
		assert.Equal(t, []string{name}, s.refused)
		s.refused = nil
	}
	outside := []string{
		"../project-secret/f", "../project-secret/new", "../missing/f", top + "/project-secret/f", "sub/../../data/f", "..",
		"out/f", "out/new", "out/missing/f",
	}
	for _, name := range append(outside, "file", "dangling") {
		assertRefused(name, s.tryOpen(name, os.O_RDONLY, 0))
		assertRefused(name, s.tryOpen(name, create, 0o600))
		assertRefused(name, s.tryStat(name, Follow))
		assertRefused(name, s.Access(name, 0))
	}
	for _, name := range outside {
		assertRefused(name, s.tryStat(name, NoFollow))
		assertRefused(name, s.Unlink(name))
		assert.ErrorIs(t, s.Rename("f", name), syscall.EACCES, name)
		assert.ErrorIs(t, s.Rename(name, "g"), syscall.EACCES, name)
		assert.ErrorIs(t, s.Link("f", name), syscall.EACCES, name)
		assert.ErrorIs(t, s.Link(name, "g"), syscall.EACCES, name)
		assert.Len(t, s.refused, 4, name)
		s.refused = nil
	}

	assert.NoError(t, s.Unlink("file"), "the link itself lies inside")
	assert.NoFileExists(t, "g")
	testenv.RequireSiblingsIntact(t, top)
}

func TestKernelFilesAreRefused(t *testing.T) {
	testenv.EnterSiblings(t)
	s := newTestSandbox(t)
	s.isKernelFile = func(*os.File) bool { return true }
	assert.ErrorIs(t, s.tryOpen("f", os.O_RDONLY, 0), syscall.EACCES)
}

func TestBadHostDir(t *testing.T) {
	testenv.EnterSiblings(t)
	for _, dir := range []string{"missing", "f"} {
		_, err := New([]string{dir}, nil)
		require.ErrorContains(t, err, "--hostdir '"+dir+"'")
	}
}

// FuzzPaths tries each operation on a name, among links that lead out of the
// working directory to its neighbours in the test's own tree.
func FuzzPaths(f *testing.F) {
	for _, name := range []string{"f", "../data/f", "out/f", "out/", "sub/../file", "dangling", "loop/f"} {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		if strings.Count(name, "..") > 1 {
			t.Skip("might leave the tree, were confinement broken")
		}
		name = "./" + name
		top := testenv.EnterSiblings(t)
		symlink(t, "../data", "out")
		symlink(t, "../data/f", "file")
		symlink(t, "../data/new", "dangling")
		symlink(t, "loop", "loop")
		s := newTestSandbox(t)

		// Any operation may fail. What matters is that none reaches the neighbours.
		text, _ := s.read(name)
		require.NotContains(t, []string{"data", "project-secret"}, text)
		_ = s.tryOpen(name, create, 0o600)
		_ = s.Rename(name, "g")
		_ = s.Rename("f", name)
		_ = s.Link("f", name)
		_ = s.Unlink(name)
		testenv.RequireSiblingsIntact(t, top)
	})
}
