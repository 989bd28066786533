package regress

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// reports ends as a test of riscv-tests does: 1 is a pass, and 2n+1 a failure of case n.
func reports(value int) string {
	return fmt.Sprintf(`_start: la t0, write_tohost; csrw mtvec, t0; li gp, %d; ecall
		write_tohost: la t0, tohost; sw gp, 0(t0); j write_tohost
		.org 0x80002000
		tohost: .word 0, 0, 0, 0
		begin_signature: .word 1, 2, 3, 4
		end_signature:`, value)
}

func TestNoTestPassesUnchecked(t *testing.T) {
	p := newProject(t)
	p.program("good.elf", reports(1))
	p.program("bad.elf", reports(11))
	p.program("silent.elf", signs)
	p.program("exit.elf", "nop; early: nop; _exit:"+exits(3))
	for _, flags := range []string{"--signaturedump", "--signaturedump -O defaultsemihost=F -O sigdump/SignatureFile=out.sig", "--exitonsymbol write_tohost"} {
		assert.Contains(t, p.rvsim(0, "test good.elf "+flags), "PASS  good.elf (5 instructions)")
		assert.Contains(t, p.rvsim(1, "test bad.elf "+flags), "FAIL  bad.elf (5 instructions)\n      exited with code 5")
	}
	assert.Contains(t, p.rvsim(1, "test --signaturedump silent.elf"), "nothing was checked")
	p.program("before.elf", exits(0)+"; terminate: j .")
	p.rvsim(0, "test --signaturedump before.elf")
	assert.Contains(t, p.rvsim(1, "test --exitonsymbol _exit exit.elf"), "exited with code 3")
	assert.Contains(t, p.rvsim(1, "test --signaturedump -O sigdump/ResultReg=3 --exitonsymbol early exit.elf"), "before its sigdump/ResultReg gave a verdict")

	p.program("late.elf", "nop; _exit: li a0, 1; la a1, _exit; li a2, 4; li a7, 64; ecall;"+exits(0))
	p.write("suite.yaml", `tests: [{program: late.elf, flags: --exitonsymbol _exit, stdout: ""}]`)
	p.rvsim(0, "test suite.yaml") // what it prints after its end does not count

	// Architecture tests store whatever gp holds, and are judged by their signatures.
	p.write("ref", "00000001\n00000002\n00000003\n00000004\n")
	p.write("suite.yaml", "tests: [{program: bad.elf, signature: ref}]")
	p.rvsim(0, "test -O sigdump/SignatureFile=(null) suite.yaml")

	p.program("exits.elf", exits(0)+"; begin_signature: .word 1, 2, 3, 4; end_signature:")
	p.write("suite.yaml", "tests: [{program: exits.elf, signature: ref}]")
	p.rvsim(0, "test -O sigdump/SignatureAtEnd=F suite.yaml") // the manifest wins
}

func TestWhatRunsPastATestsEndLeavesNoTrace(t *testing.T) {
	p := newProject(t)
	p.program("late.elf", `_start: nop
		terminate: _exit: la t0, begin_signature; sw t0, 0(t0); sw zero, 0(zero); li a0, 33; .word 0x0005200b;`+exits(0)+`
		.org 0x80002000
		begin_signature: .word 1, 2, 3, 4
		end_signature:`)
	p.write("suite.yaml", `
defaults: {flags: --customcontrol}
tests:
  - {name: log, program: late.elf, flags: --exitonsymbol _exit --werror --logfile log, stdout: ""}
  - {name: file, program: late.elf, flags: --signaturedump -O sigdump/SignatureAtEnd=T -O sigdump/SignatureFile=sig}
  - name: stream
    program: late.elf
    flags: --signaturedump -O sigdump/SignatureAtEnd=T -O sigdump/SignatureFile=/dev/stdout
    stdout: "00000004000000030000000200000001"`)
	p.rvsim(0, "test suite.yaml")
	assert.Empty(t, p.read("log"))
	assert.Equal(t, "00000004000000030000000200000001\n", p.read("sig"))
}

