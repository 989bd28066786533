package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestTraceFlags(t *testing.T) {
	elf := guest(t, `_start: addi a1, zero, 42; sb a1, 256(zero); last: csrw mscratch, a1`)
	const (
		first  = "'riscvOVPsim/cpu', 0x0000000080000000(_start): %s02a00593 addi    a1,zero,42\n"
		second = "Info 'riscvOVPsim/cpu', 0x0000000080000004(_start+4): 10b00023 sb      a1,256(zero)\n"
		third  = "Info 'riscvOVPsim/cpu', 0x0000000080000008(last): 34059073 csrw    mscratch,a1\n"
	)
	plain := "Info " + fmt.Sprintf(first, "")
	for flags, want := range map[string]string{
		"-t":                            plain + second + third,
		"--trace riscvOVPsim/cpu":       plain + second + third,
		"--trace --trace=F":             "",
		"--traceafter 0":                plain + second + third,
		"--traceafter 2":                third,
		"--traceafter 3":                "",
		"--tracecount 1":                plain,
		"--trace --tracecount 0":        "",
		"--tracecount 1 --traceafter 1": second,
		"--tracebuffer":                 "Info 'riscvOVPsim/cpu' TRACE BUFFER: instructions 1 to 3\n" + plain + second + third,
		"--tracemem":                    "Info (TRACE_MEM) 2: 0x0000000080000004(_start+4): store 2a at 0x100\n",
		"--tracecsr":                    "Info (TRACE_CSR) 3: 0x0000000080000008(last): write mscratch 0000002a\n",
		"--traceexceptions":             "",

		"--tracemem --tracecsr --traceafter 2 --trace=F": "Info (TRACE_CSR) 3: 0x0000000080000008(last): write mscratch 0000002a\n",

		"-I 1 --tracechange --traceshowicount --tracemode --traceregs": "Info 1: " + fmt.Sprintf(first, "Machine ") + "Info   a1 00000000 -> 0000002a\n",
	} {
		words := append([]string{"--quiet", "--finishafter", "3", "--program", elf}, strings.Fields(flags)...)
		assert.Equal(t, result{stdout: want}, rvsim(t, words...), flags)
	}
	assert.Regexp(t, `(?s)^Info 'riscvOVPsim/cpu' REGISTERS\n.* a1=00000000.*addi`, rvsim(t, "run", "-I", "1", "--traceregsbefore", elf).stderr)
	assert.Regexp(t, `(?s)addi.* a1=0000002a`, rvsim(t, "run", "-I", "1", "--traceregsafter", elf).stderr)
	assert.Contains(t, rvsim(t, "run", "--traceexceptions", guest(t, "la t0, 1f; csrw mepc, t0; mret; 1: wfi")).stderr, "return; Machine to User")
}

func TestTheInitialStackIsNotAChange(t *testing.T) {
	r := rvsim(t, "run", "-I", "1", "--tracechange", "-O", "pk/initsp=0x9000", guest(t, "addi sp, sp, -16"))
	assert.Contains(t, r.stderr, "Info   sp 00009000 -> 00008ff0\n")
}

func TestTracesStayInOrderWithGuestOutput(t *testing.T) {
	r := rvsim(t, "--quiet", "--tracechange", "--program", guest(t, printPrompt+exitWith("0")+promptText))
	assert.Contains(t, r.stdout, "ecall\n"+prompt+"Info   a0 00000001 -> 00000006\n")
}

func TestTracingChangesNoCount(t *testing.T) {
	program := []string{"--variant", "RV32GC", "--program", testenv.Testdata(t, "hello.rv32.elf")}
	want := statsOf(t, program...)
	for _, engine := range []string{"auto", "closure", "native"} {
		for _, flags := range []string{"--tracechange --tracemem", "--traceafter 7 --tracecount 11", "--tracebuffer"} {
			got := statsOf(t, append(strings.Fields(flags+" --engine "+engine), program...)...)
			assert.Equal(t, want.Instructions, got.Instructions, "%s %s", engine, flags)
			assert.Equal(t, want.FinalPC, got.FinalPC, "%s %s", engine, flags)
		}
	}
}
