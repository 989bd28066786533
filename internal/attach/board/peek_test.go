package board_test

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/sim"
)

// peek reads a number of at most 8 bytes as a debugger does.
func (r *rig) peek(address uint64, size int) uint64 {
	r.t.Helper()
	var p [8]byte
	require.Equal(r.t, size, r.Peek(address, p[:size]), "%#x", address)
	return binary.LittleEndian.Uint64(p[:])
}

func TestPeekAtAnySizeAndAlignment(t *testing.T) {
	r := newRig(t, sim.Config{})
	r.store("sd", mtimecmp, 0x1122334455667788)
	r.store("sw", priority(1), 3)
	r.store("sw", priority(2), 5)
	r.store("sb", scr, 0xa5)
	assert.Equal(t,
		[]uint64{0x1122334455667788, 0x77, 0x445566, 0x1122, 5<<32 | 3, 5 << 8, 0xa5b0_6000_0001_0000, 0},
		[]uint64{
			r.peek(mtimecmp, 8), r.peek(mtimecmp+1, 1), r.peek(mtimecmp+2, 3), r.peek(mtimecmp+6, 4),
			r.peek(priority(1), 8), r.peek(priority(2)-1, 2), r.peek(uart, 8), r.peek(power, 8),
		})
	r.store("sd", mtime, 1<<40)
	assert.Equal(t, r.csr(csr.Time), r.peek(mtime, 8))
	assert.Equal(t, 0x100, r.Peek(uart, make([]byte, 0x200)), "nothing follows the UART")
	assert.Error(t, r.ReadPhysical(mtimecmp, make([]byte, 8)))
}

func TestPeekAcknowledgesNothing(t *testing.T) {
	r := newRig(t, sim.Config{})
	r.store("sw", priority(10), 1)
	r.store("sw", enable(0), 1<<10)
	r.store("sb", ier, 2)
	r.loop("ab")
	for range 2 {
		assert.Equal(t, []uint64{'b', 2, 0x63, 10}, []uint64{r.peek(data, 1), r.peek(iir, 1), r.peek(lsr, 1), r.peek(claim(0), 4)})
	}
	assert.Equal(t, []uint64{0x63, 'b', 2, 10}, []uint64{r.load("lbu", lsr), r.load("lbu", data), r.load("lbu", iir), r.load("lw", claim(0))})
}

func TestPeekingAtEveryStepChangesNoRun(t *testing.T) {
	const text = "two\nlines."
	for _, wait := range []string{byPolling, bySleeping} {
		plain := boot(t, 64, sim.Config{Stdin: strings.NewReader(text)}, echo(wait))
		plain.requireExit(0)
		r := boot(t, 64, sim.Config{Stdin: strings.NewReader(text)}, echo(wait))
		var seen []byte
		for r.Run(t.Context(), 1).Reason == sim.Limit {
			require.Less(t, r.Instructions(), plain.Instructions())
			r.peek(uart, 8)
			r.peek(threshold(0), 8)
			if r.peek(lsr, 1)&1 != 0 {
				seen = append(seen, byte(r.peek(data, 1)))
			}
		}
		assert.Equal(t, text, r.out.String())
		assert.Equal(t, text, string(slices.Compact(seen)))
		assert.Equal(t, []uint64{plain.Instructions(), plain.Cycles()}, []uint64{r.Instructions(), r.Cycles()})
	}
}

func TestPeekFollowsThePageTable(t *testing.T) {
	const table, sv39, leaf = ram + 0x1000, 8 << 60, 0xc7
	r := newRig(t, sim.Config{})
	r.store("sd", mtimecmp, 12345)
	// This entry maps the second gigapage to the first.
	r.store("sd", table+8, leaf)
	require.True(t, r.SetCSR(csr.Satp, sv39|table>>12))
	require.True(t, r.SetPrivilege(csr.Supervisor))
	assert.EqualValues(t, 12345, r.peek(1<<30+mtimecmp, 8))
	assert.Zero(t, r.Peek(mtimecmp, make([]byte, 8)))
}

// A countingDevice counts its loads.
type countingDevice struct{ loads int }

func (d *countingDevice) Load(uint64, int) (uint64, bool) { d.loads++; return 0, true }
func (*countingDevice) Store(uint64, int, uint64) bool    { return true }

func TestPeekStopsAtAnAddedDevice(t *testing.T) {
	r := newRig(t, sim.Config{})
	for _, base := range []uint64{uart + 0x100, ram + 0x100} {
		var device countingDevice
		require.NoError(t, r.AddDevice(base, 8, &device))
		assert.Equal(t, 4, r.Peek(base-4, make([]byte, 8)))
		assert.Zero(t, device.loads)
	}
}

func TestBoardHidesNoCSR(t *testing.T) {
	for _, variant := range []string{"RV32GC", "RV64GC", "RVB32E"} {
		r := newRig(t, sim.Config{Variant: variant})
		var readable []csr.Number
		for n := range csr.Number(4096) {
			if _, ok := r.CSR(n); ok {
				readable = append(readable, n)
			}
		}
		assert.Equal(t, readable, r.CSRs(), variant)
	}
}
