package sim

import "github.com/rvsim-project/rvsim/hart"

// Reason says why Run or Step returned.
type Reason uint8

// The reasons. After Exited, Finished or Failed, only Reset lets a machine run again.
const (
	running    Reason = iota
	Limit             // the instructions asked for have run
	Exited            // the guest gave an exit code
	Finished          // an orderly end without one
	Cancelled         // the context is done
	Paused            // a hook asked for it
	Watchpoint        // the next instruction would touch watched memory
	Fault             // an unhandled trap, a loop of traps or a stack overflow; it has been logged
	Asleep            // in WFI, with nothing that could wake the hart
	Failed            // the simulator cannot go on
)

// String returns the reason as a lower-case word.
func (r Reason) String() string {
	names := [...]string{"running", "limit", "exit", "finished", "cancelled", "paused", "watchpoint", "fault", "asleep", "error"}
	if int(r) >= len(names) {
		return "unknown"
	}
	return names[r]
}

func (r Reason) isFinal() bool { return r == Exited || r == Finished || r == Failed }

// Stop is the outcome of Run or Step.
type Stop struct {
	Reason   Reason
	ExitCode int       // with Exited
	Err      error     // with Fault and Failed
	Trap     hart.Trap // with Fault; the PC is that of its instruction, which is not counted
	Address  uint64    // with Watchpoint: the first watched byte touched
	Watched  WatchKind // with Watchpoint: what that watch is for
}

// halt makes Run return. The first reason stands, unless a later one is final.
func (m *Machine) halt(s Stop) {
	if old := m.stop.Reason; old == running || s.Reason.isFinal() && !old.isFinal() || s.Reason == Failed && old != Failed {
		m.stop = s
	}
	m.yield()
}

// yield brings the engine back to Run's loop, which looks at everything afresh.
func (m *Machine) yield() {
	if !m.closed {
		m.engine.Yield()
	}
}

// Exit ends the run with the guest's exit code. Like Finish, Fail and Pause, it
// is for hooks and devices, and lets the current instruction complete.
func (m *Machine) Exit(code int) { m.halt(Stop{Reason: Exited, ExitCode: code}) }

// Finish ends the run in an orderly way, without an exit code.
func (m *Machine) Finish() { m.halt(Stop{Reason: Finished}) }

// Fail ends the run with an error.
func (m *Machine) Fail(err error) { m.halt(Stop{Reason: Failed, Err: err}) }

// Pause makes Run return. A later Run carries on as if it had not.
func (m *Machine) Pause() { m.halt(Stop{Reason: Paused}) }

// abandon cancels the run from within an intercept or a trap hook. The
// instruction is not counted, and the next Run repeats it.
func (m *Machine) abandon() {
	m.abandoned = true
	m.halt(Stop{Reason: Cancelled})
}
