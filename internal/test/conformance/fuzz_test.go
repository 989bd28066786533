package conformance

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// fuzzHarness runs the bytes before "end" again and again. It skips any of their
// instructions that traps, and starts afresh when they jump away. Registers start as addresses of
// data and of the code itself, and as values at the edges of the integer types.
const fuzzHarness = `
	handler:
		csrw mscratch, t0; csrr t0, mepc; srli t0, t0, 12; addi t0, t0, -2; slli t0, t0, XLEN-19; bnez t0, again
		csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0; csrr t0, mscratch; mret
	_start:
		li t0, -1; csrw pmpaddr0, t0; csrwi pmpcfg0, 31; la t0, handler; csrw mtvec, t0
		li a1, -1; li a2, 1 << (XLEN-1); li a3, 0x7fffffff; li a4, 3; li t1, 0xfffffff8
		fcvt.s.w fa2, a4; fcvt.s.w fa3, a3; fcvt.d.w fa0, a3; fcvt.d.w fa1, a1
	again:
		la sp, data; addi s0, sp, -8; addi a0, sp, 64; addi a5, sp, 0x7fc; la s1, end; la ra, again; lx t0, 0(sp); jr t0
	.org 0x80003000 - 8
	end: j again
	.org 0x80010000
	data:`

// FuzzEngines runs arbitrary bytes on every engine, and compares the results.
func FuzzEngines(f *testing.F) {
	rng := rand.New(rand.NewPCG(1, 1))
	encodings := decode.Encodings(64)
	// The first inputs are valid instructions, with noise in their operands.
	for range 8 {
		var code []byte
		for range 30 {
			raw := encodings[rng.IntN(len(encodings))]
			if raw&3 == 3 {
				code = binary.LittleEndian.AppendUint32(code, raw|rng.Uint32()&0x00f78f80)
			} else {
				code = binary.LittleEndian.AppendUint16(code, uint16(raw|rng.Uint32()&0x039c))
			}
		}
		f.Add(code, uint8(rng.Uint32()))
	}
	f.Fuzz(func(t *testing.T, code []byte, processor uint8) {
		const total = 30_000
		p := fuzzProgram(t, code[:min(len(code), 1024)&^1], processor)
		addWrittenPages(t, p, total)
		stops := []uint64{total / 3, total/3 + 1, total - 1000}
		compare(t, p, total, stops, []runConfig{
			{engine: sim.Closure, stepping: true}, {engine: sim.Auto, inLockstep: true}, {engine: sim.Native, inLockstep: true},
			{engine: sim.Native, inLockstep: true, lowLimits: true, stops: stops},
		})
	})
}

func fuzzProgram(t *testing.T, code []byte, processor uint8) *randprog.Program {
	xlen := 32 << (processor & 1)
	p := &randprog.Program{ISA: ext.Max(xlen).With(ext.N).String(), Overrides: bare("", 0, "verbose=F", "wfi_is_nop=T", "mstatus_FS=3").Overrides}
	for i, override := range []string{"unaligned=T", "user_version=2.3", "PMP_registers=0", "priv_version=1.11", "sub_Extensions=D", "sub_Extensions=C", "add_Extensions=E"} {
		if processor>>(i+1)&1 != 0 {
			p.Overrides = append(p.Overrides, override)
		}
	}
	p.Source = fmt.Sprintf("%s .xword end - %d", fuzzHarness, len(code))
	p.Image = asm.Must(t, xlen, p.Source)
	p.Segments = append(p.Segments, asm.Segment{Addr: p.Symbols["end"] - uint64(len(code)), Data: code})
	return p
}

// addWrittenPages chooses the memory to compare, which is the first pages that a run on
// closures accesses.
func addWrittenPages(t *testing.T, p *randprog.Program, instructions uint64) {
	const page, most = 0x1000, 64
	m := runConfig{engine: sim.Closure}.boot(t, p)
	defer m.Close()
	m.OnStep(func(step *trace.Step) {
		for _, a := range step.Accesses {
			if r := (randprog.Range{Addr: a.Physical &^ (page - 1), Size: page}); len(p.Memory) < most && !slices.Contains(p.Memory, r) {
				p.Memory = append(p.Memory, r)
			}
		}
	})
	m.Run(t.Context(), instructions)
}
