package sim

import (
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// A hookList may be changed by the hooks that it is calling.
type hookList[T any] struct{ entries []*T }

func (l *hookList[T]) all() []*T { return l.entries }

// add appends a hook, and calls changed, if any, then and on its removal.
func (l *hookList[T]) add(hook T, changed func()) (remove func()) {
	if changed == nil {
		changed = func() {}
	}
	l.entries = append(slices.Clip(l.entries), &hook)
	changed()
	return func() {
		if i := slices.Index(l.entries, &hook); i >= 0 {
			l.entries = slices.Delete(slices.Clone(l.entries), i, i+1)
			changed()
		}
	}
}

// An owner is who added a hook or a timer. It decides whether that can be what a
// guest in a loop of traps is waiting for.
type owner uint8

const (
	ownedByMachine owner = iota // the machine or its board, whose effects are known
	ownedByHost                 // semihosting or the signature
	ownedByCaller
)

// mayAct reports whether an owner's hooks and timers may change what the guest sees, other
// than by the board's interrupts.
func (m *Machine) mayAct(o owner) bool {
	return o == ownedByHost || o == ownedByCaller && !m.ignoresHooks
}

func (m *Machine) noteHookCall(o owner) {
	if m.mayAct(o) {
		m.noteOutsideEffect()
	}
}

type addressHook struct {
	f         func()
	owner     owner
	intercept bool
	// calledFor is the number of the instruction that it last preceded, so that
	// a run that it paused can go on.
	calledFor uint64
}

// OnReach calls f before the instruction at a virtual address. If f stops the
// run or moves the PC, that instruction does not run. Other code loses no speed.
func (m *Machine) OnReach(addr uint64, f func()) (remove func()) {
	return m.hookAddress(addr, addressHook{f: f, owner: m.hookOwner})
}

// Intercept replaces the guest function at a virtual address. The call counts as
// one instruction and returns to ra, unless f has moved the PC.
func (m *Machine) Intercept(addr uint64, f func()) (remove func()) {
	return m.hookAddress(addr, addressHook{f: f, intercept: true})
}

// IsIntercepted reports whether the function at a virtual address is replaced,
// by Intercept or by semihosting.
func (m *Machine) IsIntercepted(addr uint64) bool {
	list := m.addressHooks[addr]
	return list != nil && slices.ContainsFunc(list.all(), func(hook *addressHook) bool { return hook.intercept })
}

func (m *Machine) hookAddress(addr uint64, hook addressHook) (remove func()) {
	list := m.addressHooks[addr]
	if list == nil {
		list = &hookList[addressHook]{}
		m.addressHooks[addr] = list
	}
	return list.add(hook, func() {
		hooked := len(list.all()) > 0
		if !hooked {
			delete(m.addressHooks, addr)
		}
		if !m.closed {
			m.engine.SetHook(addr, hooked)
		}
	})
}

// reach calls the hooks at pc, and reports whether its instruction is to run.
func (m *Machine) reach(pc uint64, in *isa.Inst) bool {
	var intercept func()
	for _, hook := range m.addressHooks[pc].all() {
		if hook.intercept {
			intercept = hook.f
		} else if hook.calledFor != m.cpu.Executed+1 {
			hook.calledFor = m.cpu.Executed + 1
			m.noteHookCall(hook.owner)
			hook.f()
			if m.stop.Reason != running || m.cpu.PC != pc {
				return false
			}
		}
	}
	if intercept == nil {
		return true
	}
	m.noteOutsideEffect()
	m.beginRecord(in, true)
	m.abandoned = false
	if intercept(); !m.abandoned {
		m.engine.Count(pc)
		if m.cpu.PC == pc {
			m.hart.SetPC(m.hart.Get(isa.RA))
		}
	}
	return false
}

// OnTrap offers f every exception before it is taken. If f has handled it, the
// instruction retires and the guest goes on with the next.
func (m *Machine) OnTrap(f func(hart.Trap) (handled bool)) (remove func()) {
	if m.hookOwner != ownedByCaller { // these have an effect only on traps that they handle
		return m.trapHooks.add(f, nil)
	}
	return m.trapHooks.add(func(t hart.Trap) bool {
		m.noteHookCall(ownedByCaller)
		return f(t)
	}, nil)
}

// OnInterrupt calls f after each interrupt is taken, before the handler's first
// instruction.
func (m *Machine) OnInterrupt(f func()) (remove func()) {
	return m.interruptHooks.add(func() {
		m.noteHookCall(ownedByCaller)
		f()
	}, nil)
}

// OnReset calls f after each Reset.
func (m *Machine) OnReset(f func()) (remove func()) { return m.resetHooks.add(f, nil) }

// AddInstruction gives a meaning to the otherwise illegal encodings whose bits
// under mask equal match. If execute reports one as not legal, it traps after
// all. The code around it still runs natively.
func (m *Machine) AddInstruction(mask, match uint32, execute func(raw uint32) (legal bool)) {
	m.hart.AddInstruction(mask, match, func(raw uint32) bool {
		m.noteOutsideEffect()
		m.inCustom = true
		defer func() { m.inCustom = false }()
		return execute(raw)
	})
}

// AddCSR adds a CSR, or replaces a standard one. Its number decides, as usual,
// who may read and write it. A nil write ignores writes.
func (m *Machine) AddCSR(n csr.Number, read func() uint64, write func(uint64)) {
	m.hart.CSRs().Add(n, read, write)
	if m.hookOwner == ownedByCaller {
		m.callerCSRs = append(m.callerCSRs, n)
	}
	if !m.closed {
		m.engine.Flush()
	}
}
