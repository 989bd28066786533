package semihost

import (
	"maps"
	"slices"
)

// This file tells the C library's stubs from a program's own functions of the
// same names. A stub does nothing but pass its arguments to the host.

// behaviour is what a function did in a dry run.
type behaviour struct {
	*dryRun
	end   ending
	calls []dryCall

	// storedErrno is what the function stored to the variable errno. That store is left out of stores.
	storedErrno value
}

// dryCall is a request to the host, or a call of the dry run's callee.
type dryCall struct {
	number uint64
	args   [3]uint64
}

// These are the host's answers in a dry run.
const (
	dryResult  = 0x5b00_0000
	drySeconds = 0x5c00_0000
	dryBreak   = 0x1000
)

// observe calls the function at addr in a dry run. Reaching callee counts as a
// request to the host.
func (h *Host) observe(addr, callee uint64) *behaviour {
	b := &behaviour{dryRun: newDryRun(h.code, addr)}
	if pointer, ok := h.globalPointer(); ok {
		b.x[gp] = value{bits: pointer}
	}
	b.callee, b.onCall = callee, func() bool { return b.answer(h.callRegister()) }
	b.end = b.run()
	if variable, ok := h.errnoVariable(); ok {
		b.storedErrno = b.stores[variable]
		delete(b.stores, variable)
	}
	return b
}

// answer records a call and lets it succeed.
func (b *behaviour) answer(numberRegister int) (returns bool) {
	call := dryCall{b.x[numberRegister].bits, [3]uint64{b.x[a0].bits, b.x[a1].bits, b.x[a2].bits}}
	b.calls = append(b.calls, call)
	b.x[a0] = value{bits: dryResult}
	switch {
	case b.pc == b.callee:
		// The callee may be _gettimeofday, which stores the seconds through its argument.
		b.memory[call.args[0]] = value{drySeconds, true}
	case call.number == sysBrk:
		b.x[a0].bits = max(call.args[0], dryBreak)
	}
	return call.number != sysExit
}

// passes reports whether the function made one call, with its own first count arguments.
func (b *behaviour) passes(count int) bool {
	own := []uint64{dryRegister(a0), dryRegister(a1), dryRegister(a2)}
	return len(b.calls) == 1 && slices.Equal(b.calls[0].args[:count], own[:count])
}

// makes reports whether the function made just one call, with this number.
func (b *behaviour) makes(number uint64) bool {
	return len(b.calls) == 1 && b.calls[0].number == number
}

func (b *behaviour) returns(result int64) bool { return b.end == endReturn && b.signed(a0) == result }

// isTrivial reports whether the function always takes the same path and stores nothing.
func (b *behaviour) isTrivial() bool { return b.branches == 0 && len(b.stores) == 0 }

// storesOnly reports whether the function changed one variable, to this value.
func (b *behaviour) storesOnly(bits uint64) bool {
	stored := slices.Collect(maps.Values(b.stores))
	return len(stored) == 1 && stored[0].bits == bits
}

// storesOnlyThrough reports whether every store went to the structure that an
// argument register points to.
func (b *behaviour) storesOnlyThrough(register int) bool {
	for addr := range b.stores {
		if addr-dryRegister(register) >= linuxStatSize {
			return false
		}
	}
	return true
}

// isPlaceholder recognises a function that awaits an implementation: an empty
// one, an illegal instruction, or one of libnosys, which fail with ENOSYS.
func (b *behaviour) isPlaceholder() bool {
	empty := b.end == endReturn && b.steps == 1
	return b.isTrivial() && len(b.calls) == 0 && (empty || b.failsWithENOSYS() || b.end == endUnimplemented)
}

func (b *behaviour) failsWithENOSYS() bool {
	return b.returns(-1) && b.storedErrno.bits == uint64(eNOSYS.newlib())
}

// forwards reports whether the function only hands count arguments on, and the result back.
func (b *behaviour) forwards(count int) bool {
	return b.isTrivial() && b.passes(count) && b.returns(dryResult)
}

// stubOf recognises the stub of a system call with count arguments.
func stubOf(number uint64, count int) func(*behaviour) bool {
	return func(b *behaviour) bool { return b.makes(number) && b.forwards(count) }
}

// statStubOf recognises a stub that converts the kernel's struct stat into its second argument.
func statStubOf(number uint64) func(*behaviour) bool {
	return func(b *behaviour) bool {
		return b.makes(number) && b.passes(1) && b.returns(dryResult) && b.branches == 0 && b.storesOnlyThrough(a1)
	}
}

// isExitStub recognises libgloss's _exit, and also the _exit of libnosys, which can only hang or trap.
func isExitStub(b *behaviour) bool {
	return b.isTrivial() && (b.makes(sysExit) && b.passes(1) || b.end == endSelfLoop && len(b.calls) == 0)
}

// isKillStub recognises libgloss's _kill, which only fails with EINVAL.
func isKillStub(b *behaviour) bool {
	return len(b.calls) == 0 && b.branches == 0 && b.returns(-1) && b.storesOnly(uint64(eINVAL))
}

// isGettimeofdayStub recognises a stub that calls gettimeofday, or clock_gettime64 as RV32
// does from newlib 4.2.
func isGettimeofdayStub(b *behaviour) bool {
	converts := b.makes(sysClockGettime64) && b.returns(dryResult) && b.branches == 0 && b.storesOnlyThrough(a0)
	return converts || stubOf(sysGettimeofday, 1)(b)
}

// isFailingTimesStub recognises the _times of newlib 3.0 and before, which asks
// for the time and then returns -1. Later ones work, and are left to run.
func isFailingTimesStub(b *behaviour) bool {
	return len(b.calls) > 0 && b.calls[0].number == sysGettimeofday && b.returns(-1)
}

// isSbrkStub recognises a function that asks brk for the break, moves it by any
// amount, and keeps it in one variable.
func isSbrkStub(b *behaviour) bool {
	asks := func(i int, end uint64) bool { return b.calls[i].number == sysBrk && b.calls[i].args[0] == end }
	return len(b.calls) == 2 && asks(0, 0) && asks(1, dryBreak+dryRegister(a0)) && b.returns(dryBreak) && len(b.stores) == 1
}

// nosysSbrkFrom recognises the _sbrk of libnosys, which starts its one variable
// at end on the first call, and moves it without any limit.
func nosysSbrkFrom(end uint64) func(*behaviour) bool {
	return func(b *behaviour) bool {
		return len(b.calls) == 0 && b.branches == 1 && b.end == endReturn && b.x[a0].bits == end &&
			b.storesOnly(b.wrap(end+dryRegister(a0)))
	}
}

// isTimeWrapper recognises a function that gives the seconds of its callee, _gettimeofday.
func isTimeWrapper(b *behaviour) bool {
	return len(b.calls) == 1 && b.returns(drySeconds) && b.storesOnlyThrough(a0)
}

// isGetcStub recognises a function that only makes the standard call SYS_READC.
func isGetcStub(b *behaviour) bool {
	return b.isTrivial() && b.end == endReturn && len(b.calls) == 1 && b.calls[0].args[0] == opReadC
}

// isSetTLS recognises picolibc's _set_tls, which only moves its argument to tp.
func isSetTLS(b *behaviour) bool {
	return b.isTrivial() && b.end == endReturn && len(b.calls) == 0 && b.x[tp].bits == dryRegister(a0)
}
