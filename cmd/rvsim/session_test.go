package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestFlagFormPrintsEverythingInOrder(t *testing.T) {
	hello := testenv.Testdata(t, "hello.rv32.elf")
	r := rvsim(t, "-program", hello, "-variant", "RV32IMAC", "-argv", "one", "--quiet")
	assert.Equal(t, result{stdout: r.stdout}, r)
	assert.Regexp(t, `(?s)^rvsim .*\nrvsim started: \w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}\n`+
		`.*Info \(OR_OF\) .*\nHello from RV32!\nargument: one\nargument: --quiet\nInfo \n`+
		`.*: riscv \(RV32IMAC\)\n.*\nrvsim finished: [^\n]*\n$`, r.stdout)
	assert.Equal(t, result{stdout: "Hello from RV32!\n"}, rvsim(t, "--quiet", "--program", hello, "--variant", "RV32GC"))
}

func TestRunKeepsStdoutForTheGuest(t *testing.T) {
	hello := testenv.Testdata(t, "hello.rv64.elf")
	const want = "Hello from RV64!\nargument: --stats\nargument: two words\nargument: \n"
	assert.Equal(t, result{stdout: want}, rvsim(t, "run", hello, "--stats", "two words", ""))

	r := rvsim(t, "run", "--stats", hello, "--stats", "two words", "")
	assert.Equal(t, want, r.stdout)
	assert.Contains(t, r.stderr, ": riscv (RV64GC)\n")
	assert.Contains(t, rvsim(t, "run", "--stats", "--variant", "RV64GCN", hello).stderr, ": riscv (RV64GCN)\n")
}

func TestBadInputGetsOneLine(t *testing.T) {
	elf, rv64 := guest(t, counter), testenv.Testdata(t, "exit.rv64.elf")
	cut := writeFile(t, "cut.elf", testenv.ReadFile(t, rv64)[:100])
	for want, args := range map[string][]string{
		"no program to run":                {},
		"did you mean --finishafter?":      {"--finishaftr", "1"},
		"--helpall lists the flags":        {"--zzz"},
		`unknown flag "-i"`:                {"-i", "1"},
		"--program needs a value":          {"--program"},
		"its value is empty":               {"--logfile", ""},
		"did you mean RV32IMAC?":           {"--variant", "rv32imac"},
		"from 0 to 0xffffffffffffffff":     {"--finishafter", "-1"},
		"expected 0 or more seconds":       {"--finishtime", "NaN"},
		"expected auto, closure or":        {"--engine", "jit"},
		"such as 65536, 512M or":           {"--memorylimit", "lots"},
		"expected T or F":                  {"--quiet=very"},
		"expected name=value":              {"--envp=PATH"},
		"the only command is":              {"--callcommand", "dump"},
		"follows --program":                {"--quiet", elf},
		"use: rvsim run " + elf:            {elf},
		"did you mean run?":                {"rnu"},
		"did you mean --version?":          {"version"},
		"unknown shell":                    {"completion", "csh"},
		"did you mean test?":               {"help", "tset"},
		"none.elf":                         {"--program", "none.elf"},
		"cut.elf":                          {"run", cut},
		"use --variant RV64":               {"--program", rv64},
		"would overwrite the program":      {"--logfile", elf, "--program", elf},
		"cannot write --statsfile":         {"--statsfile", filepath.Join(t.TempDir(), "none", "s.json"), "--program", elf},
		"cannot use --hostdir":             {"--hostdir", "none", "--program", elf},
		"cannot write the signature":       {"--signaturedump", "-O", "sigdump/SignatureFile=none/x", "-O", "sigdump/StartAddress=0", "-O", "sigdump/ByteCount=16", "--program", elf},
		"SignatureFile would overwrite":    {"--signaturedump", "-O", "sigdump/SignatureFile=" + elf, "--program", elf},
		"name an ELF file after the flags": {"run", "--symbolfile", elf},
	} {
		r := rvsim(t, args...)
		assertRefused(t, r, want)
		assert.Equal(t, len(args) > 0 && args[0] == "run", r.stdout == "", "errors go to stderr only under run: %q", args)
	}
}

