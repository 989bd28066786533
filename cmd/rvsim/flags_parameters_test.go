package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// usesZicond exits with 0, if the processor has Zicond.
const usesZicond = "li a1, 7; czero.eqz a0, a1, zero; li a7, 93; ecall"

func TestShowISAPrintsTheResultingString(t *testing.T) {
	const always = "_zicntr_zicsr_zifencei_zihpm\n"
	rv32 := guest(t, counter)
	for line, want := range map[string]string{
		"--showisa":                   "rv32i" + always,
		"run --showisa":               "rv64imafdc" + always,
		"run --showisa RV32":          "rv32imafdc" + always,
		"--showisa --variant RV64GCN": "rv64imafdcn" + always,
		"--showisa --variant RVB32E -O add_Extensions=C": "rv32ec" + always,
		"--isa RV32G2p0_Zicond --showisa":                "rv32imafd_zicntr_zicond_zicsr_zifencei_zihpm\n",
		"--isa rv64gc --isa rv32im --showisa":            "rv32im" + always,
		"--isa rv64gc -O sub_Extensions=FD --showisa":    "rv64imac" + always,

		"--variant RV32I -O variant=(null) --isa rv64i --showisa": "rv64i" + always,
	} {
		words := strings.Fields(line)
		if at := slices.Index(words, "RV32"); at >= 0 {
			words[at] = rv32
		}
		assert.Equal(t, result{0, want, ""}, rvsim(t, words...), line)
	}
}

func TestMaxHasTheXLENOfTheProgram(t *testing.T) {
	rv32 := guest(t, counter)
	assert.Regexp(t, "^rv64imafdc.*_zicond", rvsim(t, "--isa", "max", "--showisa").stdout)
	assert.Regexp(t, "^rv32imafdc.*_zicond", rvsim(t, "--isa", "max", "--showisa", "--program", rv32).stdout)
	assert.Regexp(t, "^rv32imafdc.*_zicond", rvsim(t, "run", "--isa", "max", "--showisa", rv32).stdout)
	assert.Regexp(t, "^rv32imafdc.*_zicond", rvsim(t, "run", "--isa", "max", "--showisa", "--board", "virt", "--bios", rv32).stdout)
}

func TestABadISAIsRefused(t *testing.T) {
	program := guest(t, counter)
	assertRefused(t, rvsim(t, "run", "--isa", "rv32i_zicnd", program), "--isa", "did you mean zicond?")
	assertRefused(t, rvsim(t, "run", "--isa", "", program), "expected rv32 or rv64")
	assertRefused(t, rvsim(t, "run", "--isa", "rv64gc", program), "RV32 program", "use --isa rv32i")
	assertRefused(t, rvsim(t, "--controlfile", writeFile(t, "a.ic", "\n--isa rv32ie\n")), "a.ic:2", "E conflicts with I")
	for _, command := range []string{"run", "test", "compare"} {
		assertRefused(t, rvsim(t, command, "--isa", "rv32i", "--variant", "RV32I", program), "--isa and --variant")
		assertRefused(t, rvsim(t, command, "-O", "variant=RV32I", "--isa", "rv32i", program), "--isa and --variant")
	}
}

func TestISAWorksInEveryCommand(t *testing.T) {
	const isa = "rv32i_zicond"
	program := guest(t, usesZicond)
	manifest := writeFile(t, "suite.yaml", `
defaults: {flags: --variant RV32I}
tests:
  - program: a.elf
    flags: -O variant=(null) --isa `+isa)
	require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(manifest), "a.elf"), asm.Must(t, 32, usesZicond).ELF(), 0o644))
	for _, words := range [][]string{
		{"run", "--isa", isa, program},
		{"--isa", isa, "--program", program},
		{"test", "--isa", isa, program},
		{"test", manifest},
		{"compare", "--isa", isa, program, program},
	} {
		// The test command starts copies of its own executable, so this needs the real one.
		output, err := exec.Command(testenv.Binary(t), words...).CombinedOutput()
		assert.NoError(t, err, "%v: %s", words, output)
	}
	assert.Equal(t, isa, statsOf(t, "--isa", "RV32I_Zicsr_Zicond", "--program", program).Variant)
}

func TestAnInstructionThatIsOffNamesTheFlag(t *testing.T) {
	for _, c := range []struct{ source, flags, want string }{
		{usesZicond, "", "czero.eqz a0,a1,zero: its extension is absent or switched off in misa;"},
		{usesZicond, "", "; try --isa rv32imafdc_zicond\n"},
		{usesZicond, "--variant RV32IM", "; try --isa rv32im_zicond in place of --variant\n"},
		{usesZicond, "--isa rv32e", "; try --isa rv32e_zicond\n"},
		{"mul a0, a0, a0", "--isa rv32i_zicond", "; try --isa rv32im_zicond\n"},
		{"c.fld fa0, 0(a0); c.nop", "--isa rv32i", "; try --isa rv32ifdc\n"},
		{"csrr a0, fcsr", "--isa rv32i", "; try --isa rv32if\n"},
		{"mv s2, a0", "--isa rv32ec", "; try --isa rv32ic\n"},
	} {
		r := rvsim(t, slices.Concat([]string{"run"}, strings.Fields(c.flags), []string{guest(t, c.source)})...)
		assert.NotZero(t, r.status, c.source)
		assert.Contains(t, r.stderr, c.want)
	}
}

func TestATraceNamesOnlyTheInstructionsThatTheProcessorDefines(t *testing.T) {
	program := guest(t, usesZicond)
	assert.Contains(t, rvsim(t, "--trace", "--isa", "rv32i_zicond", "--program", program).stdout, ": 0e05d533 czero.eqz a0,a1,zero\n")
	assert.Contains(t, rvsim(t, "--trace", "--variant", "RV32GC", "--program", program).stdout, ": 0e05d533 undef\n")
}