func TestWarningsOfPassingTestsAreShownOnce(t *testing.T) {
	p := newProject(t)
	p.program("suite/a.elf", exits(0))
	p.program("suite/b.elf", exits(0))
	const warning = "sigdump/ResultReg will have no effect without --signaturedump"
	for _, command := range []string{"test --quiet suite", "compare suite/a.elf suite/b.elf"} {
		assert.Equal(t, 1, strings.Count(p.rvsim(0, command+" -O sigdump/ResultReg=3"), warning))
		assert.NotContains(t, p.rvsim(0, command+" --nowarnings -O sigdump/ResultReg=3"), warning)
	}
	assert.Contains(t, p.rvsim(0, "test --countthreshold 2 suite"), "--countthreshold has no effect")
	p.write("suite.yaml", "tests: [{program: suite, flags: --logfile log}]")
	assert.Contains(t, p.rvsim(0, "test suite.yaml"), "the tests suite/a.elf and suite/b.elf both write 'log'")
}

func TestNumbersAsPeopleTypeThem(t *testing.T) {
	p := newProject(t)
	p.program("spin.elf", spin)
	p.write("suite.yaml", "tests: [{program: spin.elf, expect: limit, max_instructions: 1.5K, max_memory: 1.5M, max_output: 1e3, timeout: 1e2}]")
	assert.Contains(t, p.rvsim(0, "test -j2 --maxoutput 1.5G --shard 1/1_0 suite.yaml"), "PASS  spin.elf (1,500 instructions)")
}

func TestNoPathIsEmptySilently(t *testing.T) {
	p := newProject(t)
	p.program("a.elf", exits(0))
	p.write("unbuilt/a.S", "")
	p.write("none.yaml", "tests: []")
	assert.Contains(t, p.rvsim(1, "test a.elf unbuilt"), "found no tests in 'unbuilt'")
	assert.Contains(t, p.rvsim(1, "test none.yaml"), "found no tests")
	assert.Contains(t, p.rvsim(0, "test a.elf none.yaml"), "none.yaml:1: the list of tests is empty")
}

func TestSchedulersSkipNoTestSilently(t *testing.T) {
	p := newProject(t)
	p.mixedSuite("suite", 4) // the last one fails
	env := p.env
	gitLab := []string{"CI_NODE_INDEX=1", "CI_NODE_TOTAL=2"}
	p.env = slices.Concat(env, gitLab, []string{"CI_JOB_NAME=test: [rv32, 1/2]"})
	assert.Contains(t, p.rvsim(1, "test suite"), "4 tests: 3 passed")
	for source, variables := range map[string][]string{
		"GitLab's CI_NODE_INDEX":      append(gitLab, "CI_JOB_NAME=test: [unit] 1/2"),
		"Slurm's SLURM_ARRAY_TASK_ID": {"SLURM_ARRAY_TASK_ID=32", "SLURM_ARRAY_TASK_COUNT=2", "SLURM_ARRAY_TASK_MIN=32", "SLURM_ARRAY_TASK_MAX=64"},
		"Bazel's TEST_TOTAL_SHARDS":   {"TEST_SHARD_INDEX=0", "TEST_TOTAL_SHARDS=2"},
	} {
		p.env = slices.Concat(env, variables)
		assert.Contains(t, p.rvsim(0, "test --quiet suite"), source+", this job skips 2 of 4 tests; to run them all, give --shard 1/1")
		assert.NotContains(t, p.rvsim(1, "test --shard 1/1 suite"), "skips")
	}
}

var reportFlags = []string{"--results", "--junit", "--html", "--outputfile", "--reportfile"}

