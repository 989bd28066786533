package sim

import (
	"slices"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// An addressHook is a hook of OnReach or, if intercept is set, of Intercept.
type addressHook struct {
	f         func()
	owner     owner
	intercept bool
	// calledFor is the number of the instruction before which the hook was last called. If the
	// hook paused the run, the next Run does not call it again for that instruction.
	calledFor uint64
}

// OnReach calls f before each execution of the instruction at a virtual address. If f stops
// the run or moves the PC, that instruction does not run. Code elsewhere keeps its speed.
//
// Like the other methods that add a hook, OnReach returns a function that removes it.
func (m *Machine) OnReach(addr uint64, f func()) (remove func()) {
	return m.hookAddress(addr, addressHook{f: f, owner: m.hookOwner})
}

// Intercept calls f in place of the guest function at a virtual address. The call counts as
// one instruction, and returns to ra unless f has moved the PC.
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
	intercept()
	if !m.abandoned {
		m.engine.Count(pc)
		if m.cpu.PC == pc {
			m.hart.SetPC(m.hart.Get(isa.RA))
		}
	}
	return false
}

// OnTrap calls f for every exception, before it is taken. If f returns true, the instruction
// retires and the guest goes on with the next one. Otherwise the exception goes to the next
// hook, and in the end to the guest. Interrupts do not call f.
func (m *Machine) OnTrap(f func(hart.Trap) (handled bool)) (remove func()) {
	if m.hookOwner != ownedByCaller {
		// rvsim's own hooks affect the guest only when they handle a trap, which
		// noteHostCall covers.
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

// OnReset calls f after each [Machine.Reset].
func (m *Machine) OnReset(f func()) (remove func()) { return m.resetHooks.add(f, nil) }

// OnStore calls f after each guest store that touches any of the size bytes of RAM at a
// physical address. It gives f the address, size and value of the store.
func (m *Machine) OnStore(pa, size uint64, f func(pa uint64, size int, value uint64)) (remove func()) {
	m.yield()
	return m.mem.Watch(pa, size, f)
}
