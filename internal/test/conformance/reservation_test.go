package conformance

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// countingDevice takes every access, and counts them.
type countingDevice struct{ accesses int }

func (d *countingDevice) Load(uint64, int) (uint64, bool) { d.accesses++; return 0, true }
func (d *countingDevice) Store(uint64, int, uint64) bool  { d.accesses++; return true }

func TestOnlyRAMTakesReservations(t *testing.T) {
	const device, hole = 0x1000, 0x2000
	for instruction, cause := range map[string]hart.Cause{"lr.w a0, (a1)": hart.LoadAccessFault, "sc.w a0, a0, (a1)": hart.StoreAccessFault} {
		for _, address := range []uint64{device, hole} {
			onEach(t, func(t *testing.T, xlen int, config sim.Config) {
				m := boot(t, config, asm.Must(t, xlen, fmt.Sprintf("la a0, done; csrw mtvec, a0; li a1, %d; %s; done: nop", address, instruction)))
				defer m.Close()
				var d countingDevice
				require.NoError(t, m.AddDevice(device, 8, &d))
				m.Unmap(hole, 8)
				require.Equal(t, sim.Paused, m.Run(t.Context(), 100).Reason)
				assert.Equal(t, [...]uint64{uint64(cause), address}, [...]uint64{readCSR(t, m, csr.Mcause), readCSR(t, m, csr.Mtval)}, instruction)
				assert.Zero(t, d.accesses)
			})
		}
	}
}

func TestAWriteFromOutsideEndsTheReservation(t *testing.T) {
	const word = 0x1000
	for address, fails := range map[uint64]uint64{word - 2: 0, word - 1: 1, word + 3: 1, word + 8: 0} {
		onEach(t, func(t *testing.T, xlen int, config sim.Config) {
			image := asm.Must(t, xlen, fmt.Sprintf("li a1, %d; lr.w a0, (a1); between: sc.w a0, a0, (a1); done: nop", word))
			m := boot(t, config, image)
			defer m.Close()
			m.OnReach(image.Symbols["between"], func() { require.NoError(t, m.WritePhysical(address, []byte{1, 2})) })
			require.Equal(t, sim.Paused, m.Run(t.Context(), 100).Reason)
			assert.Equal(t, fails, m.X(a0), "a write at %#x", address)
		})
	}
}
