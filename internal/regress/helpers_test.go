package regress

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// These are guests. An ecall with a7 set to 63, 64 or 93 reads, writes or exits.
const (
	spin  = `_start: j _start`
	flood = `_start: li a0, 1; la a1, _start; li a2, 4096; li a7, 64; ecall; j _start`
	cat   = `_start: li a0, 0; li a1, 0x1000; li a2, 4096; li a7, 63; ecall; beqz a0, 1f
		mv a2, a0; li a0, 1; li a1, 0x1000; li a7, 64; ecall; j _start
		1: li a7, 93; ecall`
)

// exits returns a guest that exits with the code. It takes 3 instructions if the
// code is small.
func exits(code int) string { return fmt.Sprintf("li a0, %d; li a7, 93; ecall", code) }

// loops returns a guest that runs a loop n times. For n below 2048, it takes 2n+6
// instructions.
func loops(n int) string {
	return fmt.Sprintf("_start: li t0, %d; jal work; %s\nwork: addi t0, t0, -1; bnez t0, work; ret", n, exits(0))
}

// project is a directory in which a user runs rvsim.
type project struct {
	*testing.T
	dir string
	env []string
}

func newProject(t *testing.T) *project {
	t.Parallel()
	p := &project{T: t, dir: t.TempDir()}
	// Leave out the variables of any scheduler that runs these tests.
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "_"); !slices.Contains([]string{"SLURM", "SBATCH", "CI", "TEST", "XML", "IMPERAS"}, name) {
			p.env = append(p.env, variable)
		}
	}
	return p
}

func (p *project) path(name string) string { return filepath.Join(p.dir, name) }

func (p *project) write(name, content string) {
	p.Helper()
	require.NoError(p, os.MkdirAll(filepath.Dir(p.path(name)), 0o755))
	require.NoError(p, os.WriteFile(p.path(name), []byte(content), 0o644))
}

func (p *project) read(name string) string {
	p.Helper()
	data, err := os.ReadFile(p.path(name))
	require.NoError(p, err)
	return string(data)
}

func (p *project) program(name, source string) {
	p.Helper()
	p.write(name, string(asm.Must(p, 32, source).ELF()))
}

// mixedSuite writes n programs of different lengths, of which every seventh fails.
func (p *project) mixedSuite(dir string, n int) {
	for i := range n {
		source := loops(i + 1)
		if i%7 == 3 {
			source = exits(i)
		}
		p.program(fmt.Sprintf("%s/t%03d.elf", dir, i), source)
	}
}

func (p *project) command(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(p.Context(), name, args...)
	cmd.Dir, cmd.Env = p.dir, p.env
	return cmd
}

// run returns all that a command prints, and checks its status.
func (p *project) run(status int, name string, args ...string) string {
	p.Helper()
	cmd := p.command(name, args...)
	out, err := cmd.CombinedOutput()
	require.Equal(p, status, cmd.ProcessState.ExitCode(), "%s: %v\n%s", cmd, err, out)
	return string(out)
}

// rvsim runs the command with the words of line, as run does.
func (p *project) rvsim(status int, line string) string {
	p.Helper()
	return p.run(status, testenv.Binary(p), strings.Fields(line)...)
}

// results returns the results in some files by name, without their times.
func (p *project) results(pattern string) map[string]results.Result {
	p.Helper()
	files, err := filepath.Glob(p.path(pattern))
	require.NoError(p, err)
	all := map[string]results.Result{}
	for _, file := range files {
		name, err := filepath.Rel(p.dir, file)
		require.NoError(p, err)
		for _, line := range strings.Split(strings.TrimSpace(p.read(name)), "\n")[1:] {
			var r results.Result
			require.NoError(p, json.Unmarshal([]byte(line), &r), line)
			require.NotContains(p, all, r.Name)
			r.Seconds = 0
			all[r.Name] = r
		}
	}
	return all
}
