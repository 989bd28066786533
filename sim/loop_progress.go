package sim

// This file tells a program that is caught in its traps from one that just has
// an endless loop, with traps in it that are all dealt with.

import "github.com/rvsim-project/rvsim/trace"

// lapTraps is what became of the traps of a lap.
type lapTraps struct {
	trapped   map[uint64]bool // the PCs of the traps
	completed map[uint64]bool // the instructions that have retired, or that a handler has returned past
	hasError  bool
	hasOutput bool
}

func newLapTraps() lapTraps {
	return lapTraps{trapped: map[uint64]bool{}, completed: map[uint64]bool{}}
}

func (l *lapTraps) noteTrap(r *trapRecord) {
	l.trapped[r.pc] = true
	l.hasError = l.hasError || r.isError()
}

func (l *lapTraps) noteStep(s *trace.Step) {
	if s.Exception == nil {
		l.completed[s.PC] = true
	}
	if s.Returned { // past an instruction of either size
		l.completed[s.NextPC-2], l.completed[s.NextPC-4] = true, true
	}
}

// areStuck reports whether a lap that changes nothing is to end the run. It is if an
// instruction never gets past its trap, or if the same errors recur in silence. An idle
// task that makes system calls goes on, as does a program that prints with emulated instructions.
func (l *lapTraps) areStuck() bool {
	for pc := range l.trapped {
		if !l.completed[pc] {
			return true
		}
	}
	return l.hasError && !l.hasOutput
}
