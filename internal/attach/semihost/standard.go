package semihost

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/sandbox"
)

// standardSequence marks a call of standard RISC-V semihosting, whose
// operations are Arm's.
const standardSequence = "\x13\x10\xf0\x01" + // slli x0,x0,0x1f
	"\x73\x00\x10\x00" + // ebreak
	"\x13\x50\x70\x40" // srai x0,x0,7

// operation is one of the standard's calls.
type operation struct {
	// words is the size of the block that a1 points to. With none, a1 itself is
	// the argument.
	words int
	call  handler
}

func standardOperation(number uint64, xlen int) operation {
	switch number {
	case 0x01: // SYS_OPEN
		return operation{3, (*Host).openMode}
	case 0x02: // SYS_CLOSE
		return operation{1, (*Host).close}
	case 0x03: // SYS_WRITEC
		return operation{0, (*Host).writeCharacter}
	case 0x04: // SYS_WRITE0
		return operation{0, (*Host).writeString}
	case 0x05: // SYS_WRITE
		return operation{3, remainder((*Host).write)}
	case 0x06: // SYS_READ
		return operation{3, remainder((*Host).read)}
	case 0x07: // SYS_READC
		return operation{0, (*Host).readCharacter}
	case 0x08: // SYS_ISERROR
		return operation{1, func(_ *Host, a *arguments) (int64, error) { return truth(a.long() < 0), nil }}
	case 0x09: // SYS_ISTTY
		return operation{1, (*Host).isTTY}
	case 0x0a: // SYS_SEEK
		return operation{2, (*Host).seekTo}
	case 0x0c: // SYS_FLEN
		return operation{1, (*Host).fileLength}
	case 0x0d: // SYS_TMPNAM
		return operation{3, (*Host).temporaryName}
	case 0x0e: // SYS_REMOVE
		return operation{2, (*Host).unlink}
	case 0x0f: // SYS_RENAME
		return operation{4, twoPaths((*sandbox.Sandbox).Rename, nil)}
	case 0x10: // SYS_CLOCK
		return operation{0, clock(microsPerSecond / 100)}
	case 0x11: // SYS_TIME
		return operation{0, clock(microsPerSecond)}
	case 0x12: // SYS_SYSTEM
		return operation{0, (*Host).system}
	case 0x13: // SYS_ERRNO
		return operation{0, func(h *Host, _ *arguments) (int64, error) { return int64(h.lastErrno.newlib()), nil }}
	case 0x15: // SYS_GET_CMDLINE
		return operation{0, (*Host).commandLine}
	case 0x16: // SYS_HEAPINFO: zeros leave the layout to the program
		return operation{1, func(_ *Host, a *arguments) (int64, error) { return 0, a.store(a.mem.wordSize(), 0, 0, 0, 0) }}
	case 0x18: // SYS_EXIT
		if xlen == 32 {
			return operation{0, (*Host).exitWithReason}
		}
		fallthrough
	case 0x20: // SYS_EXIT_EXTENDED
		return operation{0, (*Host).exitWithBlock}
	case 0x30: // SYS_ELAPSED
		return operation{0, func(h *Host, a *arguments) (int64, error) { return 0, a.store(8, h.m.Microseconds()) }}
	case 0x31: // SYS_TICKFREQ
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
		var err error
		if a.values, err = a.mem.readInts(a.word(), a.mem.wordSize(), op.words); err != nil {
			return 0, err
		}
	}
	return op.call(h, a)
}

func clock(microsPerTick uint64) handler {
	return func(h *Host, _ *arguments) (int64, error) { return int64(h.m.Microseconds() / microsPerTick), nil }
}

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func (h *Host) system(*arguments) (int64, error) {
	h.warnOnce("HOST_SYSTEM", "The program asked to run a command on the host, which is never allowed")
	return 0, ePERM
}

// commandLine fills the buffer that a block describes, and updates its length.
func (h *Host) commandLine(a *arguments) (int64, error) {
	addr := a.word()
	block, err := a.mem.readInts(addr, a.mem.wordSize(), 2)
	if err != nil {
		return 0, err
	}
	b := buffer{a.mem, block[0], block[1]}
	line := h.joinArguments(b)
	if err := b.putString(line); err != nil {
		h.warnOfArguments(fmt.Sprintf("need %d bytes, but the program has room for %d", len(line)+1, b.size))
		return 0, err
	}
	return 0, a.mem.writeWords(addr, b.addr, uint64(len(line)))
}

// joinArguments returns the command line for the start-up code that owns b.
func (h *Host) joinArguments(b buffer) string {
	if slices.ContainsFunc(h.config.Args, func(arg string) bool { return arg == "" || strings.Contains(arg, " ") }) {
		h.warnOfArguments("are joined by spaces, so one that is empty or holds a space does not arrive whole")
	}
	words := h.argv()
	h.suppliedName = h.suppliedName || h.suppliesName(b)
	if h.suppliedName {
		words = words[1:]
	} else if h.config.Program.picolibcStart {
		words[0] = strings.ReplaceAll(words[0], " ", "_") // its second half would become argv[1]
	}
	return strings.Join(words, " ")
}

// warnOfArguments is silent if main is known, where they arrive whole.
func (h *Host) warnOfArguments(problem string) {
	if !h.start.hasMain && h.config.Program.picolibcStart {
		h.warnOnce("HOST_ARGS", "The arguments of a stripped program %s; run it unstripped", problem)
	}
}
