package native

// This file has the code that all regions share, at the start of the arena.

import (
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
)

// stubs holds arena offsets.
type stubs struct {
	miss   int // no code is known for the address in value
	exit   int // to Go, with an exit's ID on the stack
	enter  int // from Go
	lookup int // jumps to the guest address in value
	bottom int // is the return address under all others
}

func emitStubs(a *x86.Assembler) (s stubs) {
	s.miss = a.Len()
	a.PushImm(missID)
	s.exit = a.Len()
	a.Pop(atExit)
	eachSaved(a.Store)
	a.Store(8, atSP, x86.RSP)
	a.Mov(8, x86.RSP, atHostSP)
	ifFloat(a, x86.VMOVSSStore, func() {
		a.Stmxcsr(atMXCSR)
		a.Ldmxcsr(atGoMXCSR)
	})
	a.Ret()

	s.enter = a.Len()
	a.Store(8, atHostSP, x86.RSP)
	a.Mov(8, x86.RSP, atSP)
	ifFloat(a, x86.VMOVSS, func() { a.Ldmxcsr(atMXCSR) })
	eachSaved(func(size int, at x86.Operand, r x86.Reg) { a.Mov(size, r, at) })
	a.JmpTo(atTarget)

	a.Align(codeAlignment)
	s.lookup = a.Len()
	lookup := a.Here()
	findCode(a)
	a.JmpTo(x86.R(address))

	s.bottom = a.Len()
	bottom := a.Here()
	a.Call(lookup)
	a.Jmp(bottom)
	return s
}

func eachSaved(move func(size int, at x86.Operand, r x86.Reg)) {
	for _, r := range append([]x86.Reg{value, address, budget}, homes[:integerHomes]...) {
		move(8, atX.Plus(8*int32(r)), r)
	}
}

// ifFloat moves the xmm registers and MXCSR, in a mode that can use them.
func ifFloat(a *x86.Assembler, move x86.Vector, control func()) {
	done := a.NewLabel()
	a.TestImm(4, atMode, int32(state.FloatReady))
	a.Jcc(x86.Equal, done)
	for _, r := range homes[integerHomes:] {
		a.V(move.Format(8), r, 0, atF.Plus(8*int32(r)))
	}
	control()
	a.Bind(done)
}

// findCode puts in address the code that may be for the guest address in value.
// That code checks.
func findCode(a *x86.Assembler) {
	a.Mov(4, address, x86.R(value))
	a.OpImm(x86.AND, 4, x86.R(address), 2*(jumpSlots-1))
	a.Mov(4, address, x86.Indexed(window, address, 2, jumpsOffset))
	a.Op(x86.ADD, 8, address, atArena)
}
