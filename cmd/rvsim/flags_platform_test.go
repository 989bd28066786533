package main

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// complianceTest prints an A, reports a pass as riscv-compliance does, and has
// the bytes 00 to 0f for its signature.
const complianceTest = `
	_start: la t0, write_tohost; csrw mtvec, t0
	li a0, 65; .word 0x0005200b; li a0, 10; .word 0x0005200b
	li gp, 1; ecall
	write_tohost: j write_tohost
	.org 0x80002000
	begin_signature: .word 0x03020100, 0x07060504, 0x0b0a0908, 0x0f0e0d0c
	end_signature: .word 0`

func TestComplianceFlow(t *testing.T) {
	const sigdump, signature = "riscvOVPsim/cpu/sigdump/", "0f0e0d0c0b0a09080706050403020100\n"
	file := filepath.Join(t.TempDir(), "test.sig")
	words := []string{
		"--variant", "RV32I", "--program", guest(t, complianceTest), "--signaturedump", "--customcontrol",
		"--override", sigdump + "SignatureFile=" + file, "--override", sigdump + "ResultReg=3",
		"--override", "riscvOVPsim/cpu/simulateexceptions=T", "--override", "riscvOVPsim/cpu/defaultsemihost=F",
	}
	const found = "Info (SIGNATURE_DUMP) Extracting signature from 0x80002000 size 16 bytes\n"

	loaded := rvsim(t, append(words, "--nosimulation")...)
	assert.Contains(t, loaded.stdout, found)
	assert.NotContains(t, loaded.stdout, "Warning")
	assert.NoFileExists(t, file)

	r := rvsimIn(t, environment{name: "riscvOVPsim.exe"}, words...)
	assert.Zero(t, r.status)
	assert.Contains(t, r.stdout, found)
	assert.Contains(t, r.stdout, "\nA\nInfo (SIGNATURE_DUMP) Intercept 'write_tohost'. Generate Signature file\n"+
		signature+"Info (SIGNATURE_DUMP) Test PASSED\n")
	assert.Equal(t, signature, testenv.ReadFile(t, file))
}

func TestQuietKeepsTheVerdict(t *testing.T) {
	for register, verdict := range map[string]string{"3": "PASSED", "10": "FAILED"} {
		r := rvsim(t, "--quiet", "--signaturedump", "--customcontrol", "-O", "sigdump/ResultReg="+register, "--program", guest(t, complianceTest))
		assert.Equal(t, result{stdout: "A\nInfo (SIGNATURE_DUMP) Test " + verdict + "\n"}, r)
	}
}