func TestStatuses(t *testing.T) {
	const report = "riscvOVPsim/cpu/pk/reportExitErrors="
	for _, c := range []struct {
		name, source, flags string
		want                int
	}{
		{"rvsim", exitWith("0"), "--program", 0},
		{"rvsim", exitWith("3"), "--program", 3},
		{"rvsim", exitWith("256"), "--program", 1},
		{"rvsim", exitWith("-1"), "run", 255},
		{"rvsim", exitWith("3"), "-O " + report + "F --program", 0},
		{"riscvOVPsim.exe", exitWith("3"), "--program", 0},
		{"riscvOVPsimPlus.exe", exitWith("3"), "run", 0},
		{"riscvOVPsim.exe", exitWith("3"), "-O " + report + "T --program", 3},
		{"riscvOVPsim.exe", ".word 0", "--program", 1},
		{"rvsim", ".word 0", "run", 1},
		{"rvsim", counter, "run --finishafter 9", 0},
		{"rvsim", "wfi", "--program", 0},
		{"rvsim", "wfi", "run", 1},
	} {
		r := rvsimIn(t, environment{name: c.name}, append(strings.Fields(c.flags), guest(t, c.source))...)
		assert.Equal(t, c.want, r.status, "%+v\n%s%s", c, r.stdout, r.stderr)
	}
}

func TestWhereRunsStartAndEnd(t *testing.T) {
	elf := guest(t, counter)
	other := guest(t, ".org 0x1000; _start: nop; there: j there")
	for _, c := range []struct {
		args []string
		// want holds the stop reason, the instruction count and the final PC.
		want string
	}{
		{[]string{"-I", "0"}, "limit 0 0x80000000"},
		{[]string{"-I", "9", "-I", "0x65"}, "limit 101 0x80000004"},
		{[]string{"-F", "0"}, "limit 0 0x80000000"},
		{[]string{"-F", "0.00007"}, "limit 7000 0x80000000"},
		{[]string{"-F", "0.001", "-O", "mips=2", "-I", "5000"}, "limit 2000 0x80000000"},
		{[]string{"-F", "1e300", "-I", "4"}, "limit 4 0x80000000"},
		{[]string{"--exitonsymbol", "again"}, "finished 1 0x80000004"},
		{[]string{"-I", "1", "--objfile", other}, "limit 1 0x1004"},
		{[]string{"-I", "1", "--objfilenoentry", other}, "limit 1 0x80000004"},
		{[]string{"-I", "0", "--startaddress", "0x80000004", "-f", other}, "limit 0 0x80000004"},
		{[]string{"--nosimulation"}, "not_run 0 0x0"},
	} {
		s := statsOf(t, append([]string{"--program", elf}, c.args...)...)
		assert.Equal(t, c.want, fmt.Sprint(s.StopReason, " ", s.Instructions, " ", s.FinalPC), "%q", c.args)
	}
	assert.Equal(t, "0x1004", statsOf(t, "--objfilenoentry", other, "-O", "reset_address=0x1000", "-I", "1").FinalPC)
	symbols := guest(t, "nop; stop: nop")
	assert.EqualValues(t, 1, statsOf(t, "--exitonsymbol", "stop", "--symbolfile", symbols, "--program", elf, "-I", "9").Instructions)
}

func TestStatsFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stats.json")
	rvsimIn(t, environment{name: "riscvOVPsim.exe"}, "--statsfile", path, "--engine", "closure",
		"--variant", "RVB32I", "-O", "add_Extensions=MC", "--program", guest(t, exitWith("300")))
	var got map[string]any
	require.NoError(t, json.Unmarshal([]byte(testenv.ReadFile(t, path)), &got))
	assert.Subset(t, got, map[string]any{
		"schema": 1.0, "variant": "RVB32I+CM", "engine": "closure", "instructions": 3.0,
		"stop_reason": "exit", "exit_code": 300.0, "status": 0.0,
	})

	failed := statsOf(t, "--program", "none.elf")
	assert.Equal(t, statusError, failed.Status)
	assert.Contains(t, failed.Error, "none.elf")
}

