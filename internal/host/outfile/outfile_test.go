package outfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func TestWriteCreatesThenReplaces(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	for _, want := range []string{"the longer text", "short"} {
		require.NoError(t, Write(path, text(want)))
		assert.Equal(t, want, testenv.ReadFile(t, path))
	}
}

func TestFailureLeavesTheOldFileAndNoOther(t *testing.T) {
	dir := t.TempDir()
	old := filepath.Join(dir, "old")
	require.NoError(t, os.WriteFile(old, []byte("kept"), 0o644))
	failure := errors.New("failed halfway")
	for _, path := range []string{old, filepath.Join(dir, "new")} {
		assert.Equal(t, failure, Write(path, func(w io.Writer) error {
			require.NoError(t, text(strings.Repeat("x", 1<<20))(w))
			return failure
		}))
	}
	assert.Equal(t, "kept", testenv.ReadFile(t, old))
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, entries, 1)
}

func TestCheck(t *testing.T) {
	dir := t.TempDir()
	assert.NoError(t, Check(filepath.Join(dir, "new")))
	assert.ErrorContains(t, Check(dir), "is a directory")
	assert.ErrorContains(t, Check(filepath.Join(dir, "absent", "new")), "no directory")
}
