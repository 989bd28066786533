package jit

// This file decodes a basic block, and decides where and how it ends.

import (
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/mmu"
)

// translate builds the block at pc. If its first instruction cannot be fetched, it
// returns nil and the trap. A later one that cannot be fetched just ends the block,
// and traps if the guest gets there. With ahead set, the guest is not at pc yet, so
// the TLB and the page tables stay as they are.
func (e *Engine) translate(pc uint64, mode state.Mode, mapping state.Mapping, ahead bool) (*block, hart.Trap) {
	b := new(block)
	b.Block = code.Block{PC: pc, End: pc, Mode: mode, Mapping: mapping, Insts: e.scratch[:0]}
	for len(b.Insts) == 0 || e.mayExtend(b) {
		raw, ok := e.readWithin(b, b.End)
		if !ok && len(b.Insts) > 0 {
			break
		}
		if !ok {
			var trap hart.Trap
			raw, trap, ok = e.readStraddling(b, ahead)
			if !ok {
				return nil, trap
			}
		}
		b.Insts = append(b.Insts, e.decoder.Decode(raw))
		e.updateEnding(b)
	}
	e.scratch = b.Insts
	b.Insts = slices.Clone(b.Insts)
	b.Counters = e.counters.allocate(&b.Block)
	e.closures.Build(&b.closureBlock)
	b.hooked, b.rewritten = e.hooks[pc], e.native.rewrites[pc] > 0
	e.resetCountdown(b)
	return b, hart.Trap{}
}

// mayExtend reports whether the instruction at b.End may join the block.
func (e *Engine) mayExtend(b *block) bool {
	return b.Ending == code.Falls && len(b.Insts) < code.MaxInsts && b.Mode&state.Single == 0 && b.Second.Page == 0 &&
		(len(e.hooks) == 0 || !e.hooks[b.End])
}

// readParcel reads the 16 bits at va, if they are RAM that mapping covers.
func (e *Engine) readParcel(mapping state.Mapping, va uint64) (uint32, bool) {
	if state.PageOf(va) != mapping.Page || !mapping.Range.Holds(va) {
		return 0, false
	}
	v, ok := e.memory.LoadRAM(mapping.Range.Frame()+va%state.PageSize, 2)
	return uint32(v), ok
}

// readWithin reads an instruction that lies wholly in the block's fetch range.
func (e *Engine) readWithin(b *block, pc uint64) (uint32, bool) {
	low, ok := e.readParcel(b.Mapping, pc)
	if !ok || isa.Size(low) == 2 {
		return low, ok
	}
	high, ok := e.readParcel(b.Mapping, pc+2)
	return high<<16 | low, ok
}

// readStraddling reads a block's first instruction when readWithin could not. If the
// second half lies in another fetch range, it records that mapping in b.Second. The
// trap is valid only if it reports failure.
func (e *Engine) readStraddling(b *block, ahead bool) (uint32, hart.Trap, bool) {
	low, ok := e.readParcel(b.Mapping, b.PC)
	if !ok {
		return 0, hart.Fault(mmu.AccessFault, mmu.Fetch, b.PC), false
	}
	half := (b.PC + 2) & e.pcMask
	second, fault := e.hart.MMU().Locate(half, ahead)
	high, ok := e.readParcel(second, half)
	b.Second = second
	return high<<16 | low, hart.Fault(fault, mmu.Fetch, half), ok
}

// updateEnding moves the block's end past its newest instruction, and decides
// whether and how that instruction ends the block.
func (e *Engine) updateEnding(b *block) {
	in, pc := b.Last(), b.End
	b.End = (pc + in.Size()) & e.pcMask
	switch op := in.Op; {
	case e.needsHart(in, b.Mode):
		legal := e.hart.Check(in) == isa.NoRemark
		b.Ending, b.EndsInAtomic = code.Interpreted, legal && op.IsAtomic()
		if legal && op.IsCSR() {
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
	if b.Ending == code.Jumps && code.IsMisaligned(b.Target, b.Mode) {
		b.Ending = code.Interpreted // The hart raises the exception.
	}
}

// needsHart reports whether an instruction must be interpreted in this mode.
func (e *Engine) needsHart(in *isa.Inst, mode state.Mode) bool {
	switch op := in.Op; {
	case e.hart.Check(in) != isa.NoRemark:
		return true
	case op.IsAccess() && mode&state.Single != 0:
		return true // A tracer or debugger that is stepping must see the access.
	case op.IsFloat():
		reservedRounding := in.RM > uint8(softfloat.RMM) && in.RM != isa.Dynamic
		return mode&state.FloatReady == 0 || reservedRounding
	default:
		return !op.IsInteger() && !op.IsControl() && !op.IsAccess()
	}
}
