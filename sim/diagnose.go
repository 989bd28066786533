package sim

// This file implements diagnose.Machine, which documents its methods.

import (
	"context"
	"slices"

	"github.com/rvsim-project/rvsim/internal/attach/signature"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
)

func init() {
	diagnose.MachineOf = func(m any) diagnose.Machine { return diagnosedMachine{m.(*Machine)} }
}

// diagnosedMachine has the methods that only rvsim's own command may call.
type diagnosedMachine struct{ *Machine }

func (m diagnosedMachine) IgnoreHooks() { m.ignoresHooks = true }

func (m diagnosedMachine) Crash() (c diagnose.Crash, ok bool) {
	h := &m.history
	if h.crash != nil {
		return *h.crash, true
	}
	last := m.handledTrap()
	if last == nil || m.cpu.Executed+1-last.number >= maxCauseDistance {
		return c, false
	}
	first := h.enclosing(last)
	if !first.isError() {
		first = last
	}
	if !first.isError() {
		return c, false
	}
	return *m.crashAt(first, m.describeChain(first, last)+asAdvice(m.adviseOn(first, last))), true
}

// maxInstructionsToExit is the most instructions that RunToExit runs.
const maxInstructionsToExit = 2000

// RunToExit finds out what a test was about to report when its run finished at
// the symbol write_tohost, terminate or _exit. It runs a few more instructions,
// which may give an exit code. After any other ending it runs nothing.
//
// Those instructions are no part of the run. The signature and the guest's files
// are finished before them, as by Close, and Config.Log gets no more messages.
func (m diagnosedMachine) RunToExit(ctx context.Context) (code int, exited bool) {
	if m.closed || !m.isAboutToReport() {
		return 0, false
	}
	for _, finish := range slices.Backward(m.closers) {
		if err := finish(); err != nil {
			m.Fail(err)
		}
	}
	m.config.Log = nil
	end := m.Instructions() + maxInstructionsToExit
	for m.isAboutToReport() {
		// A test loops through write_tohost, and the run finishes there each time.
		m.stop = Stop{}
		m.Run(ctx, end-m.Instructions())
	}
	return m.stop.ExitCode, m.stop.Reason == Exited
}

// isAboutToReport reports whether the run has finished at a symbol after which a test gives
// its exit code.
func (m *Machine) isAboutToReport() bool {
	return m.stop.Reason == Finished && signature.IsAt(m, signature.DumpSymbol, signature.QuitSymbol, "_exit")
}
