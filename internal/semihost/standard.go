package semihost

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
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
		return operation{4, (*Host).rename}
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
			return operation{0, func(_ *Host, a *arguments) (int64, error) { return 0, exitFor(a.word(), 0) }}
		}
		fallthrough
	case 0x20: // SYS_EXIT_EXTENDED
		return operation{2, func(_ *Host, a *arguments) (int64, error) { return 0, exitFor(a.word(), a.int()) }}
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
	var code [len(standardSequence)]byte
	if h.virtual.read(h.m.PC()-4, code[:]) != nil || string(code[:]) != standardSequence {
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

// remainder makes read or write return the number of bytes not transferred.
// That is all of them after a failure, never -1.
func remainder(call handler) handler {
	return func(h *Host, a *arguments) (int64, error) {
		size := int64(a.values[2])
		n, err := call(h, a)
		if err != nil && !endsRun(err) {
			h.lastErrno, err = errnoOf(err), nil
		}
		return size - n, err
	}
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

func exitFor(reason uint64, code int) exit {
	const applicationExit = 0x20026 // ADP_Stopped_ApplicationExit
	if reason != applicationExit {
		return 1
	}
	return exit(code)
}

// openMode opens a file in one of fopen's modes: r, r+, w, w+, a and a+, each
// followed by its binary twin.
func (h *Host) openMode(a *arguments) (int64, error) {
	const truncate, extend = os.O_CREATE | os.O_TRUNC, os.O_CREATE | os.O_APPEND
	modes := [...]int{os.O_RDONLY, os.O_RDWR, os.O_WRONLY | truncate, os.O_RDWR | truncate, os.O_WRONLY | extend, os.O_RDWR | extend}

	addr, mode, size := a.word(), a.word()/2, a.word()
	if mode >= uint64(len(modes)) {
		return 0, eINVAL
	}
	name, err := a.mem.path(addr, size)
	if err != nil {
		return 0, err
	}
	var special file
	switch name {
	case ":tt":
		special = [...]file{h.console.stdin, h.console.stdout, h.console.stderr}[mode/2]
	case ":semihosting-features":
		if modes[mode] != os.O_RDONLY {
			return 0, eACCES
		}
		special = features{bytes.NewReader([]byte(featureBytes))}
	default:
		return h.openHostFile(name, modes[mode], 0o666)
	}
	return h.addFile(func() (file, error) { return special, nil })
}

// featureBytes offers SYS_EXIT_EXTENDED, and standard error as ":tt" in mode a.
const featureBytes = "SHFB\x03"

type features struct{ *bytes.Reader }

func (features) Write([]byte) (int, error) { return 0, eBADF }
func (features) Close() error              { return nil }
func (f features) status() (status, error) {
	return status{mode: modeRegular | 0o444, size: uint64(f.Size())}, nil
}

func (h *Host) writeCharacter(a *arguments) (int64, error) {
	_, err := h.copyOut(buffer{a.mem, a.word(), 1}, h.console.stdout)
	return 0, err
}

func (h *Host) writeString(a *arguments) (int64, error) {
	addr := a.word()
	n, err := a.mem.strlen(addr, maxTransfer)
	if err == nil {
		_, err = h.copyOut(buffer{a.mem, addr, n}, h.console.stdout)
	}
	return 0, err
}

func (h *Host) readCharacter(*arguments) (int64, error) {
	const suspicious = 100
	c, err := h.console.stdin.next()
	if c < 0 && err == nil {
		if h.readsPastEnd++; h.readsPastEnd == suspicious {
			h.warnOnce("HOST_EOF", "The program keeps reading past the end of its input, which SYS_READC cannot report; if it uses picolibc, do not strip it")
		}
	}
	return c, err
}

// interceptPicolibc lets picolibc see the end of its input. Its console reader
// cuts the result of SYS_READC to a byte, so getchar would never return EOF.
func (h *Host) interceptPicolibc() {
	const deviceError, deviceEOF = -1, -2 // _FDEV_ERR and _FDEV_EOF
	addr, ok := h.m.Symbol("sys_semihost_getc")
	if !ok {
		return
	}
	h.m.Intercept(addr, func() {
		h.serve(h.console.stdin.next, func(c int64, failure errno) {
			if failure != 0 {
				c = deviceError
			} else if c < 0 {
				c = deviceEOF
			}
			h.m.SetX(a0, uint64(c))
		})
	})
}

func (h *Host) isTTY(a *arguments) (int64, error) {
	f, err := h.files.get(a.int())
	return truth(isConsole(f)), err
}

func (h *Host) seekTo(a *arguments) (int64, error) {
	_, err := h.seek(a.int(), a.long(), io.SeekStart)
	return 0, err
}

func (h *Host) fileLength(a *arguments) (int64, error) {
	s, err := h.fileStatus(a.int())
	if err != nil {
		return 0, err
	}
	return h.asLong(int64(s.size))
}

// temporaryName gives a name in the working directory, which the guest may use.
func (h *Host) temporaryName(a *arguments) (int64, error) {
	addr, id, size := a.word(), uint8(a.word()), a.word()
	return 0, buffer{a.mem, addr, size}.putString(fmt.Sprintf("rvsim-%03d.tmp", id))
}

func (h *Host) rename(a *arguments) (int64, error) {
	from, err := a.path()
	if err != nil {
		return 0, err
	}
	to, err := a.path()
	if err != nil {
		return 0, err
	}
	return 0, h.sandbox.rename(from, to)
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
	words := h.argv()
	if h.config.Program.namesItself {
		words = words[1:]
	}
	line := strings.Join(words, " ")
	if err := (buffer{a.mem, block[0], block[1]}).putString(line); err != nil {
		return 0, err
	}
	return 0, a.mem.writeWords(addr, block[0], uint64(len(line)))
}
