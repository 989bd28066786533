package conformance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// runLogged runs a program with more overrides, and returns its messages.
func runLogged(t *testing.T, config sim.Config, image *asm.Image, overrides ...string) (m *sim.Machine, stop sim.Stop, lines []string) {
	config.Overrides = slices.Concat(config.Overrides, overrides)
	config.Log = func(message trace.Message) { lines = append(lines, message.String()) }
	m = boot(t, config, image)
	t.Cleanup(func() { m.Close() })
	stop = m.Run(t.Context(), 100*hot)
	return m, stop, lines
}

// toS and toU make PMP allow all memory, and then enter that mode.
const (
	toU = "li t0, -1; csrw pmpaddr0, t0; csrwi pmpcfg0, 31; la t0, 9f; csrw mepc, t0; mret; 9: "
	toS = "li t0, 1<<11; csrs mstatus, t0; " + toU
)

func TestWarningsExplainInstructions(t *testing.T) {
	for _, c := range []struct{ id, override, setUp, instruction, text string }{
		{"UDEC", "", "", ".word 0xffffffff", "ffffffff undef"},
		{"UDEC", "", "", ".half 0x8002", "8002     res"},
		{"ADF", "sub_Extensions=M", "", "mul a0, a1, a2", "02c58533 mul     a0,a1,a2"},
		{"ADF", "", "csrci misa, 4", "c.li a0, 1", "4505     li      a0,1"},
		{"ADF", "", "", "flw fa0, 0(a0)", "00052507 flw     fa0,0(a0)"},
		{"EFE", "add_Extensions=E", "", "addi a6, a0, 1", "00150813 addi    a6,a0,1"},
		{"UDM", "", toS, "mret", "30200073 mret"},
		{"UDM", "", toU, "wfi", "10500073 wfi"},
		{"TI", "", "li t0, 1<<20; csrs mstatus, t0;" + toS, "csrr a0, satp", "18002573 csrr    a0,satp"},
		{"TI", "", "li t0, 1<<21; csrs mstatus, t0;" + toS, "wfi", "10500073 wfi"},
		{"TI", "", "li t0, 1<<22; csrs mstatus, t0;" + toS, "sret", "10200073 sret"},
		{"CSR_UNIMP", "", "", "csrr a0, 0x7c0", "7c002573 csrr    a0,0x7c0"},
		{"CSR_NWA", "", "", "csrw mhartid, a0", "f1451073 csrw    mhartid,a0"},
		{"UICSR", "", "", "csrr a0, tselect; csrw tselect, a0", "7a002573 csrr    a0,tselect"},
		{"IHPMA", "", toS, "csrr a0, cycle", "c0002573 rdcycle a0"},
		{"IHPMU", "time_undefined=T", "", "csrr a0, time", "c0102573 rdtime  a0"},
		{"IRM", "mstatus_FS=1", "csrwi frm, 5", "fadd.s fa0, fa0, fa0", "00a57553 fadd.s  fa0,fa0,fa0"},
		{"ISPV", "Sv_modes=1", "li a0, 1 << (XLEN-1)", "csrw satp, a0", "18051073 csrw    satp,a0"},
	} {
		t.Run(c.id+" "+c.instruction, func(t *testing.T) {
			onEach(t, func(t *testing.T, xlen int, config sim.Config) {
				image := asm.Must(t, xlen, fmt.Sprintf("la t0, done; csrw mtvec, t0; %s; here: %s; .balign 4; done: nop", c.setUp, c.instruction))
				_, stop, lines := runLogged(t, config, image, strings.Fields(c.override)...)
				require.Equal(t, sim.Paused, stop.Reason)
				require.Len(t, lines, 1)
				start := fmt.Sprintf("Warning (RISCV_%s) CPU 'riscvOVPsim/cpu' 0x%08x %s: ", c.id, image.Symbols["here"], c.text)
				assert.Equal(t, start, lines[0][:min(len(start), len(lines[0]))])

				_, _, lines = runLogged(t, config, image, strings.Fields(c.override+" verbose=F")...)
				assert.Empty(t, lines)
			})
		})
	}
}

func TestHotCodeWarnsAsColdCodeDoes(t *testing.T) {
	onEach(t, func(t *testing.T, xlen int, config sim.Config) {
		_, _, lines := runLogged(t, config, asm.Must(t, xlen, fmt.Sprintf(`
			la t0, 2f; csrw mtvec, t0; li a1, %d
			1: csrr a0, tdata1; csrr a0, dpc; unimp
			2: addi a1, a1, -1; bnez a1, 1b; done: nop`, hot)))
		text := strings.Join(lines, "\n")
		assert.Equal(t, []int{2, 10}, []int{strings.Count(text, "(RISCV_UICSR) CPU"), strings.Count(text, "(RISCV_CSR_NWA) CPU")})
		assert.Equal(t, 1, strings.Count(text, "left out"))
	})
}

