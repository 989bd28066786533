package semihost

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/host/sandbox"
)

// These are the proxy kernel's system call numbers. Those below 1024 are Linux's.
const (
	sysUnlinkat       = 35
	sysLinkat         = 37
	sysRenameat       = 38
	sysFaccessat      = 48
	sysOpenat         = 56
	sysClose          = 57
	sysLseek          = 62
	sysRead           = 63
	sysWrite          = 64
	sysFstatat        = 79
	sysFstat          = 80
	sysExit           = 93
	sysExitGroup      = 94
	sysGettimeofday   = 169
	sysBrk            = 214
	sysClockGettime64 = 403
	sysOpen           = 1024
	sysLink           = 1025
	sysUnlink         = 1026
	sysAccess         = 1033
	sysStat           = 1038
	sysLstat          = 1039
)

// CallRegister returns the register that holds a system call's number: a7, or
// t0 under the E ABI and on a processor that has no a7.
func (p *Program) CallRegister(rve bool) int {
	if rve || p.abiE {
		return t0
	}
	return a7
}

func (h *Host) callRegister() int {
	return h.config.Program.CallRegister(h.config.Extensions.Has(ext.E))
}

// Serves reports whether ecall serves the system call with this number.
func Serves(number uint64) bool { return systemCall(number) != nil }

// ecall serves a system call. It leaves an unknown number to trap.
func (h *Host) ecall() bool {
	call := systemCall(h.m.X(h.callRegister()))
	if call == nil {
		return false
	}
	h.serve(func() (int64, error) { return call(h, h.registerArguments()) }, func(result int64, failure errno) {
		// libgloss copies the number to errno untranslated, so it must be in newlib's numbering.
		if own := errno(failure.newlib()); own != failure && h.usesLibgloss() {
			failure = own
		}
		h.m.SetX(a0, systemResult(result, failure))
	})
	return true
}

func systemResult(result int64, failure errno) uint64 {
	if failure != 0 {
		return -uint64(failure)
	}
	return uint64(result)
}

type handler func(*Host, *arguments) (int64, error)

// systemCall returns the handler for a number, or nil.
func systemCall(number uint64) handler {
	switch number {
	case sysOpen:
		return func(h *Host, a *arguments) (int64, error) { return h.open(a, newlibFlags.unlessClearlyOther) }
	case sysOpenat:
		return (*Host).openat
	case sysClose:
		return (*Host).close
	case sysLseek:
		return (*Host).lseek
	case sysRead:
		return (*Host).read
	case sysWrite:
		return (*Host).write
	case sysFstat:
		return func(h *Host, a *arguments) (int64, error) { return h.fstat(a, h.linuxStat) }
	case sysStat:
		return func(h *Host, a *arguments) (int64, error) { return h.stat(a, h.linuxStat, sandbox.Follow) }
	case sysLstat:
		return func(h *Host, a *arguments) (int64, error) { return h.stat(a, h.linuxStat, sandbox.NoFollow) }
	case sysFstatat:
		return withDirectoryFD((*Host).fstatat)
	case sysUnlink:
		return (*Host).unlink
	case sysUnlinkat:
		return withDirectoryFD((*Host).unlink)
	case sysLink:
		return twoPaths((*sandbox.Sandbox).Link, nil)
	case sysLinkat:
		return withDirectoryFD(twoPaths((*sandbox.Sandbox).Link, takeDirectory))
	case sysRenameat:
		return withDirectoryFD(twoPaths((*sandbox.Sandbox).Rename, takeDirectory))
	case sysAccess:
		return (*Host).access
	case sysFaccessat:
		return withDirectoryFD((*Host).access)
	case sysExit, sysExitGroup:
		return (*Host).exit
	case sysGettimeofday:
		return (*Host).gettimeofday
	case sysClockGettime64:
		return (*Host).clockGettime64
	case sysBrk:
		return (*Host).brk
	}
	return nil
}

// These are the values of AT_FDCWD in Linux and in newlib.
const linuxWorkingDirectory, newlibWorkingDirectory = -100, -2

// takeDirectory takes the descriptor of a directory, which must be AT_FDCWD.
func takeDirectory(a *arguments) error {
	fd := a.int()
	if fd != linuxWorkingDirectory && fd != newlibWorkingDirectory {
		return eBADF
	}
	return nil
}

// withDirectoryFD makes a call take the descriptor of a directory before its other arguments.
func withDirectoryFD(call handler) handler {
	return func(h *Host, a *arguments) (int64, error) {
		if err := takeDirectory(a); err != nil {
			return 0, err
		}
		return call(h, a)
	}
}

// openat expects the flags of the library whose AT_FDCWD it is given.
func (h *Host) openat(a *arguments) (int64, error) {
	flags := linuxFlags
	if int32(a.values[0]) == newlibWorkingDirectory {
		flags = newlibFlags
	}
	if err := takeDirectory(a); err != nil {
		return 0, err
	}
	return h.open(a, flags.unlessClearlyOther)
}

func (h *Host) fstatat(a *arguments) (int64, error) {
	// AT_SYMLINK_NOFOLLOW is 0x100 in Linux and 0x2 in newlib.
	const symlinkNoFollow = 0x100 | 0x2
	// The flags follow the name and the pointer to the result.
	flags := a.values[2]
	if a.countedPaths {
		flags = a.values[3]
	}
	return h.stat(a, h.linuxStat, flags&symlinkNoFollow == 0)
}

// clockGettime64 serves the call with which recent RV32 newlib asks for the time.
func (h *Host) clockGettime64(a *arguments) (int64, error) {
	// The clock's ID is skipped, because every clock shows simulated time.
	a.int()
	now := h.m.Microseconds()
	return 0, a.store(8, now/microsPerSecond, now%microsPerSecond*1000)
}
