package conformance

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

const s0, a0, a1 = 8, 10, 11

// An endlessLoop has instructions that run in the order in which they are written,
// so that the state after any count follows by arithmetic. Register a0 counts
// the instructions that end in "a0, 1", and a store leaves a0 in memory.
type endlessLoop []string

func (c endlessLoop) source() string {
	var text strings.Builder
	text.WriteString("la s0, word; la t0, handler; csrw mtvec, t0; la t1, after_jr; la t2, after_trap; csrw mepc, t2\n")
	for i, line := range c {
		fmt.Fprintf(&text, "at_%d: %s\n", i, strings.ReplaceAll(line, "next", fmt.Sprint("at_", (i+1)%len(c))))
	}
	return text.String() + ".org 0x80010000; word: .word 0"
}

// after returns a0 and the stored word, n instructions after the top of the loop.
func (c endlessLoop) after(n uint64) (count, stored uint64) {
	iterations, rest := n/uint64(len(c)), n%uint64(len(c))
	count = (max(iterations, 1) - 1) * uint64(strings.Count(strings.Join(c, "\n")+"\n", "a0, 1\n"))
	for i := range min(iterations, 1)*uint64(len(c)) + rest {
		switch line := c[i%uint64(len(c))]; {
		case strings.HasSuffix(line, "a0, 1"):
			count++
		case strings.Contains(line, "sw a0"):
			stored = count
		}
	}
	return count, stored
}

func TestALimitIsExactAtEveryPosition(t *testing.T) {
	const add, store = "addi a0, a0, 1", "sw a0, 0(s0)"
	const labels = "handler: after_jr: after_trap: "
	loops := map[string]endlessLoop{
		"one block":    {labels + add, store, "c.addi a0, 1", "lw a1, 0(s0)", add, add, store, "j next"},
		"a long block": append(endlessLoop(strings.Split(strings.Repeat(add+"\n"+store+"\n", 75), "\n")[:150]), labels+"j next"),
		"jumps and traps": {
			add, "beq a0, a0, next; ebreak", add, "bne a0, a0, .", store, "jal ra, next; ebreak", add, "jr t1; ebreak",
			"after_jr: " + add, "csrr a1, instret", store, "ecall; .balign 4", "handler: " + add, "csrw mepc, t2", "mret; ebreak",
			"after_trap: " + add, "amoswap.w a1, a1, (sp)", "fence.i", "j next",
		},
	}
	for name, c := range loops {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			onEach(t, func(t *testing.T, xlen int, config sim.Config) {
				image := asm.Must(t, xlen, c.source())
				// Each limit is tried on cold code, and on code that becomes hot on the way.
				for _, iterations := range []int{0, 1, hot} {
					for position := range c {
						if iterations < hot || len(c) < 64 || position%16 == 0 {
							c.check(t, config, image, uint64(iterations*len(c)+position))
						}
					}
				}
			})
		})
	}
}

func (c endlessLoop) check(t *testing.T, config sim.Config, image *asm.Image, n uint64) {
	m := boot(t, config, image)
	defer m.Close()
	for m.PC() != image.Symbols["at_0"] {
		m.Step()
	}
	start := m.Instructions()
	require.Equal(t, sim.Limit, m.Run(t.Context(), n).Reason)
	count, stored := c.after(n)
	word := uint64(binary.LittleEndian.Uint32(readPhysical(t, m, m.X(s0), 4)))
	require.Equal(t, [...]uint64{start + n, image.Symbols[fmt.Sprint("at_", n%uint64(len(c)))], count, stored},
		[...]uint64{m.Instructions(), m.PC(), m.X(a0), word}, "count, pc, a0 and memory at a limit of %d", n)
}

func TestALimitEndsATrapLoop(t *testing.T) {
	const limit = 10_000
	for name, c := range map[string]struct {
		source         string
		cause, retired uint64
	}{
		"illegal instruction": {"la a0, 1f; csrw mtvec, a0; 1: unimp", 2, 3},
		"unwritten memory":    {"unimp", 2, 0},
		"load fault":          {"la a0, 1f; csrw mtvec, a0; 1: lw a0, 1(zero)", 4, 3},
		"fetch fault":         {"csrwi pmpaddr0, 0; addi a0, zero, 0x90; csrw pmpcfg0, a0; unimp", 1, 3},
		"ecall":               {"la a0, 1f; csrw mtvec, a0; 1: ecall", 11, limit},
	} {
		t.Run(name, func(t *testing.T) {
			onEach(t, func(t *testing.T, xlen int, config sim.Config) {
				m := boot(t, config, asm.Must(t, xlen, c.source))
				defer m.Close()
				assert.Equal(t, sim.Limit, m.Run(t.Context(), limit).Reason)
				assert.Equal(t, [...]uint64{limit, limit, c.retired, c.cause},
					[...]uint64{m.Instructions(), readCSR(t, m, csr.Mcycle), readCSR(t, m, csr.Minstret), readCSR(t, m, csr.Mcause)})
			})
		})
	}
}

// The store that needs one page too many is not counted, and has changed nothing.
func TestTheMemoryLimitIsExact(t *testing.T) {
	const pages = hot
	onEach(t, func(t *testing.T, xlen int, config sim.Config) {
		config.MemoryLimit = (1 + pages) << 12
		image := asm.Must(t, xlen, "lui s0, 0x10000; lui a1, 1; 1: addi a0, a0, 1; store: sb a0, 0(s0); add s0, s0, a1; j 1b")
		m := boot(t, config, image)
		defer m.Close()
		assert.ErrorContains(t, m.Run(t.Context(), longest).Err, "--memorylimit")
		assert.Equal(t, [...]uint64{2 + 4*pages + 1, image.Symbols["store"], pages + 1}, [...]uint64{m.Instructions(), m.PC(), m.X(a0)})
	})
}

// No stack of predicted returns may overflow or underflow.
func TestEndlessCallsAndReturns(t *testing.T) {
	const limit = 3_000_002
	for _, jump := range []string{"jal ra, 1b", "jalr ra, 0(a1)", "jalr t0, 0(a1)", "ret"} {
		onEach(t, func(t *testing.T, xlen int, config sim.Config) {
			m := boot(t, config, asm.Must(t, xlen, "la a1, 1f; la ra, 1f; 1: addi a0, a0, 1;"+jump))
			defer m.Close()
			assert.Equal(t, sim.Limit, m.Run(t.Context(), limit).Reason)
			assert.Equal(t, [...]uint64{limit, (limit - 4) / 2}, [...]uint64{m.Instructions(), m.X(a0)}, jump)
		})
	}
}

// Each phase makes another path hot, so that compiled code has to be replaced as it runs.
func TestCodeWhoseHotPathChanges(t *testing.T) {
	const phase = 1 << 16
	onEach(t, func(t *testing.T, xlen int, config sim.Config) {
		m := boot(t, config, asm.Must(t, xlen, `
			1: srli a2, a1, 16; jal leaf; addi a1, a1, 1; andi a3, a2, 2; beqz a3, 1b
			   addi a0, a0, 16; addi a3, a2, -4; bltz a3, 1b; unimp
			leaf: andi a3, a2, 1; bnez a3, 2f; ret
			2: addi a0, a0, 1; ret`))
		defer m.Close()
		const instructions = phase * (8 + 9 + 11 + 12)
		assert.Equal(t, sim.Limit, m.Run(t.Context(), instructions).Reason)
		assert.Equal(t, [...]uint64{asm.Origin, phase * (1 + 16 + 17), 4 * phase}, [...]uint64{m.PC(), m.X(a0), m.X(a1)})
	})
}
