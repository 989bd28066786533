package hart

// This file decides whether an instruction is legal, and calls its meaning.

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/state"
)

// Outcome is how an instruction ended.
type Outcome uint8

// The outcomes. Only a retired instruction has changed anything.
const (
	Retired Outcome = iota
	// Trapped means that the instruction raised the exception that Raised returns.
	// The trap has not been taken yet.
	Trapped
	// Refused means that the listener refused an access, or the simulator failed.
	Refused
)

type customInstruction struct {
	mask, match uint32
	execute     func(raw uint32) (legal bool)
}

// AddInstruction gives a meaning to the illegal encodings that equal match under mask.
func (h *Hart) AddInstruction(mask, match uint32, execute func(raw uint32) (legal bool)) {
	h.custom = append(h.custom, customInstruction{mask, match, execute})
}

// Check says why an instruction is illegal for as long as misa stays as it is.
func (h *Hart) Check(in *isa.Inst) isa.Remark {
	const firstAbsentInE = 16
	absent := func(r isa.Reg) bool { return r >= firstAbsentInE && !r.IsFloat() }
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

// Execute runs the instruction at the PC, and moves on if it retires. It can run
// any instruction, but translated code brings only those that it has no faster
// way to perform.
func (h *Hart) Execute(in *isa.Inst) Outcome {
	h.outcome, h.next = Retired, (h.cpu.PC+in.Size())&h.addressMask
	remark := h.Check(in)
	row := ext.RowOf(in)
	switch {
	case remark != isa.NoRemark:
		h.executeCustom(in, remark)
	case row.UsesFPU:
		h.performWithFPU(row, in)
	default:
		h.perform(row, in)
	}
	// Nothing is known of what such a row writes, so it may have changed frm or mstatus.
	if in.Op == isa.GenericHart {
		h.refreshMode()
	}
	if h.outcome == Retired {
		h.cpu.PC = h.next
	}
	return h.outcome
}

// executeCustom offers an illegal encoding to the embedder's instructions. If none
// of them takes it, the remark explains the exception.
func (h *Hart) executeCustom(in *isa.Inst, remark isa.Remark) {
	for _, c := range h.custom {
		if in.Raw&c.mask != c.match {
			continue
		}
		legal := c.execute(in.Raw)
		if legal {
			return
		}
	}
	h.illegal(in, remark)
}

// perform calls a row's meaning, unless the row's own check forbids that.
func (h *Hart) perform(row *ext.Inst, in *isa.Inst) {
	if row.Check != nil {
		if remark := row.Check(&h.core.State); remark != isa.NoRemark {
			h.illegal(in, remark)
			return
		}
	}
	row.Perform(&h.core, in)
}

// performWithFPU adds the rules that all floating-point instructions share.
func (h *Hart) performWithFPU(row *ext.Inst, in *isa.Inst) {
	c := h.cpu
	if c.Mstatus&state.FS == state.FSOff {
		h.illegal(in, isa.FloatOff)
		return
	}
	if h.core.Rounding(in) > softfloat.RMM {
		h.illegal(in, isa.BadRounding)
		return
	}
	flags := c.Fflags
	h.perform(row, in)
	changed := h.outcome == Retired && (in.Rd.IsFloat() || c.Fflags != flags)
	if changed && c.Mstatus&state.FS != state.FSDirty {
		c.Mstatus |= state.FSDirty
		h.refreshMode()
	}
}

// Float performs a legal floating-point instruction other than a load or store.
// It leaves mstatus.FS and the PC to the caller. rvsim itself does not call it.
func (h *Hart) Float(in *isa.Inst) { h.core.Float(in) }

func (h *Hart) illegal(in *isa.Inst, remark isa.Remark) {
	h.listener.Remark(in, remark)
	var tval uint64
	if h.params.TvalIICode {
		tval = uint64(in.Raw)
	}
	h.raise(Trap{Cause: IllegalInstruction, Value: tval})
}

// raise ends the instruction with an exception.
func (h *Hart) raise(t Trap) { h.outcome, h.trap = Trapped, t }

// Raised returns the exception behind the last outcome that was Trapped.
func (h *Hart) Raised() Trap { return h.trap }

// Skip moves past the instruction that trapped, as if it had retired.
func (h *Hart) Skip() { h.cpu.PC = h.next }
