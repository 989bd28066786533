//go:build unix

package regress

import (
	"io"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestSignalToTheGroupRecordsNoFalseResult(t *testing.T) {
	// Under nohup, rvsim would inherit an ignored SIGHUP. A caught one is not inherited.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(signal.String(), func(t *testing.T) {
			p := newProject(t)
			p.gatedSuite()
			cmd := p.gatedCommand("--junit", "j.xml")
			cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
			p.stallAtGate(cmd)
			require.NoError(t, syscall.Kill(-cmd.Process.Pid, signal))
			require.Error(t, cmd.Wait())
			assert.Equal(t, 128+int(signal), cmd.ProcessState.ExitCode())
			assert.Equal(t, 1, p.junit("j.xml").Errors, "the report says that it is incomplete")
			p.resumeAndCompare()
		})
	}
}

func TestWorkersEndWithAKilledPool(t *testing.T) {
	p := newProject(t)
	p.gatedSuite()
	// Every descendant inherits the pipe, which therefore ends with the last of them.
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer r.Close()
	cmd := p.gatedCommand("--timeout", "0")
	cmd.ExtraFiles = []*os.File{w}
	p.stallAtGate(cmd)
	require.NoError(t, w.Close())
	require.NoError(t, cmd.Process.Kill())
	require.Error(t, cmd.Wait())
	_, err = r.Read(make([]byte, 1))
	assert.ErrorIs(t, err, io.EOF)
}

func TestPipesBlockNothing(t *testing.T) {
	p := newProject(t)
	p.program("suite/good.elf", exits(0))
	require.NoError(t, syscall.Mkfifo(p.path("suite/pipe.elf"), 0o600))
	require.NoError(t, os.Symlink("nowhere", p.path("suite/dangling.elf")))
	require.NoError(t, os.Symlink(".", p.path("suite/cycle")))
	out := p.rvsim(1, "test --results /dev/stdout --junit j.xml suite")
	assert.Contains(t, out, "3 tests: 1 passed, 0 failed, 2 errors")
	assert.Contains(t, out, `{"type":"test","name":"good.elf","status":"pass"`)
	assert.Equal(t, 3, p.junit("j.xml").Tests)
}

func TestCommandReproducesTheFailure(t *testing.T) {
	p := newProject(t)
	odd := "it's $a \"b\"\tc"
	if runtime.GOOS == "linux" {
		odd += "\xff"
	}
	hello, err := os.ReadFile(testenv.Testdata(t, "hello.rv32.elf"))
	require.NoError(t, err)
	p.program(odd+"/-cat=.elf", cat)
	p.write(odd+"/hello.elf", string(hello))
	p.write(odd+"/in put", "from a file")
	p.write(odd+"/suite.yaml", `
defaults: {exit_code: 1, flags: --envp A=b}
tests:
  - {name: text, program: -cat=.elf, stdin: "-100%\n\\n 'é'"}
  - {name: file, program: -cat=.elf, stdin_file: in put}
  - {name: args, program: hello.elf, args: ["", "*", --trace, "a\nb"]}`)
	p.run(1, testenv.Binary(t), "test", "--results", "r.jsonl", odd+"/suite.yaml")
	got := p.results("r.jsonl")
	for name, want := range map[string]string{
		"text": "-100%\n\\n 'é'",
		"file": "from a file",
		"args": strings.Join([]string{"Hello from RV32!", "", "*", "--trace", "a\nb\n"}, "\nargument: "),
	} {
		assert.Equal(t, want, got[name].Stdout)
		assert.Equal(t, want, p.run(0, testenv.Tool(t, "bash"), "-c", got[name].Command))
	}
}

func TestAFileOnStandardOutputIsAlone(t *testing.T) {
	p := newProject(t)
	p.program("a.elf", exits(0))
	p.run(0, "sh", "-c", `"$0" test --results /dev/stdout a.elf | "$0" report --junit /dev/stdout /dev/stdin > j.xml`, testenv.Binary(t))
	assert.Equal(t, 1, p.junit("j.xml").Tests)
	assert.True(t, strings.HasPrefix(p.read("j.xml"), "<?xml"))
}

func TestParentOfALinkedDirectory(t *testing.T) {
	p := newProject(t)
	p.program("real/bin/a.elf", exits(0))
	p.write("real/suite/s.yaml", "tests: [../bin, {name: b, program: ../bin/*.elf}]")
	require.NoError(t, os.Symlink("real/suite", p.path("link")))
	assert.Contains(t, p.rvsim(0, "test link/s.yaml"), "2 passed")
	p.run(0, "sh", "-c", `cd link && "$0" test --symbolfile ../bin/a.elf ../suite/s.yaml`, testenv.Binary(t))
}

func TestALinkedDirectoryIsNotSkippedSilently(t *testing.T) {
	p := newProject(t)
	p.program("suite/own/a.elf", exits(0))
	p.program("elsewhere/b.elf", exits(1))
	require.NoError(t, os.Symlink("own", p.path("suite/latest")))
	assert.NotContains(t, p.rvsim(0, "test suite"), "Warning")
	require.NoError(t, os.Symlink("../elsewhere", p.path("suite/more")))
	assert.Contains(t, p.rvsim(0, "test suite"), "'suite/more' is a link to a directory, and is not searched")
	assert.Contains(t, p.rvsim(1, "test suite suite/more"), "2 tests: 1 passed, 1 failed")
}
