// Package diagnose connects the packages that explain a crashed guest.
//
// Packages mem and sim are public, and every name that they export is promised
// for good. What only rvsim itself needs of them is reached from here instead.
package diagnose

import "context"

// MachineOf takes a *sim.Machine. Package sim sets it.
var MachineOf func(machine any) Machine

// Machine is what the command needs of a sim.Machine beyond its public methods.
type Machine interface {
	// Crash returns the first cause of a Fault or of a store past the memory limit.
	// After any other stop, it returns the exception whose handler is still running,
	// as when that prints the registers and exits. An environment call is no crash.
	Crash() (c Crash, ok bool)

	// IgnoreHooks promises that the caller's hooks and timers only observe or stop
	// the run. Without it, a loop of traps goes on if it calls a hook or a timer is
	// set, since either may yet help the guest.
	IgnoreHooks()

	// RunToExit finds the exit code that a test was about to give when its run
	// finished at a symbol.
	RunToExit(ctx context.Context) (code int, exited bool)
}

// Crash is the first cause of a run's end, and where a backtrace of it starts.
type Crash struct {
	Cause     string // in words, with any setting that would have avoided it
	Registers Registers
	// Stack is a copy of the memory from SP up, as it was then. It may be
	// empty, and only matters if a handler has run since.
	Stack []byte
}

// Registers are those that a walk up the stack needs.
type Registers struct{ PC, RA, SP, T0, FP uint64 }

// StoreHooksOf takes a *mem.Memory. Package mem sets it.
var StoreHooksOf func(memory any) *StoreHooks

// StoreHooks are called before RAM is written. Either may be nil.
type StoreHooks struct {
	// First is asked before a guest stores to a page that nothing has written.
	// Every engine leaves such a store to the hart. An error refuses it.
	First func(pa uint64) error

	// Each is given the bytes that are about to be overwritten, and whether they are
	// watched. It misses the stores that translated code makes by itself.
	Each func(pa uint64, old []byte, watched bool)
}
