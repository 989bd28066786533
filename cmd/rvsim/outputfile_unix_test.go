//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestAResultKeepsItsLinkAndMode(t *testing.T) {
	target := writeFile(t, "target", "stale")
	link := filepath.Join(t.TempDir(), "link")
	require.NoError(t, os.Symlink(target, link))
	require.NoError(t, os.Chmod(target, 0o600))
	require.Zero(t, rvsim(t, "run", "--statsfile", link, guest(t, exitWith("0"))).status)
	assert.EqualValues(t, 3, readStats(t, target).Instructions)
	info, err := os.Stat(target)
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o600), info.Mode())
}

func TestALinkToADescriptorIsWrittenInPlace(t *testing.T) {
	target, link := writeFile(t, "target", "earlier\n"), filepath.Join(t.TempDir(), "link")
	file, err := os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0)
	require.NoError(t, err)
	defer file.Close()
	require.NoError(t, os.Symlink(fmt.Sprintf("/dev/fd/%d", file.Fd()), link))
	require.Zero(t, rvsim(t, "run", "--statsfile", link, guest(t, exitWith("0"))).status)
	assert.Regexp(t, `^earlier\n\{`, testenv.ReadFile(t, target))
}

func TestAWritableFileInAnUnwritableDirectory(t *testing.T) {
	// Root may write anywhere, so it runs rvsim as another user, who must reach every file.
	dir, err := os.MkdirTemp("", "rvsim-")
	require.NoError(t, err)
	t.Cleanup(func() {
		assert.NoError(t, os.Chmod(dir, 0o700))
		assert.NoError(t, os.RemoveAll(dir))
	})
	for name, source := range map[string]string{"rvsim": testenv.Binary(t), "a.elf": guest(t, complianceTest), "out": os.DevNull} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(testenv.ReadFile(t, source)), 0o600))
		require.NoError(t, os.Chmod(filepath.Join(dir, name), 0o777))
	}
	require.NoError(t, os.Chmod(dir, 0o555))
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{"--logfile=out"}, 0, `^rvsim `},
		{[]string{"--gdblog=out", "--port=0", "--nowait"}, 0, `^rvsim gdb log`},
		{[]string{"--statsfile=out"}, 0, `^\{`},
		{[]string{"-O=sigdump/SignatureFile=out"}, 0, `^0f0e\w+\n$`},
		{[]string{"--profile=out", "--objfile=absent.elf"}, 1, `^$`},
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, "out"), []byte("stale"), 0o600))
		cmd := exec.CommandContext(t.Context(), "./rvsim", append(c.args, "--program=a.elf", "--signaturedump", "--customcontrol")...)
		cmd.Dir = dir
		if os.Geteuid() == 0 {
			cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
		}
		out, err := cmd.CombinedOutput()
		if cmd.ProcessState == nil {
			t.Skip("cannot run as another user: ", err)
		}
		assert.Equal(t, c.status, cmd.ProcessState.ExitCode(), "%q: %s", c.args, out)
		assert.Regexp(t, c.want, testenv.ReadFile(t, filepath.Join(dir, "out")), c.args)
	}
}