func TestNoReportReplacesAnInput(t *testing.T) {
	p := newProject(t)
	p.program("d/a.elf", exits(0))
	p.rvsim(0, "test --results base.jsonl d")
	inputs := []string{"tools.ic", "flags.ic", "d/inner.ic", "d/in", "d/out", "d/ref", "d/image", "d/damaged.elf"}
	for _, name := range inputs {
		p.write(name, "# an input")
	}
	p.env = append(p.env, "IMPERAS_TOOLS=tools.ic")
	manifest := `tests:
  - {program: "*.elf", stdin_file: in, stdout_file: out, signature: ref, flags: --controlfile inner.ic}
  - {name: board, flags: --board virt --bios none --kernel image}
`
	const command = "test d/suite.yaml --controlfile flags.ic --html h --baseline base.jsonl"
	for _, input := range append(inputs, "d/suite.yaml", "base.jsonl") {
		refused := func(flags string) {
			before := p.read(input)
			assert.Contains(t, p.rvsim(1, command+flags), "would overwrite", input+flags)
			require.Equal(t, before, p.read(input), flags)
		}
		p.write("d/suite.yaml", manifest)
		for _, flag := range reportFlags {
			if flag != "--results" || input != "base.jsonl" {
				refused(" " + flag + " " + input)
			}
		}
		for _, flag := range []string{"--logfile ", "--signaturedump -O sigdump/SignatureFile="} {
			p.write("d/suite.yaml", manifest+"  - {name: writer, program: a.elf, flags: "+flag+"../"+input+"}")
			refused("")
		}
	}
	p.write("d/suite.yaml", "tests: [{program: a.elf, flags: --statsfile j.xml}]")
	assert.Contains(t, p.rvsim(1, "test --junit d/j.xml d/suite.yaml"), "both name")

	p.write("parts/unstarted.jsonl", "")
	assert.Contains(t, p.rvsim(1, "report --junit parts/unstarted.jsonl parts"), "would overwrite the input")
}

func TestTheInputsOfAWrongManifestAreSpared(t *testing.T) {
	p := newProject(t)
	p.write("in", "an input")
	p.write("wrong.yaml", "tests: [{programme: a.elf, stdin_file: in}]")
	for _, flag := range reportFlags {
		for _, paths := range []string{"wrong.yaml", ""} {
			p.rvsim(1, "test "+flag+" in "+paths)
			require.Equal(t, "an input", p.read("in"), flag)
		}
	}
}

func TestResultsMayReplaceTheirBaseline(t *testing.T) {
	p := newProject(t)
	for _, baseline := range []string{"nights", "nights/last.jsonl"} {
		p.write("nights/last.jsonl", "")
		p.program("a.elf", loops(100))
		p.rvsim(0, "test --results nights/last.jsonl a.elf")
		p.program("a.elf", loops(200))
		command := "test --results nights/last.jsonl --html page --baseline " + baseline
		p.rvsim(1, command+" unbuilt.yaml")
		p.rvsim(0, command+" a.elf")
		assert.Regexp(t, `(?s)>206<.*>406<`, p.read("page"))
		assert.EqualValues(t, 406, p.results("nights/last.jsonl")["a.elf"].Instructions)
	}
}

func TestNoStaleReportOutlivesAFailedCommand(t *testing.T) {
	p := newProject(t)
	p.program("a.elf", exits(0))
	p.write("wrong.yaml", "tests: [{programme: a.elf}]")
	p.write("ready.yaml", "tests: [{program: a.elf, flags: --statsfile stats}]")
	p.write("unready.yaml", "tests: [{program: a.elf, stdout_file: absent, flags: --statsfile stats}]")
	const reports = " --junit junit --html html --outputfile counts --reportfile report"
	for _, command := range []string{
		"test wrong.yaml --results results" + reports, "test --results results" + reports, "test --jobs 0 a.elf --results results" + reports,
		"report absent.jsonl" + reports, "report --countthreshold many a.jsonl" + reports, "test unready.yaml",
	} {
		files := []string{"stats"}
		if strings.HasSuffix(command, reports) {
			files = []string{"junit", "html", "counts", "report"}
		}
		if strings.Contains(command, "--results") {
			files = append(files, "results")
		}
		p.rvsim(0, "test ready.yaml --results results"+reports)
		p.rvsim(1, command)
		for _, name := range files {
			assert.NoFileExists(t, p.path(name), command)
		}
	}
}

func TestResumeKeepsTheResultsOfOtherTests(t *testing.T) {
	p := newProject(t)
	p.mixedSuite("suite", 6) // t003 fails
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
