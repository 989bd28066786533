package sim_test

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

const (
	// complianceTest reports a pass in gp at its ecall, and then clears gp before it ends.
	complianceTest = `
		la t0, handler; csrw mtvec, t0
		li gp, 1; li a0, 3; ecall
	handler: li gp, 0
	write_tohost: j write_tohost
		.org 0x80002000
	begin_signature: .word 0x03020100, 0x07060504, 0x0b0a0908, 0x0f0e0d0c
	middle: .word 0x13121110, 0x17161514, 0x1b1a1918, 0x1f1e1d1c
	end_signature: .word 0`
	firstLine  = "0f0e0d0c0b0a09080706050403020100\n"
	secondLine = "1f1e1d1c1b1a19181716151413121110\n"
)

// signatureRun is what a run left in its output and in the file out.sig.
type signatureRun struct {
	stop sim.Stop
	// err is the error from Run, or else from Close.
	err          error
	output, file string
}

// runSignature runs source in a directory of its own, with sigdump settings.
func runSignature(t *testing.T, source string, settings ...string) (r signatureRun) {
	t.Helper()
	t.Chdir(t.TempDir())
	var output strings.Builder
	config := sim.Config{Variant: "RV32I", SignatureDump: true, CustomControl: true, Stdout: &output, Log: func(m trace.Message) {
		if !strings.HasPrefix(m.ID, "OR_") {
			output.Write(m.AppendLine(nil))
		}
	}}
	for _, setting := range append([]string{"SignatureFile=out.sig"}, settings...) {
		config.Overrides = append(config.Overrides, "sigdump/"+setting)
	}
	m, err := sim.New(config)
	require.NoError(t, err)
	require.NoError(t, m.Load(asm.Must(t, 32, source).File(t)))
	r.stop = m.Run(t.Context(), 100_000)
	r.err = cmp.Or(r.stop.Err, m.Close())
	file, _ := os.ReadFile("out.sig")
	r.output, r.file = output.String(), string(file)
	return r
}

func TestSignatureAtWriteTohost(t *testing.T) {
	r := runSignature(t, complianceTest, "ResultReg=3", "SignatureAtEnd=T")
	require.NoError(t, r.err)
	assert.Equal(t, sim.Finished, r.stop.Reason)
	assert.Equal(t, firstLine+secondLine, r.file)
	assert.Equal(t, `Info (SIGNATURE_DUMP) Found Symbol 'begin_signature' in application at 0x80002000
Info (SIGNATURE_DUMP) Found Symbol 'end_signature' in application at 0x80002020
Info (SIGNATURE_DUMP) Signature File enabled, file 'out.sig'.
Info (SIGNATURE_DUMP) Extracting signature from 0x80002000 size 32 bytes
Info (SIGNATURE_DUMP) Symbol 'begin_signature' at 0x80002000
Info (SIGNATURE_DUMP) Symbol 'end_signature' at 0x80002020
Info (SIGNATURE_DUMP) Intercept 'write_tohost'. Generate Signature file
`+firstLine+secondLine+"Info (SIGNATURE_DUMP) Test PASSED\n", r.output)
}

func TestSignatureSettings(t *testing.T) {
	for _, c := range []struct{ settings, file, warning string }{
		{"StartSymbol=middle", secondLine, ""},
		{"EndSymbol=middle", firstLine, ""},
		{"StartAddress=0x80002010 StartSymbol=absent", secondLine, ""},
		{"EndAddress=0x80002010 EndSymbol=absent", firstLine, ""},
		{"ByteCount=16 EndAddress=0x80002020", firstLine, ""},
		{"StartAddress=0 ByteCount=16", strings.Repeat("0", 32) + "\n", ""},
		{"SignatureGranularity=4 ByteCount=8", "03020100\n07060504\n", ""},
		{"SignatureGranularity=4 ByteCount=7", "03020100\n", "the last 3 are left out"},
		{"ByteCount=31", firstLine, "the last 15 are left out"},
		{"ByteCount=0", "", "is empty"},
		{"StartSymbol=absent", "", "no symbol 'absent'"},
		{"StartSymbol=end_signature EndSymbol=middle", "", "before its start"},
		{"SignatureFile=", "", ""},
	} {
		t.Run(c.settings, func(t *testing.T) {
			r := runSignature(t, complianceTest, strings.Fields(c.settings)...)
			require.NoError(t, r.err)
			assert.Equal(t, sim.Finished, r.stop.Reason)
			assert.Equal(t, c.file, r.file)
			assert.Equal(t, c.warning != "", strings.Contains(r.output, "Warning"))
			assert.Contains(t, r.output, c.warning)
			assert.NotContains(t, r.output, "Test ")
		})
	}
}

