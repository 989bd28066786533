package main

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
)

func listedFlags(help string) (names []string) {
	for _, match := range regexp.MustCompile(`(?m)^  --(\w+)`).FindAllStringSubmatch(help, -1) {
		names = append(names, match[1])
	}
	return names
}

func TestHelp(t *testing.T) {
	short := rvsim(t, "-help")
	assert.Zero(t, short.status)
	assert.Regexp(t, `Flag +Short +Argument +Description\ncontrol\n  --finishafter +-I +integer `, short.stdout)
	assert.ElementsMatch(t, strings.Fields(`finishafter finishtime showexpiry help helpall showmodeloverrides showvariants
		logfile output version override variant signaturedump signaturedumphelp argv program`), listedFlags(short.stdout))
	assert.Equal(t, short, rvsim(t, "-h"))

	p, _ := recorder()
	assert.Len(t, listedFlags(rvsim(t, "--helpall").stdout), len(tableOf(p.flags)))
	assert.Contains(t, listedFlags(rvsim(t, "run", "--help").stdout), "hostdir")
	assert.Equal(t, rvsim(t, "run", "--help"), rvsim(t, "help", "run"))
}

func TestQueriesNeedNoProgram(t *testing.T) {
	for name, want := range map[string]string{
		"version":             `^\d+\.\d+\.\d+\S*\n$`,
		"showexpiry":          `never expires`,
		"showvariants":        `^RV32I\nRV32IM\nRV32IMC\nRV32IMAC\nRV32G\nRV32GC\nRV32GCN\nRV32E\nRV32EC\nRV64I\n`,
		"showcommands":        `^--callcommand riscvOVPsim/cpu/dumpTLB \w`,
		"signaturedumphelp":   `sigdump/ResultReg=\(null\) `,
		"showsystemoverrides": `^--override riscvOVPsim/cpu/simulateexceptions=F `,
	} {
		r := rvsim(t, "--"+name)
		assert.Zero(t, r.status, name)
		assert.Regexp(t, want, r.stdout)
	}
}

func TestOverrideListings(t *testing.T) {
	listing := rvsim(t, "--showmodeloverrides", "--variant", "RV64GC", "-O", "riscvOVPsim/cpu/PMP_registers=0x4").stdout
	for _, want := range []string{
		"user_version=2.2 (Enumeration) (default=2.2) (default) ",
		"verbose=T (Boolean) (default=T) (default) ",
		"ASID_bits=16 (Uns32) (default=16) (default) ",
		"PMP_registers=4 (Uns32) (default=16) (override) ",
		"Sv_modes=0x301 (Uns32) (default=0x301) (default) ",
		"endian=none (Endian) (default=none) (default) ",
		"misa_Extensions=0x14112d (Uns32) (default=0x14112d) (default) ",
		"riscv64Newlib/userargv=0x0 (Pointer) (default=0x0) (default) ",
		"riscv64Newlib/initsp=(null) (Uns64) (default=(null)) (default) ",
		"sigdump/SignatureFile=(null) (String) (default=(null)) (default) ",
	} {
		var found bool
		_, listing, found = strings.Cut(listing, "--override riscvOVPsim/cpu/"+want)
		assert.True(t, found, "missing or out of order: %s", want)
	}
	assert.Equal(t, rvsim(t, "--showmodeloverrides").stdout+rvsim(t, "--showsystemoverrides").stdout, rvsim(t, "--showoverrides").stdout)
}

// pasted returns the two ways to give a listing back: its flags and values as
// words, and the whole of it as a control file.
func pasted(t *testing.T, listing string) [][]string {
	var words []string
	for _, line := range lines(listing) {
		words = append(words, strings.Fields(line)[:2]...)
	}
	return [][]string{words, {"--controlfile", writeFile(t, "listing.ic", listing)}}
}

func TestAPastedListingChangesNoRun(t *testing.T) {
	// The guest uses its stack, leaves a signature, and makes no claim to have passed.
	const source = `_start: sw sp, -4(sp); la a0, begin_signature; sw sp, 0(a0); li t3, 0
		write_tohost: ebreak
		.align 4; begin_signature: .word 1, 2, 3, 4; end_signature:`
	for _, xlen := range []int{32, 64} {
		program := asm.Must(t, xlen, source).File(t)
		variant := fmt.Sprintf("RV%dIMAC", xlen)
		for _, form := range [][]string{
			{"run"},
			{"run", "--signaturedump"},
			{"run", "--signaturedump", "-O", "sigdump/SignatureFile=" + os.DevNull},
			{"--quiet", "--variant", variant},
			{"--quiet", "--variant", variant, "--signaturedump"},
			{"--quiet", "--board", "virt"},
		} {
			run := func(flags ...string) result {
				return rvsim(t, slices.Concat(form, flags, []string{"-I50", "--traceregs", "--program", program})...)
			}
			want := run()
			require.Contains(t, want.stdout+want.stderr, "(_start)", form)
			for _, listing := range []string{"--showoverrides", "--showmodeloverrides", "--showsystemoverrides"} {
				for _, flags := range pasted(t, run(listing).stdout) {
					assert.Equal(t, want, run(flags...), "RV%d %s %s", xlen, form, listing)
				}
			}
		}
	}
}

func TestASavedListingKeepsItsValues(t *testing.T) {
	want := rvsim(t, "-O", "sigdump/SignatureFile=my test #1.sig", "-O", "pk/initsp=0", "--showoverrides").stdout
	got := rvsim(t, "--controlfile", writeFile(t, "listing.ic", want), "--showoverrides").stdout
	source := strings.NewReplacer("(override)", "(default)")
	assert.Equal(t, source.Replace(want), source.Replace(got))
	assert.Contains(t, got, "/initsp=0 (Uns64) (default=(null)) (override) ")
	assert.Contains(t, got, "/ByteCount=(null) (Uns32) (default=(null)) (default) ")
}

func TestCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"ru":                                   "run",
		"--tracereg":                           "--traceregs --traceregsafter --traceregsbefore",
		"-finishafter 5 --vari":                "--variant",
		"-finisha":                             "--finishafter",
		"run -engine=":                         "auto closure native",
		"run --engine ":                        "auto closure native",
		"run app.elf --eng":                    "",
		"-O a=1 --overr":                       "--override",
		"--override riscvOVPsim/cpu/updatePTE": "riscvOVPsim/cpu/updatePTEA= riscvOVPsim/cpu/updatePTED=",
		"-O priv_version=":                     "priv_version=1.10 priv_version=1.11",
	} {
		offers := lines(rvsim(t, strings.Split("__completeNoDesc "+line, " ")...).stdout)
		assert.Equal(t, want, strings.Join(offers[:len(offers)-1], " "), line)
	}
	assert.Contains(t, lines(rvsim(t, "__complete", "-variant", "RV64").stdout), "RV64GC")
	assert.Contains(t, rvsim(t, "completion", "bash").stdout, "__start_rvsim")
}
