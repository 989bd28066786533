package board_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/sim"
)

func TestSoftwareInterrupt(t *testing.T) {
	r := newRig(t, sim.Config{})
	r.store("sw", msip, 0xffffffff)
	assert.EqualValues(t, 1, r.load("lw", msip))
	assert.EqualValues(t, 1<<3, r.csr(csr.Mip))
	// This register belongs to the next hart.
	r.store("sw", msip+4, 0)
	assert.EqualValues(t, 1<<3, r.csr(csr.Mip))
	r.store("sw", msip, 2)
	assert.Zero(t, r.csr(csr.Mip))
}

func TestTimerRegisters(t *testing.T) {
	// At 10 MIPS, mtime ticks once for each instruction.
	r := newRig(t, sim.Config{Variant: "RV32GC", Overrides: []string{"mips=10"}})
	r.store("sw", mtime+4, 7)
	r.store("sw", mtime, 0xfffffffe)
	assert.EqualValues(t, 0xffffffff, r.load("lw", mtime))
	assert.EqualValues(t, 8, r.load("lw", mtime+4))
	assert.Equal(t, []uint64{1, 8}, []uint64{r.csr(csr.Time), r.csr(0xc81)}, "time and timeh")

	r.store("sw", mtimecmp, 0)
	assert.Zero(t, r.csr(csr.Mip))
	r.store("sw", mtimecmp+4, 8)
	assert.EqualValues(t, 1<<7, r.csr(csr.Mip))
	r.store("sw", mtime+4, 0)
	assert.Zero(t, r.csr(csr.Mip), "time went back")
}

// mtime counts at 10 MHz, and the interrupt is pending from when it reaches mtimecmp.
func TestTimerInterruptsAtItsCycle(t *testing.T) {
	eachMachine(t, func(t *testing.T, xlen int, config sim.Config) {
		for mips, cycle := range map[string]uint64{"100": 300_010, "1": 3001, "33.3": 99_904} {
			for _, wait := range []string{"addi a1, a1, 1; xor a2, a2, a1", "wfi"} {
				config.Overrides = []string{"mips=" + mips}
				r := boot(t, xlen, config, fmt.Sprintf(`
					la t0, handler; csrw mtvec, t0
					li t0, %d; li t1, 30001; sw t1, 0(t0); sw zero, 4(t0)
					li t0, 1<<7; csrw mie, t0; csrsi mstatus, 8
				1:	%s; j 1b
				handler: csrr s0, mcycle`, mtimecmp, wait)+powerOff)
				r.requireExit(0)
				assert.Equal(t, cycle, r.X(8), "%s at %s MIPS", wait, mips)
				assert.Equal(t, uint64(1)<<(xlen-1)|7, r.csr(csr.Mcause))
				assert.Equal(t, wait == "wfi", r.Instructions() < 30)
			}
		}
	})
}

func TestWFIWithoutAnEventEndsTheRun(t *testing.T) {
	for _, compare := range []string{"-1", "1<<62"} {
		r := boot(t, 64, sim.Config{}, fmt.Sprintf("li t0, %d; li t1, %s; sd t1, 0(t0); li t0, 1<<7; csrw mie, t0; wfi", mtimecmp, compare))
		require.Equal(t, sim.Asleep, r.run().Reason)
	}
}
