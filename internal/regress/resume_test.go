package regress

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// gate spins until it can open the file "open".
const gate = `_start: la a0, name; li a1, 0; li a7, 1024; ecall; bltz a0, _start
	li a0, 0; li a7, 93; ecall
	name: .ascii "open"; .byte 0`

// gatedSuite has 30 tests, of which the 16th waits at the gate.
func (p *project) gatedSuite() {
	p.mixedSuite("suite", 30)
	p.program("suite/t015.elf", gate)
}

// stallAtGate starts the gated suite with one job, and returns once it has come to the gate.
func (p *project) stallAtGate(cmd *exec.Cmd) {
	require.NoError(p, cmd.Start())
	require.Eventually(p, func() bool {
		data, _ := os.ReadFile(p.path("r.jsonl"))
		return bytes.Count(data, []byte("\n")) == 1+15
	}, time.Minute, 5*time.Millisecond)
}

func (p *project) gatedCommand(flags ...string) *exec.Cmd {
	return p.command(testenv.Binary(p), append([]string{"test", "--jobs", "1", "--results", "r.jsonl", "suite"}, flags...)...)
}

// resumeAndCompare opens the gate, and checks that resuming equals a whole run.
func (p *project) resumeAndCompare() {
	assert.Contains(p, p.rvsim(1, "report r.jsonl"), "it has 15 of 30 results")
	p.write("open", "")
	out := p.rvsim(1, "test --resume --results r.jsonl suite")
	assert.Contains(p, out, "Resuming: 15 results kept, 15 to run")
	assert.NotContains(p, out, "t014.elf")
	assert.Contains(p, out, "30 tests: 26 passed, 4 failed")

	p.rvsim(1, "test --results whole.jsonl suite")
	assert.Equal(p, p.results("whole.jsonl"), p.results("r.jsonl"))
	assert.Equal(p, p.rvsim(1, "report whole.jsonl"), p.rvsim(1, "report r.jsonl"))
}

func TestKillAndResume(t *testing.T) {
	p := newProject(t)
	p.gatedSuite()
	cmd := p.gatedCommand()
	p.stallAtGate(cmd)
	require.NoError(t, cmd.Process.Kill())
	require.Error(t, cmd.Wait())
	p.write("r.jsonl", p.read("r.jsonl")+`{"type":"test","name":"t015.elf","status":"pa`) // as if it came in mid-line
	p.resumeAndCompare()
}

func TestResumeRunsWhatChanged(t *testing.T) {
	p := newProject(t)
	p.program("cat.elf", cat)
	p.program("other.elf", exits(0))
	p.program("symbols.elf", exits(0))
	for _, name := range []string{"in", "out"} {
		p.write(name, "text")
	}
	p.write("flags.ic", "--finishafter 1000")
	manifest := `tests:
  - {name: program, program: other.elf}
  - {name: input, program: cat.elf, stdin_file: in}
  - {name: output, program: cat.elf, stdin: text, stdout_file: out}
  - {name: control, program: cat.elf, flags: --controlfile flags.ic}
  - {name: loaded, program: cat.elf, flags: --symbolfile symbols.elf}
  - {name: setting, program: cat.elf, args: a}
`
	p.write("suite.yaml", manifest)
	const resume = "test --resume --results r.jsonl suite.yaml"
	assert.Equal(t, 6, strings.Count(p.rvsim(0, resume), "PASS"), "with no file yet, all run")
	for name, change := range map[string]func(){
		"program": func() { p.program("other.elf", loops(1)) },
		"input":   func() { p.write("in", "TEXT") },
		"output":  func() { p.write("out", "\ufefftext") },
		"control": func() { p.write("flags.ic", "--finishafter 1001") },
		"loaded":  func() { p.program("symbols.elf", loops(1)) },
		"setting": func() { p.write("suite.yaml", strings.Replace(manifest, "args: a", "args: b", 1)) },
	} {
		change()
		assert.Contains(t, p.rvsim(0, resume), "5 results kept, 1 to run\nPASS  "+name+" ")
	}
	assert.Contains(t, p.rvsim(0, resume), "6 results kept, 0 to run")
	assert.Equal(t, 6, strings.Count(p.rvsim(0, resume+" --engine closure"), "PASS"))

	p.write("suite.yaml", "tests: [cat.elf]")
	p.rvsim(0, resume)
	assert.Contains(t, p.rvsim(0, "report r.jsonl"), "1 test: 1 passed", "tests that have left the suite are dropped")
}