func TestUnwrittenMemoryEndsTheRun(t *testing.T) {
	for _, instruction := range []string{"ecall", "ebreak", "unimp"} {
		onEach(t, func(t *testing.T, xlen int, config sim.Config) {
			m, stop, lines := runLogged(t, config, asm.Must(t, xlen, "nop;"+instruction), "simulateexceptions=F", "verbose=F")
			assert.Equal(t, sim.Fault, stop.Reason)
			assert.Equal(t, [...]uint64{0, 2, asm.Origin + 4}, [...]uint64{m.PC(), m.Instructions(), readCSR(t, m, csr.Mepc)})
			require.Len(t, lines, 3)
			assert.Equal(t, "Processor Exception (PC_PRX) Processor 'riscvOVPsim/cpu' 0x0: 0000     illegal", lines[0])
			assert.Equal(t, "Processor Exception (PC_FIX) Executing at uninitialized address 0x0", lines[1])
			assert.Regexp(t, `^Processor Exception \(PC_FUM\) .*simulateexceptions`, lines[2])
		})
	}
}

func TestUnwrittenMemoryWarnsOncePerAddress(t *testing.T) {
	onEach(t, func(t *testing.T, xlen int, config sim.Config) {
		_, stop, lines := runLogged(t, config, asm.Must(t, xlen, "li a0, 0x5000; jr a0"))
		const warning = "Warning (PC_FIX) Processor 'riscvOVPsim/cpu' executing at uninitialized address "
		assert.Equal(t, sim.Limit, stop.Reason)
		assert.Equal(t, []string{warning + "0x5000: 0000     illegal", warning + "0x0: 0000     illegal"}, lines)
	})
}

// Each fault comes after a loop has made its instruction hot.
func TestFaultsEndTheRunUnlessSimulated(t *testing.T) {
	const (
		guard = "li t0, 0x5000>>2; csrw pmpaddr0, t0; li t0, 0x90; csrw pmpcfg0, t0"
		// Only the superpage that holds the program is mapped.
		paged = `li t0, 0x80100000 + 0x80000000>>(14 + XLEN/4)*XBYTES; li t1, 0x80000000>>2 | 0xcf; sx t1, 0(t0)
			li t0, 1<<(XLEN-1) | 0x80100; csrw satp, t0;` + toS
	)
	for _, c := range []struct {
		setUp, instruction string
		cause              hart.Cause
		address            uint64
	}{
		{"", "lw a0, 0(s0)", hart.LoadMisaligned, 0x5001},
		{"", "sh a0, 0(s0)", hart.StoreMisaligned, 0x5001},
		{guard, "lb a0, 0(s0)", hart.LoadAccessFault, 0x5001},
		{guard, "amoor.w a0, a0, (s0)", hart.StoreAccessFault, 0x5000},
		{paged, "lw a0, 0(s0)", hart.LoadPageFault, 0x5000},
		{paged, "sw a0, 0(s0)", hart.StorePageFault, 0x5000},
	} {
		t.Run(hart.Trap{Cause: c.cause}.String(), func(t *testing.T) {
			onEach(t, func(t *testing.T, xlen int, config sim.Config) {
				image := asm.Must(t, xlen, fmt.Sprintf(`
					la t0, done; csrw mtvec, t0; %s; li s0, 0x80010000; li a2, %d
					1: addi a1, a1, 1; here: %s; bne a1, a2, 1b; li s0, %d; j 1b; done: nop`, c.setUp, hot, c.instruction, c.address))
				here := image.Symbols["here"]
				m, stop, lines := runLogged(t, config, image, "simulateexceptions=F")
				require.Equal(t, sim.Fault, stop.Reason)
				assert.Equal(t, hart.Trap{Cause: c.cause, Value: c.address}, stop.Trap)
				assert.Equal(t, [...]uint64{here, hot + 1, 0}, [...]uint64{m.PC(), m.X(a1), readCSR(t, m, csr.Mcause)})
				require.Len(t, lines, 2)
				assert.Contains(t, lines[0], fmt.Sprintf("Processor Exception (PC_PRX) Processor 'riscvOVPsim/cpu' %#x: ", here))
				assert.Regexp(t, fmt.Sprintf("%s.*%#x", stop.Trap, c.address), lines[1])

				m, stop, lines = runLogged(t, config, image)
				assert.Equal(t, sim.Paused, stop.Reason)
				assert.Equal(t, [...]uint64{here, uint64(c.cause)}, [...]uint64{readCSR(t, m, csr.Mepc), readCSR(t, m, csr.Mcause)})
				assert.Empty(t, lines)
			})
		})
	}
}

func TestWFIWithNothingToWakeIt(t *testing.T) {
	onEach(t, func(t *testing.T, xlen int, config sim.Config) {
		image := asm.Must(t, xlen, "csrsi mip, 2; csrsi mstatus, 8; wfi; li a0, 1; done: nop")
		m, stop, lines := runLogged(t, config, image)
		assert.Equal(t, sim.Asleep, stop.Reason)
		assert.Equal(t, [...]uint64{3, 0}, [...]uint64{m.Instructions(), m.X(a0)})
		require.Len(t, lines, 1)
		assert.Regexp(t, "^Warning ", lines[0])

		m, stop, lines = runLogged(t, config, image, "wfi_is_nop=T")
		assert.Equal(t, sim.Paused, stop.Reason)
		assert.EqualValues(t, 1, m.X(a0))
		assert.Empty(t, lines)
	})
}
