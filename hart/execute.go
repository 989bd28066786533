package hart

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// Outcome is how an instruction ended.
type Outcome uint8

// The outcomes. Only a retired instruction has changed anything.
const (
	Retired Outcome = iota
	Trapped         // Raised says with what; the trap has not been taken
	Refused         // by the listener, or because the simulator failed
)

type customInstruction struct {
	mask, match uint32
	execute     func(raw uint32) (legal bool)
}

// AddInstruction gives a meaning to the illegal encodings that equal match under mask.
func (h *Hart) AddInstruction(mask, match uint32, execute func(raw uint32) (legal bool)) {
	h.custom = append(h.custom, customInstruction{mask, match, execute})
}

// Check says why misa makes an instruction illegal, if it does.
func (h *Hart) Check(in *isa.Inst) isa.Remark {
	const upperHalf = 16
	absent := func(r isa.Reg) bool { return r >= upperHalf && !r.IsFloat() }
	switch misa := h.cpu.Misa; {
	case in.Op == isa.Illegal:
		return isa.Undecoded
	case in.Needs&^misa != 0:
		return isa.ExtensionOff
	case misa.Has(param.E) && (absent(in.Rd) || absent(in.Rs1) || absent(in.Rs2)):
		return isa.RegisterAbsent
	}
	return isa.NoRemark
}

// Execute runs the instruction at the PC, and moves on if it retires. Integer
// arithmetic and control flow belong to the translator: it brings them here
// only when they are illegal, or jump to a misaligned address.
func (h *Hart) Execute(in *isa.Inst) Outcome {
	h.next = (h.cpu.PC + in.Size()) & h.addressMask
	outcome := h.execute(in)
	if outcome == Retired {
		h.cpu.PC = h.next
	}
	return outcome
}

func (h *Hart) execute(in *isa.Inst) Outcome {
	if remark := h.Check(in); remark != isa.NoRemark {
		for _, c := range h.custom {
			if in.Raw&c.mask == c.match && c.execute(in.Raw) {
				return Retired
			}
		}
		return h.illegal(in, remark)
	}
	switch op := in.Op; {
	case op.IsFloat():
		return h.executeFloat(in)
	case op.IsAccess():
		return h.access(in)
	case op.IsCSR():
		return h.executeCSR(in)
	case op.IsAtomic():
		return h.atomic(in)
	case op == isa.Jalr:
		return h.raise(InstructionMisaligned, h.address(in)&^1)
	case op.IsControl():
		return h.raise(InstructionMisaligned, (h.cpu.PC+uint64(in.Imm))&h.addressMask)
	case op == isa.Ecall:
		return h.raise(EcallFromU+Cause(h.mode()), 0)
	case op == isa.Ebreak:
		return h.raise(Breakpoint, h.cpu.PC)
	}
	return h.executePrivileged(in)
}

func (h *Hart) executePrivileged(in *isa.Inst) Outcome {
	// Each needs a mode, and below machine mode a bit of mstatus may trap it.
	needs, trapBit := csr.Supervisor, uint64(0)
	switch in.Op {
	case isa.Mret:
		needs = csr.Machine
	case isa.Sret:
		trapBit = state.TSR
	case isa.Uret:
		needs = csr.User
	case isa.SfenceVma:
		trapBit = state.TVM
	case isa.Wfi:
		if trapBit = state.TW; h.cpu.Misa.Has(param.N) {
			needs = csr.User
		}
	}
	switch {
	case h.mode() < needs:
		return h.illegal(in, isa.WrongMode)
	case h.mode() < csr.Machine && h.cpu.Mstatus&trapBit != 0:
		return h.illegal(in, isa.TrappedByStatus)
	case in.Op == isa.Wfi:
		h.waiting = !h.params.WFIIsNop
	case in.Op == isa.SfenceVma:
		va, asid := h.Get(in.Rs1), h.Get(in.Rs2)
		h.mmu.Fence(unlessZero(in.Rs1, &va), unlessZero(in.Rs2, &asid))
	default:
		h.returnFrom(needs)
	}
	return Retired
}

func unlessZero(r isa.Reg, v *uint64) *uint64 {
	if r == isa.Zero {
		return nil
	}
	return v
}

func (h *Hart) illegal(in *isa.Inst, remark isa.Remark) Outcome {
	h.listener.Remark(in, remark)
	if h.params.TvalIICode {
		return h.raise(IllegalInstruction, uint64(in.Raw))
	}
	return h.raise(IllegalInstruction, 0)
}
