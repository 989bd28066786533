package conformance

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

func TestEachVariantHasItsInstructions(t *testing.T) {
	const c, m, a, f, d, n, s, upper = 1, 2, 4, 8, 16, 32, 64, 128
	probes := "c.nop; c.nop|mul a0, a0, a0|lr.w a0, (zero)|flw fa0, 0(zero)|fld fa0, 0(zero)|csrr a0, uscratch|csrr a0, satp|mv a6, a6"
	const i, g = s | upper, s | upper | m | a | f | d
	want := map[string]uint64{"RV32E": s, "RV32EC": s | c, "RV32EM": s | m, "RVB32I": upper, "RVB64I": upper, "RVB32E": 0}
	for letters, legal := range map[string]uint64{"I": i, "IM": i | m, "IMC": i | m | c, "IMAC": i | m | a | c, "G": g, "GC": g | c, "GCN": g | c | n} {
		want["RV32"+letters], want["RV64"+letters] = legal, legal
	}
	require.Len(t, sim.Variants(), len(want))
	source := ""
	for bit, probe := range strings.Split(probes, "|") {
		source += fmt.Sprintf("la a0, 1f; csrw mtvec, a0; %s; ori a1, a1, %d; 1:", probe, 1<<bit)
	}
	for variant, legal := range want {
		xlen := map[bool]int{false: 32, true: 64}[strings.Contains(variant, "64")]
		for _, engine := range engines {
			m, stop, _ := runLogged(t, bare(variant, engine, "mstatus_FS=1"), asm.Must(t, xlen, source+"done: nop"))
			assert.Equal(t, sim.Paused, stop.Reason)
			assert.Equal(t, [...]uint64{legal, uint64(xlen / 32)}, [...]uint64{m.X(a1), readCSR(t, m, csr.Misa) >> (xlen - 2)}, variant)
		}
	}
}

func TestMisaMXLSetsTheWidth(t *testing.T) {
	onEach(t, func(t *testing.T, xlen int, config sim.Config) {
		other := 96 - xlen
		m, _, _ := runLogged(t, config, asm.Must(t, other, "li a0, -1; srli a0, a0, 31; done: nop"), fmt.Sprint("misa_MXL=", other/32))
		assert.Equal(t, [...]uint64{1<<(other-31) - 1, uint64(other / 32)}, [...]uint64{m.X(a0), readCSR(t, m, csr.Misa) >> (other - 2)})
	})
}

// spin counts in a0 for ever. An interrupt takes it to the label "done".
const spin = "la t0, done; csrw mtvec, t0; li t0, -1; csrw mie, t0; csrsi mstatus, 8; top: addi a0, a0, 1; second: addi a1, a1, 1; j top; done: nop"

// spinInstructions returns the count at which spin is one instruction past some iterations.
func spinInstructions(iterations uint64) uint64 { return 6 + 3*iterations + 1 }

func TestResetAndNMIAddresses(t *testing.T) {
	for overrides, want := range map[string][2]uint64{"": {0, 0}, "reset_address=0x1000 nmi_address=0x2000": {0x1000, 0x2000}} {
		onEach(t, func(t *testing.T, xlen int, config sim.Config) {
			config.Overrides = append(config.Overrides, strings.Fields(overrides)...)
			m, err := sim.New(config)
			require.NoError(t, err)
			defer m.Close()
			assert.Equal(t, want[0], m.PC())

			image := asm.Must(t, xlen, spin)
			require.NoError(t, image.Load(m))
			m.SetCSR(csr.Mcause, 5)
			m.Run(t.Context(), spinInstructions(hot))
			m.NMI()
			assert.Equal(t, [...]uint64{want[1], 0, image.Symbols["second"]}, [...]uint64{m.PC(), readCSR(t, m, csr.Mcause), readCSR(t, m, csr.Mepc)})
			m.Reset()
			assert.Equal(t, [...]uint64{want[0], 0, 0}, [...]uint64{m.PC(), m.X(a0), readCSR(t, m, csr.Mie)})
		})
	}
}

func TestInterruptLinesStopHotCodeExactly(t *testing.T) {
	for _, c := range []struct {
		lines []int
		first uint64
	}{{[]int{7, 9}, 7}, {[]int{3, 7}, 3}, {[]int{3, 7, 11}, 11}, {[]int{11, 17}, 17}, {[]int{5, 18}, 5}} {
		onEach(t, func(t *testing.T, xlen int, config sim.Config) {
			config.Overrides = append(config.Overrides, "local_int_num=2")
			image := asm.Must(t, xlen, spin)
			m := boot(t, config, image)
			defer m.Close()
			m.OnCount(spinInstructions(hot), func() {
				for _, n := range c.lines {
					m.SetInterrupt(n, true)
				}
			})
			require.Equal(t, sim.Paused, m.Run(t.Context(), 100*hot).Reason)
			assert.Equal(t, [...]uint64{1<<(xlen-1) | c.first, image.Symbols["second"], hot + 1, hot},
				[...]uint64{readCSR(t, m, csr.Mcause), readCSR(t, m, csr.Mepc), m.X(a0), m.X(a1)}, c.lines)
		})
	}
}

func TestAnInterruptLineDoesNotStickInAPendingBit(t *testing.T) {
	for register, line := range map[string]int{"mip": 9, "sip": 1, "uip": 0} {
		for _, engine := range engines {
			source := fmt.Sprintf("li a0, -1; csrw mideleg, a0; csrw sideleg, a0; csrci %s, 16; done: nop", register)
			m := boot(t, bare("RV64GCN", engine), asm.Must(t, 64, source))
			defer m.Close()
			m.SetInterrupt(line, true)
			require.Equal(t, sim.Paused, m.Run(t.Context(), 100).Reason)
			require.EqualValues(t, 1<<line, readCSR(t, m, csr.Mip), register)
			m.SetInterrupt(line, false)
			assert.Zero(t, readCSR(t, m, csr.Mip), register)
		}
	}
}
