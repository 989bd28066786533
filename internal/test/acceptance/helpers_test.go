package acceptance

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

var engines = []sim.Engine{sim.Closure, sim.Auto, sim.Native}

const exitWithA0 = "li a7, 93; ecall\n"

// boot returns a machine that is about to run an image. The caller closes it.
func boot(t *testing.T, config sim.Config, image *asm.Image) *sim.Machine {
	m, err := sim.New(config)
	require.NoError(t, err)
	for _, s := range image.Segments {
		require.NoError(t, m.WritePhysical(s.Addr, s.Data))
	}
	m.SetPC(image.Entry)
	return m
}

// shell runs commands as a user would, in a directory and with more variables.
type shell struct {
	*testing.T
	dir, input string
	env        []string
}

func newShell(t *testing.T, env ...string) shell { return shell{T: t, dir: t.TempDir(), env: env} }

// try returns a command's exit status, and all that it has printed.
func (s shell) try(words ...string) (status int, output string) {
	s.Helper()
	cmd := exec.CommandContext(s.Context(), words[0], words[1:]...)
	cmd.Dir, cmd.Env, cmd.Stdin = s.dir, append(os.Environ(), s.env...), strings.NewReader(s.input)
	cmd.WaitDelay = 5 * time.Second // A server may have inherited the streams.
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited && !errors.Is(err, exec.ErrWaitDelay) {
		require.NoError(s, err)
	}
	return cmd.ProcessState.ExitCode(), string(out)
}

// run returns the output of a command, and fails the test if the command fails.
func (s shell) run(words ...string) string {
	s.Helper()
	status, output := s.try(words...)
	require.Zero(s, status, "%q printed:\n%s", words, output)
	return output
}