func TestSignatureFailures(t *testing.T) {
	cases := map[string]string{
		"SignatureFile=" + filepath.Join("absent", "x"): "no directory",
		"SignatureFile=.":                      "is a directory",
		"ByteCount=0x40000000":                 "the limit is 256 MiB",
		"StartAddress=0xfffffff0 ByteCount=32": "past the last address",
	}
	if runtime.GOOS == "linux" {
		cases["SignatureFile=/dev/full"] = "no space left"
	}
	for settings, want := range cases {
		r := runSignature(t, complianceTest, strings.Fields(settings)...)
		assert.Equal(t, sim.Failed, r.stop.Reason, settings)
		assert.ErrorContains(t, r.err, want)
	}
}

func TestSignatureToStdoutAppearsOnce(t *testing.T) {
	r := runSignature(t, complianceTest, "SignatureFile=/dev/stdout")
	require.NoError(t, r.err)
	assert.True(t, strings.HasSuffix(r.output, "Generate Signature file\n"+firstLine+secondLine), r.output)
}

func TestTerminateGivesOnlyTheResult(t *testing.T) {
	r := runSignature(t, strings.ReplaceAll(complianceTest, "write_tohost", "terminate"), "ResultReg=10")
	assert.Equal(t, sim.Finished, r.stop.Reason)
	assert.Empty(t, r.file)
	assert.True(t, strings.HasSuffix(r.output, "Test FAILED\n"), r.output)
}

func TestSignatureOfARunThatEndsOtherwise(t *testing.T) {
	endless := strings.ReplaceAll(complianceTest, "write_tohost", "spin")
	r := runSignature(t, endless, "SignatureAtEnd=T")
	require.NoError(t, r.err)
	assert.Equal(t, firstLine+secondLine, r.file)
	assert.True(t, strings.HasSuffix(r.output, "Destructor. Generate Signature file\n"+r.file), r.output)

	r = runSignature(t, endless)
	assert.Empty(t, r.file)
	assert.Contains(t, r.output, "'out.sig' was not written")
}

func TestCustomControl(t *testing.T) {
	const control = ".word 0x0005200b"
	for source, want := range map[string]string{
		"li a0, 0x141; " + control + "; li a0, 0x100; " + control + "; li a0, 0; " + control + "; 1: j 1b": "A\x00",
		`	la t0, _test_stdout; li a0, 0x4241; li t1, 1000
		1:	sb a0, 0(t0); sh a0, -1(t0); sb a0, 1(t0); addi t1, t1, -1; bnez t1, 1b
		_test_exit: j _test_exit
			.byte 0
		_test_stdout: .byte 0, 0`: strings.Repeat("AB", 1000),
	} {
		r := runSignature(t, source, "StartAddress=0", "ByteCount=16", "SignatureFile=")
		assert.Equal(t, sim.Finished, r.stop.Reason)
		assert.Equal(t, want, r.output)
	}
}

func TestCustomControlIsIllegalUnlessEnabled(t *testing.T) {
	m, err := sim.New(sim.Config{Variant: "RV32I", RunDefaults: true})
	require.NoError(t, err)
	defer m.Close()
	require.NoError(t, asm.Must(t, 32, ".word 0x0005200b").Load(m))
	assert.ErrorContains(t, m.Run(t.Context(), 1).Err, "illegal instruction")
}
