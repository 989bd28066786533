package semihost

// newlibState returns the address of the pointer to struct _reent, by which a
// newlib program is known.
func (h *Host) newlibState() (reent uint64, ok bool) {
	if reent, ok = h.m.Symbol("_impure_ptr"); ok {
		return reent, true
	}
	return h.m.Symbol("_global_impure_ptr")
}

// interceptNewlib replaces newlib's system call stubs, as riscvOVPsim does.
// Running the stubs and serving their ecalls would change instruction counts.
func (h *Host) interceptNewlib() {
	reent, ok := h.newlibState()
	if !ok {
		return
	}
	replaced := map[uint64]bool{} // two names may be aliases
	replace := func(name string, call func(*arguments) (int64, error)) {
		if addr, ok := h.m.Symbol(name); ok && !replaced[addr] {
			replaced[addr] = true
			h.m.Intercept(addr, func() { h.serveNewlib(call, reent) })
		}
	}
	replace("_exit", h.exit)
	for _, f := range [...]struct {
		name string
		call func(*arguments) (int64, error)
	}{
		{"open", func(a *arguments) (int64, error) { return h.open(a, func(int) openFlags { return newlibFlags }) }},
		{"close", h.close},
		{"read", h.read},
		{"write", h.write},
		{"lseek", h.lseek},
		{"fstat", func(a *arguments) (int64, error) { return h.fstat(a, newlibStat) }},
		{"stat", func(a *arguments) (int64, error) { return h.stat(a, newlibStat, follow) }},
		{"lstat", func(a *arguments) (int64, error) { return h.stat(a, newlibStat, noFollow) }},
		{"unlink", h.unlink},
		{"kill", h.kill},
		{"time", h.time},
		{"times", h.times},
		{"gettimeofday", h.gettimeofday},
		{"sbrk", h.sbrk},
	} {
		replace("_"+f.name, f.call)
		replace(f.name, f.call)
	}
}

// serveNewlib runs one replaced function. reent is the address of the pointer
// to newlib's struct _reent, whose first field is errno.
func (h *Host) serveNewlib(call func(*arguments) (int64, error), reent uint64) {
	h.serve(func() (int64, error) { return call(h.registerArguments()) }, func(result int64, failure errno) {
		if failure != 0 {
			result = -1
			h.setErrno(reent, failure)
		}
		h.m.SetX(a0, uint64(result))
	})
}

func (h *Host) setErrno(reent uint64, e errno) {
	addr, ok := h.m.Symbol("errno")
	if pointer, err := h.virtual.readInts(reent, h.virtual.wordSize(), 1); err == nil && pointer[0] != 0 {
		addr, ok = pointer[0], true
	}
	if ok {
		_ = h.virtual.writeInts(addr, 4, uint64(e.newlib())) // the call has failed already
	}
}

// kill ends the run when the guest signals itself, as abort does, with the
// status that a shell would report.
func (h *Host) kill(a *arguments) (int64, error) {
	const ownPID, signalled = 1, 128
	if pid, signal := a.int(), a.int(); pid == ownPID {
		return 0, exit(signalled + signal%signalled)
	}
	return 0, nil
}

func (h *Host) time(a *arguments) (int64, error) {
	seconds := h.m.Microseconds() / microsPerSecond
	if a.mem.xlen == 32 {
		h.m.SetX(a1, 0) // the high half, should time_t have 64 bits
	}
	return int64(seconds), a.store(a.mem.wordSize(), seconds)
}

func (h *Host) times(a *arguments) (int64, error) {
	ticks := uint32(h.m.Instructions())
	return int64(ticks), a.store(4, uint64(ticks), 0, 0, 0)
}
