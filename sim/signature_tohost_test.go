package sim_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/state/diagnose"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

// spikeTest returns a program in the style of Spike's tests, which ends with the given code.
// That code finds the address of tohost in s0, and 1 in s1.
func spikeTest(ending string) string {
	return "_start: la s0, tohost; li s1, 1; la s2, begin_signature; li s3, 42;" + ending + `
		.org 0x80002000
	tohost: .word 0, 0
	fromhost: .word 0, 0
	begin_signature: .word 0
	end_signature:`
}

// sign is the code that stores 42 in the signature of a spikeTest.
const sign = "sw s3, 0(s2);"

func signatureMachine(t *testing.T, xlen int, engine sim.Engine, source string, overrides ...string) *sim.Machine {
	t.Helper()
	m, err := sim.New(sim.Config{
		Variant: fmt.Sprintf("RV%dI", xlen), Engine: engine, SignatureDump: true,
		Overrides: append(overrides, "sigdump/SignatureGranularity=4"),
	})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, m.Close()) })
	require.NoError(t, m.Load(asm.Must(t, xlen, source).File(t)))
	return m
}

func TestAStoreToTohostEndsASignatureTest(t *testing.T) {
	const putchar = "li t0, 97; li t1, 0x01010000; sw t0, 0(s0); sw t1, 4(s0);" // The low half alone would be an exit.
	const await = "2: lw t0, 0(s0); bnez t0, 2b;"
	exited := func(code int) sim.Stop { return sim.Stop{Reason: sim.Exited, ExitCode: code} }
	for ending, want := range map[string]sim.Stop{
		sign + "1: sw s1, 0(s0); j 1b":                                             exited(0),
		sign + "sw s1, 0(s0); j .":                                                 exited(0),
		sign + "sw zero, 4(s0); sx s1, 0(s0); wfi":                                 exited(0),
		sign + "sw s1, 0(s0); .word 0":                                             exited(0),
		sign + "li t0, 11; sw t0, 0(s0); sw zero, 4(s0); j .":                      exited(5),
		putchar + await + putchar + sign + "sw s1, 0(s0); j .":                     exited(0),
		"sw s2, 0(s0); 2: lw t0, 8(s0); beqz t0, 2b;" + sign + "sw s1, 0(s0); j .": exited(0),
		sign + "1: la t0, tohost; sw s1, 0(t0); j 1b; write_tohost: j .":           exited(0),
		// A test that is on its way to the symbol gets there.
		"sx s1, 0(s0); li t0, 300000; 2: addi t0, t0, -1; bnez t0, 2b;" + sign + "write_tohost: j .": {Reason: sim.Finished},
	} {
		for _, xlen := range []int{32, 64} {
			counts := map[uint64]bool{}
			for _, engine := range []sim.Engine{sim.Auto, sim.Closure, sim.Native} {
				for _, semihosting := range []string{"T", "F"} {
					file := filepath.Join(t.TempDir(), "out.sig")
					m := signatureMachine(t, xlen, engine, spikeTest(ending), "sigdump/SignatureFile="+file, "defaultsemihost="+semihosting)
					require.Equal(t, want, m.Run(t.Context(), 1_000_000), "RV%d: %s", xlen, ending)
					assert.Equal(t, "0000002a\n", testenv.ReadFile(t, file), ending)
					counts[m.Instructions()] = true
				}
			}
			assert.Len(t, counts, 1, ending)
		}
	}
}

func TestNoStaleSignatureOutlivesARun(t *testing.T) {
	for _, c := range []struct{ ending, setting string }{
		{"write_tohost: j .", "StartSymbol=absent"},
		{"write_tohost: j .", "ByteCount=0"},
		{"terminate: j .", "ByteCount=4"},
		{".word 0", "ByteCount=4"},
	} {
		file := filepath.Join(t.TempDir(), "out.sig")
		require.NoError(t, os.WriteFile(file, []byte("stale"), 0o644))
		m := signatureMachine(t, 32, sim.Auto, spikeTest(c.ending), "sigdump/SignatureFile="+file, "sigdump/"+c.setting)
		m.Run(t.Context(), 100)
		require.NoError(t, m.Close())
		assert.NoFileExists(t, file, c)
	}
}

func TestAMachineThatRunsNothingKeepsTheSignature(t *testing.T) {
	file := filepath.Join(t.TempDir(), "out.sig")
	require.NoError(t, os.WriteFile(file, []byte("old"), 0o644))
	m := signatureMachine(t, 32, sim.Auto, spikeTest("write_tohost: j ."), "sigdump/SignatureFile="+file)
	require.Equal(t, sim.Limit, m.Run(t.Context(), 0).Reason)
	require.NoError(t, m.Close())
	assert.Equal(t, "old", testenv.ReadFile(t, file))
}

func TestRunToExit(t *testing.T) {
	for _, c := range []struct {
		ending string
		code   int
		exits  bool
	}{
		{"li gp, 11; write_tohost: sw gp, 0(s0); j write_tohost", 5, true},
		{"terminate: sw s1, 0(s0); j .", 0, true},
		{"li gp, 7; sw gp, 0(s0); sw zero, 4(s0); terminate: j .", 3, true},
		{"write_tohost: j .", 0, false},
	} {
		m := signatureMachine(t, 32, sim.Auto, spikeTest(c.ending))
		require.Equal(t, sim.Finished, m.Run(t.Context(), 100).Reason)
		code, exits := diagnose.MachineOf(m).RunToExit(t.Context())
		assert.Equal(t, c.exits, exits, c.ending)
		assert.Equal(t, c.code, code, c.ending)
	}
}
