package semihost

import "github.com/rvsim-project/rvsim/internal/host/sandbox"

// standardSequence marks a call of standard RISC-V semihosting, whose
// operations are Arm's.
const standardSequence = "\x13\x10\xf0\x01" + // slli x0,x0,0x1f
	"\x73\x00\x10\x00" + // ebreak
	"\x13\x50\x70\x40" // srai x0,x0,7

// These are the numbers of the operations. The standard calls them SYS_OPEN, SYS_CLOSE and so on.
const (
	opOpen         = 0x01
	opClose        = 0x02
	opWriteC       = 0x03
	opWrite0       = 0x04
	opWrite        = 0x05
	opRead         = 0x06
	opReadC        = 0x07
	opIsError      = 0x08
	opIsTTY        = 0x09
	opSeek         = 0x0a
	opFlen         = 0x0c
	opTmpnam       = 0x0d
	opRemove       = 0x0e
	opRename       = 0x0f
	opClock        = 0x10
	opTime         = 0x11
	opSystem       = 0x12
	opErrno        = 0x13
	opGetCmdline   = 0x15
	opHeapInfo     = 0x16
	opExit         = 0x18
	opExitExtended = 0x20
	opElapsed      = 0x30
	opTickFreq     = 0x31
)

// IsOutput reports whether a standard operation only writes, and so tells the guest
// nothing of the outside world.
func IsOutput(operation uint64) bool {
	return operation == opWriteC || operation == opWrite0 || operation == opWrite
}

// operation is one of the standard's calls.
type operation struct {
	// words is the size of the block of arguments that a1 points to. If it is 0, a1 itself
	// is the argument.
	words int
	call  handler
}

func standardOperation(number uint64, xlen int) operation {
	switch number {
	case opOpen:
		return operation{3, (*Host).openMode}
	case opClose:
		return operation{1, (*Host).close}
	case opWriteC:
		return operation{0, (*Host).writeCharacter}
	case opWrite0:
		return operation{0, (*Host).writeString}
	case opWrite:
		return operation{3, countingUntransferred((*Host).write)}
	case opRead:
		return operation{3, countingUntransferred((*Host).read)}
	case opReadC:
		return operation{0, (*Host).readCharacter}
	case opIsError:
		return operation{1, func(_ *Host, a *arguments) (int64, error) { return boolToInt(a.long() < 0), nil }}
	case opIsTTY:
		return operation{1, (*Host).isTTY}
	case opSeek:
		return operation{2, (*Host).seekTo}
	case opFlen:
		return operation{1, (*Host).fileLength}
	case opTmpnam:
		return operation{3, (*Host).temporaryName}
	case opRemove:
		return operation{2, (*Host).unlink}
	case opRename:
		return operation{4, twoPaths((*sandbox.Sandbox).Rename, nil)}
	case opClock:
		return operation{0, clock(microsPerSecond / 100)}
	case opTime:
		return operation{0, clock(microsPerSecond)}
	case opSystem:
		return operation{0, (*Host).system}
	case opErrno:
		return operation{0, func(h *Host, _ *arguments) (int64, error) { return int64(h.lastErrno.newlib()), nil }}
	case opGetCmdline:
		return operation{0, (*Host).commandLine}
	case opHeapInfo:
		// Zeros leave the memory layout to the program.
		return operation{1, func(_ *Host, a *arguments) (int64, error) { return 0, a.store(a.mem.wordSize(), 0, 0, 0, 0) }}
	case opExit:
		if xlen == 32 {
			return operation{0, (*Host).exitWithReason}
		}
		fallthrough
	case opExitExtended:
		return operation{0, (*Host).exitWithBlock}
	case opElapsed:
		return operation{0, func(h *Host, a *arguments) (int64, error) { return 0, a.store(8, h.m.Microseconds()) }}
	case opTickFreq:
		return operation{0, func(*Host, *arguments) (int64, error) { return microsPerSecond, nil }}
	}
	return operation{0, func(h *Host, _ *arguments) (int64, error) {
		h.warnOnce("HOST_CALL", "Semihosting operation %#x does not exist; the call fails", number)
		return 0, eNOSYS
	}}
}

// ebreak serves a standard call. It leaves any other breakpoint to trap.
func (h *Host) ebreak() bool {
	if !h.virtual.holdsText(h.m.PC()-4, standardSequence) {
		return false
	}
	h.serve(h.standardCall, func(result int64, failure errno) {
		if failure != 0 {
			result, h.lastErrno = -1, failure
		}
		h.m.SetX(a0, uint64(result))
	})
	return true
}

func (h *Host) standardCall() (int64, error) {
	op := standardOperation(h.m.X(a0), h.virtual.xlen)
	a := &arguments{mem: h.virtual, values: []uint64{h.m.X(a1)}, countedPaths: true}
	if op.words > 0 {
		block, err := a.mem.readInts(a.word(), a.mem.wordSize(), op.words)
		if err != nil {
			return 0, err
		}
		a.values = block
	}
	return op.call(h, a)
}

func clock(microsPerTick uint64) handler {
	return func(h *Host, _ *arguments) (int64, error) { return int64(h.m.Microseconds() / microsPerTick), nil }
}

func boolToInt(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func (h *Host) system(*arguments) (int64, error) {
	h.warnOnce("HOST_SYSTEM", "The program asked to run a command on the host, which is never allowed")
	return 0, ePERM
}
