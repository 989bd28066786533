package sim

import "github.com/rvsim-project/rvsim/hart"

// Reason says why Run or Step returned. After [Exited], [Finished] or [Failed], both return
// the same Stop again until [Machine.Reset] is called.
type Reason uint8

// These are the reasons for a stop.
const (
	running Reason = iota
	// Limit means that the requested number of instructions has run.
	Limit
	// Exited means that the guest ended with an exit code.
	Exited
	// Finished means that the guest ended in an orderly way, without an exit code.
	Finished
	// Cancelled means that the context given to Run is done.
	Cancelled
	// Paused means that [Machine.Pause] was called.
	Paused
	// Watchpoint means that the next instruction would access memory that [Machine.Watch]
	// watches.
	Watchpoint
	// Fault means that the guest crashed, with an unhandled trap, a loop of traps or a stack
	// overflow. The crash has been reported to Config.Log.
	Fault
	// Asleep means that the hart waits in WFI, and nothing could wake it.
	Asleep
	// Failed means that the simulator cannot go on.
	Failed
)

// String returns the reason as a lower-case word.
func (r Reason) String() string {
	names := [...]string{"running", "limit", "exit", "finished", "cancelled", "paused", "watchpoint", "fault", "asleep", "error"}
	if int(r) >= len(names) {
		return "unknown"
	}
	return names[r]
}

// isFinal reports whether the machine needs a reset before it can run again.
func (r Reason) isFinal() bool { return r == Exited || r == Finished || r == Failed }

// Stop is the outcome of Run or Step.
type Stop struct {
	Reason Reason
	// ExitCode is the guest's exit code, if the reason is Exited.
	ExitCode int
	// Err says what went wrong, if the reason is Fault or Failed.
	Err error
	// Trap is the trap that ended the run, if the reason is Fault. Machine.PC is then the
	// address of the trapping instruction, which is not counted as executed.
	Trap hart.Trap
	// Address is the first watched byte that the access would touch, if the reason is
	// Watchpoint.
	Address uint64
	// Watched is the kind that was given to Watch for that byte.
	Watched WatchKind
}

// halt makes Run return s. If the run is already stopping, the earlier reason stands, except
// that a final reason replaces one that is not, and Failed replaces any other.
func (m *Machine) halt(s Stop) {
	if old := m.stop.Reason; old == running || s.Reason.isFinal() && !old.isFinal() || s.Reason == Failed && old != Failed {
		m.stop = s
	}
	m.yield()
}

// yield makes the engine return to the loop in Run after the current instruction. That loop
// checks again for stops, timers and interrupts, and translated code drops what it assumed
// about the hart.
func (m *Machine) yield() {
	if !m.closed {
		m.engine.Yield()
	}
}

// Exit ends the run with the reason [Exited] and the given exit code. Like Finish, Fail and
// Pause, it is meant for hooks and devices, and lets the current instruction complete.
func (m *Machine) Exit(code int) { m.halt(Stop{Reason: Exited, ExitCode: code}) }

// Finish ends the run with the reason [Finished], which has no exit code.
func (m *Machine) Finish() { m.halt(Stop{Reason: Finished}) }

// Fail ends the run with the reason [Failed] and the given error.
func (m *Machine) Fail(err error) { m.halt(Stop{Reason: Failed, Err: err}) }

// Pause makes Run return with the reason [Paused]. A later Run carries on as if there had been
// no pause.
func (m *Machine) Pause() { m.halt(Stop{Reason: Paused}) }

// abandon cancels the run from within an intercept or a trap hook. The
// instruction is not counted, and the next Run repeats it.
func (m *Machine) abandon() {
	m.abandoned = true
	m.halt(Stop{Reason: Cancelled})
}
