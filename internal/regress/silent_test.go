package regress

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// reports returns a guest that ends as a test of riscv-tests does. The value 1 is a
// pass, and 2n+1 is a failure of case n.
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
	p.rvsim(0, "test suite.yaml") // What the guest prints after its end does not count.

	// Architecture tests store whatever gp holds, and are judged by their signatures.
	p.write("ref", "00000001\n00000002\n00000003\n00000004\n")
	p.write("suite.yaml", "tests: [{program: bad.elf, signature: ref}]")
	p.rvsim(0, "test -O sigdump/SignatureFile=(null) suite.yaml")

	p.program("exits.elf", exits(0)+"; begin_signature: .word 1, 2, 3, 4; end_signature:")
	p.write("suite.yaml", "tests: [{program: exits.elf, signature: ref}]")
	p.rvsim(0, "test -O sigdump/SignatureAtEnd=F suite.yaml") // The manifest wins.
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
	p.mixedSuite("suite", 4) // The last test fails.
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
