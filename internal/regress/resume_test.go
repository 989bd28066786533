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

// gatedSuite writes 30 tests, of which the 16th waits at the gate.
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
	p.write("r.jsonl", p.read("r.jsonl")+`{"type":"test","name":"t015.elf","status":"pa`) // The kill may cut a line short.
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

func TestResumeKeepsTheResultsOfOtherTests(t *testing.T) {
	p := newProject(t)
	p.mixedSuite("suite", 6) // The test t003 fails.
	p.mixedSuite("suite/deep", 4)
	const resume = "test --resume --results r.jsonl "
	p.rvsim(1, resume+"suite")
	want := p.results("r.jsonl")
	for _, paths := range []string{"suite/t001.elf", "suite/deep/t001.elf", "suite/t000.elf suite/deep/t002.elf"} {
		assert.Contains(t, p.rvsim(0, resume+paths), " kept, 0 to run")
		assert.Equal(t, want, p.results("r.jsonl"), paths)
	}
	p.rvsim(1, resume+"absent.yaml")
	for _, mistake := range []string{"--resum", "--resume=maybe", "--jobs --resume", "--controlfile absent.ic", "--jobs 0 --help", "--showoverrides"} {
		p.rvsim(1, "test --results r.jsonl suite "+mistake)
	}
	assert.Equal(t, want, p.results("r.jsonl"))

	p.program("suite/deep/t003.elf", exits(0))
	assert.Contains(t, p.rvsim(0, resume+"--junit j.xml suite/deep/t003.elf"), "other tests (9 tests: 8 passed, 1 failed)")
	assert.Equal(t, 10, p.junit("j.xml").Tests)
	assert.Regexp(t, `(?s)^FAIL  t003.elf .*\n10 tests: 9 passed, 1 failed`, p.rvsim(1, "report r.jsonl"))

	require.NoError(t, os.Remove(p.path("suite/t003.elf")))
	assert.Contains(t, p.rvsim(0, resume+"suite"), "9 results kept, 0 to run")
	assert.Contains(t, p.rvsim(0, "report r.jsonl"), "9 tests: 9 passed")

	lines := strings.SplitAfter(p.read("r.jsonl"), "\n")
	p.write("r.jsonl", strings.Join(lines[:4], ""))
	p.rvsim(0, resume+"suite/t005.elf")
	assert.Contains(t, p.rvsim(1, "report r.jsonl"), "it has 4 of 9 results", "an unfinished run stays so")
}

func TestResumeOfAFileWithNoRoot(t *testing.T) {
	p := newProject(t)
	p.mixedSuite("suite", 2)
	p.mixedSuite("suite/deep", 2)
	p.rvsim(0, "test --results r.jsonl suite")
	want := p.results("r.jsonl")
	require.Contains(t, p.read("r.jsonl"), `,"root":"suite"`)
	p.write("r.jsonl", strings.Replace(p.read("r.jsonl"), `,"root":"suite"`, "", 1))
	for _, path := range []string{"suite/deep/t001.elf", "suite/t001.elf", "suite/deep"} {
		assert.Contains(t, p.rvsim(0, "test --resume --results r.jsonl "+path), " kept, 0 to run")
		assert.Equal(t, want, p.results("r.jsonl"), path)
	}
}

func TestResumeFromAnotherDirectory(t *testing.T) {
	p := newProject(t)
	p.mixedSuite("suite", 3)
	inside := *p
	inside.dir = p.path("suite")
	inside.rvsim(0, "test --results ../r.jsonl .")
	p.rvsim(0, "test --resume --results r.jsonl suite")
	assert.Contains(t, p.rvsim(0, "report r.jsonl"), "3 tests: 3 passed")
}

func TestResumeOfOneManifestAmongSeveral(t *testing.T) {
	p := newProject(t)
	p.program("a.elf", exits(0))
	p.write("m/one.yaml", "tests: [../a.elf]")
	p.write("m/two.yaml", "tests: [../a.elf]")
	p.rvsim(0, "test --results r.jsonl m/one.yaml m/two.yaml")
	want := p.results("r.jsonl")
	assert.Contains(t, p.rvsim(0, "test --resume --results r.jsonl m/two.yaml"), "1 result kept, 0 to run")
	assert.Equal(t, want, p.results("r.jsonl"))
}
