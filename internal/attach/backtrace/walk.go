package backtrace

import (
	"encoding/binary"
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// A rule says how to get from the registers at one instruction to those of its caller.
type rule struct {
	// The canonical frame address, which is the caller's sp, is base plus offset.
	base   isa.Reg
	offset int64

	// link is the register that holds the return address, unless that is saved in the frame.
	link   isa.Reg
	ra, fp slot
}

// A slot is where a register is saved, as an offset from the canonical frame address.
type slot struct {
	saved  bool
	offset int64
}

// atEntry is the rule at the first instruction of a function.
var atEntry = rule{base: isa.SP, link: isa.RA}

type walker struct {
	m        Machine
	programs []*Program
	// rules caches the rule at each address, or nil where there is none.
	rules map[uint64]*rule
	// returns caches whether each address follows a call.
	returns map[uint64]bool
	word    [8]byte
}

func newWalker(m Machine, programs []*Program) *walker {
	return &walker{m: m, programs: programs, rules: map[uint64]*rule{}, returns: map[uint64]bool{}}
}

func (w *walker) programAt(pc uint64) *Program {
	for _, p := range slices.Backward(w.programs) {
		if p.holds(pc) {
			return p
		}
	}
	return nil
}

// caller returns the registers of the frame above r. Only the innermost frame
// still has its return address in a register.
func (w *walker) caller(r Registers, innermost bool) (up Registers, ok bool) {
	lookup := r.PC
	if !innermost {
		lookup--
	}
	rule := w.ruleAt(lookup)
	if rule == nil || !rule.ra.saved && !innermost && r.RA == 0 {
		return up, false
	}
	up = Registers{SP: w.wrap(register(r, rule.base) + uint64(rule.offset))}
	up.PC = w.restore(rule.ra, up.SP, register(r, rule.link))
	up.FP = w.restore(rule.fp, up.SP, r.FP)
	if rule.link != isa.RA {
		// A routine that saves registers is called through t0, and leaves ra alone.
		up.RA = r.RA
	}
	// The caller's frame must lie higher, except that a function which has not saved ra
	// may have no frame. On RV32 the stack may start at 0 and wrap.
	rises := up.SP > r.SP || up.SP == 0 && r.SP != 0 || up.SP == r.SP && !rule.ra.saved
	return up, rises && w.followsCall(up.PC)
}

func register(r Registers, n isa.Reg) uint64 {
	switch n {
	case isa.RA:
		return r.RA
	case isa.SP:
		return r.SP
	case isa.T0:
		return r.T0
	case isa.FP:
		return r.FP
	}
	return 0
}

func (w *walker) wrap(addr uint64) uint64 { return addr & (^uint64(0) >> (64 - w.m.XLEN())) }

// restore returns the caller's value of a register, or 0 if its slot cannot be read.
func (w *walker) restore(s slot, frame, current uint64) uint64 {
	if !s.saved {
		return current
	}
	w.word = [8]byte{}
	if w.m.ReadMemory(w.wrap(frame+uint64(s.offset)), w.word[:w.m.XLEN()/8]) != nil {
		return 0
	}
	return binary.LittleEndian.Uint64(w.word[:])
}

func (w *walker) ruleAt(pc uint64) *rule {
	r, known := w.rules[pc]
	if known {
		return r
	}
	// A PC outside all code is taken to come from a call through a bad pointer.
	r = &atEntry
	if p := w.programAt(pc); p != nil && p.isCode(pc) {
		r = p.ruleAt(pc)
	}
	w.rules[pc] = r
	return r
}

// followsCall reports whether pc could be a return address.
func (w *walker) followsCall(pc uint64) bool {
	follows, known := w.returns[pc]
	if known {
		return follows
	}
	p := w.programAt(pc - 1)
	follows = p != nil && slices.ContainsFunc([]uint64{2, 4}, func(size uint64) bool {
		in := p.instructionAt(pc - size)
		return in.Size() == size && (in.Op == isa.Jal || in.Op == isa.Jalr) && in.Rd != isa.Zero
	})
	w.returns[pc] = follows
	return follows
}
