package semihost

import (
	"fmt"
	"slices"
)

// start describes how a C program reaches main, and what follows.
type start struct {
	main    uint64
	hasMain bool
	// picolibc means that the start-up code is picolibc's, in a program that uses semihosting.
	picolibc bool
	// finalLoop is the address of the jump to itself that main returns to, or 0.
	finalLoop uint64
}

// findStart finds main by its symbol or, in a stripped program, by following picolibc's start-up code.
func (h *Host) findStart() start {
	p := &h.config.Program
	main, hasMain := h.m.Symbol("main")
	if !hasMain && p.usesStandard {
		return h.followPicolibcStart()
	}
	_, picolibc := h.m.Symbol("_cstart")
	return start{main, hasMain, picolibc && p.usesStandard, p.finalLoop}
}

func (h *Host) argv() []string {
	return slices.Concat([]string{h.config.Program.name}, h.config.Args)
}

func (h *Host) hasArguments() bool { return len(h.config.Args)+len(h.config.Env) > 0 }

// needsName reports whether a C library would leave main without an argv[0].
// Other start-up code may pass main values of its own.
func (h *Host) needsName() bool {
	_, newlib := h.newlibState()
	return h.config.AsProcess && (newlib || h.hasLibglossStart() || h.start.picolibc && !h.config.Program.asksForCommandLine)
}

// hookMain passes arguments when main is reached, since by then any start-up
// code has chosen its stack and cleared its data.
func (h *Host) hookMain() {
	if !h.start.hasMain || !h.hasArguments() && !h.needsName() {
		return
	}
	h.m.OnReach(h.start.main, func() {
		if !h.awaitingMain {
			// main has called itself.
			return
		}
		h.awaitingMain = false
		if err := h.callMain(); err != nil {
			h.m.Fail(err)
		}
	})
}

// hookFinalLoop ends the run where picolibc's default start-up code would spin.
func (h *Host) hookFinalLoop() {
	if loop := h.start.finalLoop; loop != 0 && h.config.AsProcess {
		h.m.OnReach(loop, func() {
			h.warnOnce("HOST_CRT0", "main has returned to start-up code that never calls exit, so no file was flushed; link with --crt0=semihost")
			h.m.Exit(int(int32(h.m.X(a0))))
		})
	}
}

// resetStack sets sp, unless the machine's user has set it already. A program whose main
// is unknown finds its arguments on that stack, as it would under Linux.
func (h *Host) resetStack() error {
	if h.m.X(sp) == 0 {
		h.m.SetX(sp, h.config.StackTop)
	}
	h.awaitingMain = h.start.hasMain
	readsName := h.config.AsProcess && h.hasLibglossStart()
	if h.awaitingMain || !h.hasArguments() && !readsName {
		return nil
	}
	return h.pushArguments()
}

func (h *Host) callMain() error {
	if err := h.pushArguments(); err != nil {
		return err
	}
	word := uint64(h.virtual.wordSize())
	argc, argv := uint64(len(h.argv())), h.m.X(sp)+word
	envp := argv + (argc+1)*word
	h.m.SetX(a0, argc)
	h.m.SetX(a1, argv)
	h.m.SetX(a2, envp)
	environ, ok := h.m.Symbol("environ")
	if !ok || len(h.config.Env) == 0 {
		return nil
	}
	if err := h.virtual.writeWords(environ, envp); err != nil {
		return fmt.Errorf("cannot pass the environment: environ, at %#x, is not in memory; check the linker script", environ)
	}
	return nil
}

// pushArguments pushes an argumentImage on the stack.
func (h *Host) pushArguments() error {
	const stackAlignment = 16
	top := h.m.X(sp)
	if top == 0 {
		top = 0xffff_ffff
	}
	size := uint64(len(h.argumentImage(0, h.virtual.wordSize())))
	base := (top - size) &^ (stackAlignment - 1)
	var err error
	if size <= top {
		err = h.virtual.write(base, h.argumentImage(base, h.virtual.wordSize()))
	}
	if size > top || err != nil {
		return fmt.Errorf("cannot pass the arguments: there is no memory for %d bytes below sp, %#x; move the stack or pass fewer", size, top)
	}
	h.m.SetX(sp, base)
	return nil
}

// argumentImage lays out, for the address base, what Linux gives a new process:
// argc, argv, envp, an empty auxiliary vector and the strings.
func (h *Host) argumentImage(base uint64, wordSize int) []byte {
	argv := h.argv()
	// The other words are argc, two null pointers and the two words of AT_NULL.
	const otherWords = 5
	textAddr := base + uint64((len(argv)+len(h.config.Env)+otherWords)*wordSize)

	words := []uint64{uint64(len(argv))}
	var text []byte
	for _, list := range [][]string{argv, h.config.Env} {
		for _, s := range list {
			words = append(words, textAddr+uint64(len(text)))
			text = append(append(text, s...), 0)
		}
		words = append(words, 0)
	}
	words = append(words, 0, 0)
	return append(encodeInts(wordSize, words...), text...)
}
