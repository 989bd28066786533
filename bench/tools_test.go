//go:build tools

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestWorkloadsPassUnderQEMU(t *testing.T) {
	testenv.Tool(t, "qemu-riscv64")
	testenv.Tool(t, "qemu-system-riscv64")
	r, err := runBench(t, "--peers", "qemu-user,qemu-system")
	require.NoError(t, err)
	for _, c := range r.Programs {
		_, user := c.fastest(qemuUser)
		_, system := c.fastest(qemuSystem)
		assert.Equal(t, c.Kind != kindScaling && c.Kind != kindNearStore, user || system, c.Name)
	}
}

func TestCommittedGuestsMatchTheirSources(t *testing.T) {
	const builtWith = "12.2.0"
	version, err := exec.Command(testenv.Tool(t, "riscv64-unknown-elf-gcc"), "-dumpversion").Output()
	require.NoError(t, err)
	if string(bytes.TrimSpace(version)) != builtWith {
		t.Skipf("only GCC %s gives the committed bytes", builtWith)
	}
	dir := filepath.Join(t.TempDir(), "testdata")
	require.NoError(t, os.CopyFS(dir, os.DirFS(testenv.Testdata(t))))
	out, err := exec.Command(testenv.Tool(t, "make"), "-sB", "-C", dir).CombinedOutput()
	require.NoError(t, err, "%s", out)

	guests, err := filepath.Glob(filepath.Join(dir, "*.elf"))
	require.NoError(t, err)
	require.NotEmpty(t, guests)
	for _, path := range guests {
		rebuilt, err := elfload.Open(path)
		require.NoError(t, err)
		committed, err := elfload.Open(testenv.Testdata(t, filepath.Base(path)))
		require.NoError(t, err)
		assert.True(t, assert.ObjectsAreEqual(committed.Segments, rebuilt.Segments), "%s is stale; run `make guests`", filepath.Base(path))
	}
}
