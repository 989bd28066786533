package semihost

// arguments yields a request's arguments in order.
type arguments struct {
	// mem is the address space of the arguments that are pointers.
	mem    memory
	values []uint64

	// countedPaths means that a length follows each file name's address.
	countedPaths bool
}

// registerArguments returns the arguments of a function call or an ecall.
func (h *Host) registerArguments() *arguments {
	// RV32E has a0 to a5 too.
	values := make([]uint64, 6)
	for i := range values {
		values[i] = h.m.X(a0 + i)
	}
	return &arguments{mem: h.virtual, values: values}
}

// word takes a pointer or an unsigned long.
func (a *arguments) word() uint64 {
	v := a.values[0]
	a.values = a.values[1:]
	return v & a.mem.top()
}

func (a *arguments) long() int64 { return a.mem.signed(a.word()) }
func (a *arguments) int() int    { return int(int32(a.word())) }

// buffer takes an address and a length.
func (a *arguments) buffer() buffer { return buffer{a.mem, a.word(), a.word()} }

func (a *arguments) path() (string, error) {
	addr, size := a.word(), uint64(maxPath)
	if a.countedPaths {
		size = a.word()
	}
	return a.mem.path(addr, size)
}

// store takes a pointer and, unless it is null, writes integers of size bytes there.
func (a *arguments) store(size int, values ...uint64) error {
	addr := a.word()
	if addr == 0 {
		return nil
	}
	return a.mem.writeInts(addr, size, values...)
}