func TestStatsFileKeepsTheFieldsOfSchema1(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stats.json")
	rvsim(t, "run", "--statsfile", path, "--memorylimit", "4K", guest(t, "sw zero, 0(zero)"))
	var sample, got map[string]any
	require.NoError(t, json.Unmarshal([]byte(testenv.ReadFile(t, "testdata/stats-v1.json")), &sample))
	require.NoError(t, json.Unmarshal([]byte(testenv.ReadFile(t, path)), &got))
	assert.Equal(t, sample["schema"], got["schema"])
	for field, value := range sample {
		assert.IsType(t, value, got[field], field)
	}
}

func TestWarnings(t *testing.T) {
	early := []string{"--quiet", "--exitonsymbol", "absent", "--program", guest(t, exitWith("0"))}
	assert.Regexp(t, `^Warning .*'absent'\n$`, rvsim(t, early...).stdout)
	assert.Equal(t, result{}, rvsim(t, append(early, "-w")...))
	assertRefused(t, rvsim(t, append(early, "-W", "-w")...), "'absent'")

	// Reading tselect warns, and the guest then goes on for ever.
	late := guest(t, "csrr a0, 0x7a0; 1: j 1b")
	assertRefused(t, rvsim(t, "run", "--werror", late), "(RISCV_UICSR)")
}

func TestLogFileCopiesAllOutput(t *testing.T) {
	log := filepath.Join(t.TempDir(), "run.log")
	for _, args := range [][]string{
		{"--program", guest(t, printPrompt+exitWith("0")+promptText), "--logflush"},
		{"--program", "none.elf"},
		{"--showvariants"},
	} {
		r := rvsim(t, append(args, "-o", log)...)
		assert.NotEmpty(t, r.stdout)
		assert.Equal(t, r.stdout, testenv.ReadFile(t, log))
	}
}

func TestCallCommand(t *testing.T) {
	r := rvsim(t, "--quiet", "--nosimulation", "--callcommand", "riscvOVPsim/cpu/dumpTLB")
	assert.Equal(t, result{stdout: "TLB CONTENTS:\n"}, r)
	assertRefused(t, rvsim(t, "--variant", "RVB32I", "--nosimulation", "--callcommand", "riscvOVPsim/cpu/dumpTLB"), "no S mode")
	assert.Equal(t, result{}, rvsim(t, "--variant", "RVB32I", "--showcommands"))
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestLostOutputIsAnError(t *testing.T) {
	for _, args := range [][]string{
		{"--help"},
		{"--showvariants"},
		{"run", guest(t, printPrompt+exitWith("0")+promptText)},
		{"run", guest(t, printPrompt+"1: j 1b"+promptText)},
		{"run", guest(t, "1: "+printPrompt+"j 1b"+promptText)},
	} {
		var stderr bytes.Buffer
		status := execute(t.Context(), environment{stdout: fullDisk{}, stderr: &stderr}, args)
		assertRefused(t, result{status: status, stderr: stderr.String()}, "no space left")
	}
}

func TestSessionsRunSideBySide(t *testing.T) {
	echo := asm.Must(t, 64, `li a0, 0; la a1, buffer; li a2, 8; li a7, 63; ecall
		mv a2, a0; li a0, 1; li a7, 64; ecall; `+exitWith("7")+"; buffer: .word 0, 0").File(t)
	var wg sync.WaitGroup
	for i := range 16 {
		wg.Go(func() {
			var stdout bytes.Buffer
			input := fmt.Sprint("n", i)
			s := newSession(environment{stdin: strings.NewReader(input), stdout: &stdout}, runForm)
			err := s.launch(t.Context(), []string{"-engine", "closure", echo})
			if assert.NoError(t, err) {
				assert.Zero(t, s.machine.Instructions())
				assert.Equal(t, 7, s.simulate().status)
				assert.Equal(t, input, stdout.String())
			}
		})
	}
	wg.Wait()
	err := newSession(environment{}, runForm).launch(t.Context(), []string{"none.elf"})
	assert.ErrorContains(t, err, "none.elf")
}
