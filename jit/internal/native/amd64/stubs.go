package amd64

// This file emits the code that all regions share, at the start of the arena.

import (
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
)

// stubs holds the offset of each stub in the arena.
type stubs struct {
	// miss takes the LookupMissed exit, for the guest address in rax.
	miss int
	// exit returns to Go. It expects an exit's ID on the stack.
	exit int
	// enter is called from Go, and jumps to scratch.target.
	enter int
	// lookup jumps to the code for the guest address in rax.
	lookup int
	// stackBottom is the return address that lies under all others. It looks up
	// the guest's return address, and puts itself back on the stack.
	stackBottom int
}

func emitStubs(a *x86.Assembler) (s stubs) {
	s.miss = a.Len()
	a.PushImm(native.MissID)
	s.exit = a.Len()
	a.Pop(atExitID)
	eachGeneral(a.Store)
	a.Store(8, atStackPointer, x86.RSP)
	a.Mov(8, x86.RSP, atGoStackPointer)
	switchFloatState(a, x86.VMOVSSStore, func() {
		a.Stmxcsr(atMXCSR)
		a.Ldmxcsr(atGoMXCSR)
	})
	a.Ret()

	s.enter = a.Len()
	a.Store(8, atGoStackPointer, x86.RSP)
	a.Mov(8, x86.RSP, atStackPointer)
	switchFloatState(a, x86.VMOVSS, func() { a.Ldmxcsr(atMXCSR) })
	eachGeneral(func(size int, image x86.Operand, r x86.Reg) { a.Mov(size, r, image) })
	a.JmpTo(atTarget)

	a.Align(native.CodeAlignment)
	s.lookup = a.Len()
	lookup := a.Here()
	findCode(a)
	a.JmpTo(x86.R(rdx))

	s.stackBottom = a.Len()
	bottom := a.Here()
	a.Call(lookup)
	a.Jmp(bottom)
	return s
}

// eachGeneral calls move for each general register that must survive an exit.
func eachGeneral(move func(size int, image x86.Operand, r x86.Reg)) {
	for _, r := range append([]x86.Reg{rax, rdx, budgetReg}, hostRegs[:generalRegs]...) {
		move(8, atGeneral.Plus(8*int32(r)), r)
	}
}

// switchFloatState moves the xmm registers to or from their images, and lets
// switchMXCSR emit its part. All that is skipped in a mode that cannot use them.
func switchFloatState(a *x86.Assembler, move x86.Vector, switchMXCSR func()) {
	done := a.NewLabel()
	a.TestImm(4, atMode, int32(state.FloatReady))
	a.Jcc(x86.Equal, done)
	for _, r := range hostRegs[generalRegs:] {
		a.V(move.Format(8), r, 0, atXMM.Plus(8*int32(r)))
	}
	switchMXCSR()
	a.Bind(done)
}

// findCode looks up the guest address in rax in the jump table, and puts a host
// address in rdx. The code there checks whether it is really for that guest address.
func findCode(a *x86.Assembler) {
	a.Mov(4, rdx, x86.R(rax))
	a.OpImm(x86.AND, 4, x86.R(rdx), 2*(native.JumpSlots-1))
	a.Mov(4, rdx, x86.Indexed(flatReg, rdx, 2, jumpsOffset))
	a.Op(x86.ADD, 8, rdx, atArena)
}
