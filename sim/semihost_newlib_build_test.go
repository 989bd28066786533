//go:build tools

package sim_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

const crossTarget = "riscv64-unknown-elf"

// buildNewlib builds Debian's newlib-source for the processor that flags name,
// and returns the directory that holds include and lib. That takes minutes, so
// the result stays in the user's cache directory.
func buildNewlib(t *testing.T, flags []string) string {
	gcc := testenv.Tool(t, crossTarget+"-gcc")
	archives, _ := filepath.Glob("/usr/src/newlib/newlib-*.tar.*")
	if len(archives) == 0 {
		testenv.Missing(t, "newlib-source")
	}
	options := []string{
		"--target=" + crossTarget, "--prefix=/", "--disable-multilib", "--enable-newlib-io-long-long",
		"CFLAGS_FOR_TARGET=-O2 " + strings.Join(flags, " "),
	}
	inputs := fmt.Sprint(testenv.ReadFile(t, archives[0]), runTool(t, "", gcc, "--version"), options)
	cache, err := os.UserCacheDir()
	require.NoError(t, err)
	cache = filepath.Join(cache, "rvsim")
	installed := filepath.Join(cache, fmt.Sprintf("newlib-%.8x", sha256.Sum256([]byte(inputs))))
	if _, err := os.Stat(installed); err == nil {
		return installed
	}

	require.NoError(t, os.MkdirAll(cache, 0o755))
	work, err := os.MkdirTemp(cache, "building-")
	require.NoError(t, err)
	defer os.RemoveAll(work)
	source, objects := filepath.Join(work, "source"), filepath.Join(work, "objects")
	require.NoError(t, os.Mkdir(source, 0o755))
	require.NoError(t, os.Mkdir(objects, 0o755))
	runTool(t, source, "tar", "-x", "-f", archives[0], "--strip-components=1")
	runTool(t, objects, filepath.Join(source, "configure"), options...)
	runTool(t, objects, "make", "-s", fmt.Sprint("-j", runtime.NumCPU()), "MAKEINFO=true", "all-target-newlib", "all-target-libgloss")
	runTool(t, objects, "make", "-s", "MAKEINFO=true", "DESTDIR="+work, "install-target-newlib", "install-target-libgloss")

	// Only a whole build gets the final name. Another test process may have got there first.
	if err := os.Rename(filepath.Join(work, crossTarget), installed); err != nil {
		require.DirExists(t, installed, "%v", err)
	}
	return installed
}

// runTool returns the output of a command that must succeed.
func runTool(t *testing.T, dir, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s\n%s", cmd, out[max(0, len(out)-4000):])
	return string(out)
}
