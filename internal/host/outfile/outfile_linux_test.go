package outfile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func descriptor(f *os.File) string { return fmt.Sprint("/dev/fd/", f.Fd()) }

func TestLinksAndModesSurvive(t *testing.T) {
	dir := t.TempDir()
	link, target := filepath.Join(dir, "link"), filepath.Join(dir, "target")
	require.NoError(t, os.Symlink("target", link))
	require.NoError(t, Write(link, text("first")))
	require.NoError(t, os.Chmod(target, 0o640))
	require.NoError(t, Write(link, text("second")))

	assert.Equal(t, "second", testenv.ReadFile(t, target))
	info, err := os.Stat(target)
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o640), info.Mode())
}

func TestFullDisk(t *testing.T) {
	assert.ErrorIs(t, Write("/dev/full", text("x")), syscall.ENOSPC)
}

func TestPipe(t *testing.T) {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer w.Close()
	require.NoError(t, Write(descriptor(w), text("piped")))
	got, err := io.ReadAll(io.LimitReader(r, 5))
	require.NoError(t, err)
	assert.Equal(t, "piped", string(got))

	assert.ErrorIs(t, Write(descriptor(w), func(w io.Writer) error {
		require.NoError(t, r.Close())
		return text("lost")(w)
	}), syscall.EPIPE)
}

func TestInheritedDescriptorKeepsItsContent(t *testing.T) {
	f, err := os.Create(filepath.Join(t.TempDir(), "log"))
	require.NoError(t, err)
	defer f.Close()
	require.NoError(t, text("before ")(f))
	assert.True(t, Is(descriptor(f), f))
	require.NoError(t, Write(descriptor(f), text("after")))
	assert.Equal(t, "before after", testenv.ReadFile(t, f.Name()))
}

// Not even root can create a file in sysfs.
func TestCheckFindsADirectoryThatTakesNoFile(t *testing.T) {
	assert.ErrorContains(t, Check("/sys/result"), "takes no new file")

	dir := t.TempDir()
	require.NoError(t, Check(filepath.Join(dir, "result")))
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, left)
}
