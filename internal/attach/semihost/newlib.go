package semihost

import "github.com/rvsim-project/rvsim/internal/host/sandbox"

// newlibState returns the address of the pointer to struct _reent. Only a newlib program
// has that pointer.
func (h *Host) newlibState() (reent uint64, ok bool) {
	if reent, ok := h.m.Symbol("_impure_ptr"); ok {
		return reent, true
	}
	return h.m.Symbol("_global_impure_ptr")
}

// newlibFunction is one of the functions that riscvOVPsim replaces.
type newlibFunction struct {
	// name is that of the wrapper. The stub's name has an underscore before it.
	name      string
	call      handler
	isStub    func(*behaviour) bool
	arguments int
}

var newlibFunctions = [...]newlibFunction{
	{"open", func(h *Host, a *arguments) (int64, error) { return h.open(a, newlibFlags.only) }, stubOf(sysOpen, 3), 3},
	{"close", (*Host).close, stubOf(sysClose, 1), 1},
	{"read", (*Host).read, stubOf(sysRead, 3), 3},
	{"write", (*Host).write, stubOf(sysWrite, 3), 3},
	{"lseek", (*Host).lseek, stubOf(sysLseek, 3), 3},
	{"fstat", func(h *Host, a *arguments) (int64, error) { return h.fstat(a, h.newlibStat) }, statStubOf(sysFstat), 2},
	{"stat", func(h *Host, a *arguments) (int64, error) { return h.stat(a, h.newlibStat, sandbox.Follow) }, statStubOf(sysStat), 2},
	{"lstat", func(h *Host, a *arguments) (int64, error) { return h.stat(a, h.newlibStat, sandbox.NoFollow) }, statStubOf(sysLstat), 2},
	{"unlink", (*Host).unlink, stubOf(sysUnlink, 1), 1},
	{"times", (*Host).times, isFailingTimesStub, 1},
	{"gettimeofday", (*Host).gettimeofday, isGettimeofdayStub, 1},
	{"sbrk", (*Host).sbrk, isSbrkStub, 1},
}

// interceptNewlib replaces newlib's system call stubs, and the wrappers around
// them, as riscvOVPsim does. Running them would change instruction counts.
func (h *Host) interceptNewlib() {
	reent, ok := h.newlibState()
	r := &replacer{h: h, reent: reent, replaced: map[uint64]bool{}}
	if !ok {
		r.replaceStrippedKill()
		return
	}
	for _, f := range newlibFunctions {
		r.replaceFunction(f)
	}
	if end, ok := h.m.Symbol("end"); ok && r.sawNosys {
		r.replaceFunction(newlibFunction{"sbrk", (*Host).sbrk, nosysSbrkFrom(end), 1})
	}
	r.replaceStub("_time", (*Host).time, (*behaviour).isPlaceholder)
	r.replaceWrapper("time", "_gettimeofday", (*Host).time, isTimeWrapper)
	// If the program has an _exit of its own, abort must reach it, so _kill stays too.
	replacedExit := r.replaceStub("_exit", (*Host).exit, isExitStub)
	if replacedExit {
		r.replaceFunction(newlibFunction{"kill", (*Host).kill, isKillStub, 2})
	}
}

// replacer intercepts the functions whose code shows that they are newlib's.
type replacer struct {
	h        *Host
	reent    uint64
	replaced map[uint64]bool
	// sawNosys means that a stub came from libnosys.
	sawNosys bool
}

func (r *replacer) replaceFunction(f newlibFunction) {
	r.replaceStub("_"+f.name, f.call, f.isStub)
	r.replaceWrapper(f.name, "_"+f.name, f.call, func(b *behaviour) bool { return b.forwards(f.arguments) })
}

func (r *replacer) replaceStub(name string, call handler, isStub func(*behaviour) bool) (replaced bool) {
	addr, ok := r.h.m.Symbol(name)
	if !ok {
		return false
	}
	b := r.h.observe(addr, noCallee)
	r.sawNosys = r.sawNosys || b.failsWithENOSYS()
	if isStub(b) || b.isPlaceholder() {
		r.replace(addr, call)
	}
	return r.replaced[addr]
}

// replaceWrapper replaces a function that only calls a replaced stub.
func (r *replacer) replaceWrapper(name, stub string, call handler, isWrapper func(*behaviour) bool) {
	addr, hasWrapper := r.h.m.Symbol(name)
	callee, hasStub := r.h.m.Symbol(stub)
	if hasWrapper && hasStub && r.replaced[callee] && isWrapper(r.h.observe(addr, callee)) {
		r.replace(addr, call)
	}
}

// replaceStrippedKill replaces _kill in a stripped program. It is the only stub that makes
// no system call, so stripping would otherwise change what it does.
func (r *replacer) replaceStrippedKill() {
	if !r.h.hasLibglossStart() {
		return
	}
	if addr, ok := r.h.findKill(); ok {
		// kill never fails, so it does not need the address of errno.
		r.replace(addr, (*Host).kill)
	}
}

func (r *replacer) replace(addr uint64, call handler) {
	// Two names may be aliases of one function.
	if !r.replaced[addr] {
		r.replaced[addr] = true
		r.h.m.Intercept(addr, func() { r.h.serveNewlib(call, r.reent) })
	}
}

// serveNewlib runs one replaced function. reent is the address of the pointer
// to newlib's struct _reent, whose first field is errno.
func (h *Host) serveNewlib(call handler, reent uint64) {
	h.serve(func() (int64, error) { return call(h, h.registerArguments()) }, func(result int64, failure errno) {
		if failure != 0 {
			result = -1
			h.setErrno(reent, failure)
		}
		h.m.SetX(a0, uint64(result))
	})
}

func (h *Host) setErrno(reent uint64, e errno) {
	addr, ok := h.errnoVariable()
	if pointer, err := h.virtual.readInts(reent, h.virtual.wordSize(), 1); err == nil && pointer[0] != 0 {
		addr, ok = pointer[0], true
	}
	if ok {
		// The call has failed already, so a second failure is not reported.
		_ = h.virtual.writeInts(addr, 4, uint64(e.newlib()))
	}
}

// ownPID is what libgloss's getpid returns.
const ownPID = 1

// kill ends the run when the guest signals itself, as abort does, with the
// status that a shell would report. Any other call succeeds, as in riscvOVPsim.
func (h *Host) kill(a *arguments) (int64, error) {
	const signalled = 128
	pid, signal := a.int(), a.int()
	if pid != ownPID || signal <= 0 || signal >= signalled {
		return 0, nil
	}
	h.warnOnce("HOST_KILL", "The program ended itself with signal %d; abort and a failed assert send 6", signal)
	return 0, exit(signalled + signal)
}

func (h *Host) time(a *arguments) (int64, error) {
	seconds := h.m.Microseconds() / microsPerSecond
	if a.mem.xlen == 32 {
		// If time_t has 64 bits, a1 returns its high half.
		h.m.SetX(a1, seconds>>32)
	}
	return int64(seconds), a.store(h.timeSize(), seconds)
}

// times counts microseconds, as newlib's CLOCKS_PER_SEC is a million on RISC-V.
func (h *Host) times(a *arguments) (int64, error) {
	ticks := h.m.Microseconds()
	return int64(ticks), a.store(a.mem.wordSize(), ticks, 0, 0, 0)
}
