package jit

import (
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/mmu"
)

// translate builds the block at pc. Only its first instruction can fail to be
// fetched: any other just ends the block, and traps if the guest gets there.
func (e *Engine) translate(pc uint64, mode state.Mode, mapping state.Mapping, ahead bool) (*block, hart.Trap) {
	b := &block{Block: code.Block{PC: pc, End: pc, Mode: mode, Mapping: mapping, Insts: e.scratch[:0]}, hooked: e.hooks[pc]}
	for more := true; more; more = b.Ending == code.Falls && e.mayExtend(b) {
		raw, ok := e.readWithin(b, b.End)
		if !ok && len(b.Insts) > 0 {
			break
		}
		if !ok {
			var trap hart.Trap
			if raw, trap, ok = e.readStraddling(b, ahead); !ok {
				return nil, trap
			}
		}
		b.Insts = append(b.Insts, decode.Decode(raw, e.params.XLEN))
		e.classify(b)
	}
	e.scratch = b.Insts
	b.Insts, b.count = slices.Clone(b.Insts), int64(len(b.Insts))
	b.Counters = e.tallies.of(&b.Block)
	e.bind(b)
	b.unproven = e.native.rewrites[pc] > 0
	e.warm(b)
	return b, hart.Trap{}
}

func (e *Engine) mayExtend(b *block) bool {
	return len(b.Insts) < code.MaxInsts && b.Mode&state.Single == 0 && b.Second.Page == 0 &&
		(len(e.hooks) == 0 || !e.hooks[b.End])
}

// parcel reads the 16 bits at va, if they are RAM that mapping covers.
func (e *Engine) parcel(mapping state.Mapping, va uint64) (uint32, bool) {
	if state.PageOf(va) != mapping.Page || !mapping.Range.Holds(va) {
		return 0, false
	}
	v, ok := e.memory.LoadRAM(mapping.Range.Frame()+va%state.PageSize, 2)
	return uint32(v), ok
}

// readWithin reads an instruction that lies wholly in the block's window.
func (e *Engine) readWithin(b *block, pc uint64) (uint32, bool) {
	low, ok := e.parcel(b.Mapping, pc)
	if !ok || isa.Size(low) == 2 {
		return low, ok
	}
	high, ok := e.parcel(b.Mapping, pc+2)
	return high<<16 | low, ok
}

func (e *Engine) readStraddling(b *block, ahead bool) (uint32, hart.Trap, bool) {
	low, ok := e.parcel(b.Mapping, b.PC)
	if !ok {
		return 0, hart.Fault(mmu.AccessFault, mmu.Fetch, b.PC), false
	}
	half := (b.PC + 2) & e.pcMask
	second, fault := e.hart.MMU().Locate(half, ahead)
	high, ok := e.parcel(second, half)
	b.Second = second
	return high<<16 | low, hart.Fault(fault, mmu.Fetch, half), ok
}

// classify moves the block's end past its newest instruction, and decides
// whether and how that one ends it.
func (e *Engine) classify(b *block) {
	in, pc := b.Last(), b.End
	b.End = (pc + in.Size()) & e.pcMask
	switch op := in.Op; {
	case e.needsHart(in, b.Mode):
		legal := e.hart.Check(in) == isa.NoRemark
		if b.Ending, b.EndsInAtomic = code.Interpreted, legal && op.IsAtomic(); legal && op.IsCSR() {
			b.Cell = e.hart.CSRs().Cell(csr.Number(in.CSR))
		}
	case op.IsBranch():
		b.Ending, b.Target = code.Branches, (pc+uint64(in.Imm))&e.pcMask
	case op == isa.Jal:
		b.Ending, b.Target = code.Jumps, (pc+uint64(in.Imm))&e.pcMask
	case op == isa.Jalr:
		b.Ending = code.Indirect
		// A far call or jump is an auipc and a jalr, and its target is as fixed as a jal's.
		if n := len(b.Insts); n > 1 && in.Rs1 != isa.Zero && b.Insts[n-2].Op == isa.Auipc && b.Insts[n-2].Rd == in.Rs1 {
			b.Ending, b.Target = code.Jumps, (code.Constant(&b.Insts[n-2], pc-4)+uint64(in.Imm))&e.pcMask&^1
		}
	}
	if b.Ending == code.Jumps && misaligned(b.Target, b.Mode) {
		b.Ending = code.Interpreted
	}
}

// needsHart reports whether an instruction has no fast form in this mode.
func (e *Engine) needsHart(in *isa.Inst, mode state.Mode) bool {
	switch op := in.Op; {
	case e.hart.Check(in) != isa.NoRemark, op == isa.GenericInt, op == isa.GenericFloat:
		return true
	case op.IsAccess() && mode&state.Single != 0:
		return true // so that whoever is stepping sees the access
	case op.IsFloat():
		return mode&state.FloatReady == 0 || in.RM > uint8(softfloat.RMM) && in.RM != isa.Dynamic
	default:
		return !op.IsInteger() && !op.IsControl() && !op.IsAccess()
	}
}

func hasCompressed(mode state.Mode) bool { return param.Extensions(mode).Has(param.C) }

// misaligned reports whether a jump to target traps.
func misaligned(target uint64, mode state.Mode) bool { return target%4 != 0 && !hasCompressed(mode) }
