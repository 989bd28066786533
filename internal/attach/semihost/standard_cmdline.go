package semihost

import (
	"fmt"
	"slices"
	"strings"
)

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

// joinArguments returns the command line in the form that the start-up code expects. b is
// the start-up code's buffer for it.
func (h *Host) joinArguments(b buffer) string {
	if slices.ContainsFunc(h.config.Args, func(arg string) bool { return arg == "" || strings.Contains(arg, " ") }) {
		h.warnOfArguments("are joined by spaces, so one that is empty or holds a space does not arrive whole")
	}
	words := h.argv()
	h.suppliedName = h.suppliedName || h.suppliesName(b)
	if h.suppliedName {
		words = words[1:]
	} else if h.config.Program.asksForCommandLine {
		// picolibc would split the name at a space, and pass the second half as argv[1].
		words[0] = strings.ReplaceAll(words[0], " ", "_")
	}
	return strings.Join(words, " ")
}

// warnOfArguments warns that the arguments do not arrive whole. It is silent if main's
// address is known, because the arguments are then passed directly to main.
func (h *Host) warnOfArguments(problem string) {
	if !h.start.hasMain && h.config.Program.asksForCommandLine {
		h.warnOnce("HOST_ARGS", "The arguments of a stripped program %s; run it unstripped", problem)
	}
}
