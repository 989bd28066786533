package semihost

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// picolibcName is the argv[0] of picolibc's semihosting start-up code. Up to version 1.8.2
// it goes before the words of the command line. Later versions use it only if the command
// line is empty.
const picolibcName = "program-name\x00"

// suppliesName reports whether the start-up code has stored picolibcName in its argv
// already. It looks for that array on both sides of line, the buffer for the command line.
func (h *Host) suppliesName(line buffer) bool {
	const argvLength, reach = 64, 1024
	if !h.config.Program.asksForCommandLine {
		return false
	}
	size := line.mem.wordSize()
	for _, start := range []uint64{line.addr - reach, line.addr + line.size} {
		for offset := 0; offset < reach; offset += size {
			argv, err := line.mem.readInts(start&^uint64(size-1)+uint64(offset), size, argvLength)
			if err == nil && slices.Max(argv[1:]) == 0 && line.mem.holdsText(argv[0], picolibcName) {
				return true
			}
		}
	}
	return false
}

// followPicolibcStart finds main without symbols. picolibc's start-up code sets
// the thread pointer, and later calls main with constants for argc and argv.
// Other calls are skipped as if they had failed, which leaves the command line empty.
func (h *Host) followPicolibcStart() start {
	r, setTLS := newDryRun(h.code, h.config.Program.entry), false
	for callee := range r.functionCalls() {
		isMain := setTLS && (r.holds(a0, 0) || r.holds(a0, 1)) && !r.x[a1].varies
		setTLS = setTLS || isSetTLS(h.observe(callee, noCallee))
		r.skipFunction()
		if isMain {
			s := start{main: callee, hasMain: true, picolibc: true}
			if end := r.step(); end == endSelfLoop {
				s.finalLoop = r.pc
			}
			return s
		}
	}
	return start{}
}

// Besides a character, picolibc's console reader may return _FDEV_ERR or _FDEV_EOF.
const deviceError, deviceEOF = -1, -2

// interceptPicolibc lets picolibc see the end of its input. Its console reader truncates
// the result of SYS_READC to a byte, so getchar would never return EOF.
func (h *Host) interceptPicolibc() {
	addr, ok := h.m.Symbol("sys_semihost_getc")
	if !ok || !isGetcStub(h.observe(addr, noCallee)) {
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

// skipTruncation lets a stripped picolibc program see the end of its input. It is called
// during a SYS_READC that finds no more input. If the guest is about to return to the
// instruction that truncates the result, it is made to return after that instruction
// instead.
func (h *Host) skipTruncation() (skipped bool) {
	const restOfSequence = 8 // bytes
	next, _ := h.code.at(h.m.PC() + restOfSequence)
	after, _ := h.code.at(h.m.X(ra))
	returns := next.Op == isa.Jalr && next.Rd == isa.Zero && next.Rs1 == ra
	truncates := after.Op == isa.And && after.Rd == a0 && after.Rs1 == a0 && after.Imm == 0xff
	picolibc := h.start.picolibc || h.config.Program.asksForCommandLine
	if !picolibc || !returns || !truncates {
		return false
	}
	h.m.SetX(ra, h.m.X(ra)+after.Size())
	return true
}
