package main

import (
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// outcome is how a session ended.
type outcome struct {
	// simulated reports whether the machine ran. If not, stop and statistics are
	// empty.
	simulated  bool
	stop       sim.Stop
	statistics trace.Statistics
	// err is the first of the simulator's own errors.
	err    error
	status int
}

func failure(err error) outcome { return outcome{err: err, status: statusError} }

// fail records an error of the simulator, which outranks any other status.
func (o *outcome) fail(err error) {
	if o.err == nil {
		o.err = err
	}
	o.status = statusError
}

func (s *session) measure() trace.Statistics {
	m := s.machine
	return trace.Statistics{
		Variant:      m.Variant(),
		NominalMIPS:  m.NominalMIPS(),
		FinalPC:      m.PC(),
		Instructions: m.Instructions(),
		Cycles:       m.Cycles(),
	}
}

// setStatus gives a finished run its status.
func (s *session) setStatus(o *outcome) {
	switch o.stop.Reason {
	case sim.Exited:
		if s.machine.ReportsExitCode() {
			o.status = guestStatus(o.stop.ExitCode)
		}
	case sim.Cancelled:
		o.status = interruptStatus(s.ctx)
	case sim.Asleep:
		if _, crashed := diagnose.MachineOf(s.machine).Crash(); s.form == runForm || crashed && s.config.Board != nil {
			o.status = statusError
		}
	case sim.Fault:
		o.status = statusError
	case sim.Failed:
		s.check(o, idRun, o.stop.Err)
	}
	s.explainEnd(o.stop)
}

// guestStatus cuts an exit code to the eight bits that Unix keeps, without
// letting a failure such as 256 become success.
func guestStatus(code int) int {
	if code != 0 && code&0xff == 0 {
		return statusError
	}
	return code & 0xff
}
