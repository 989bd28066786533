package sim

// This file tells a program that is stuck in its traps from one that merely has an endless
// loop whose traps are all dealt with.

import "github.com/rvsim-project/rvsim/trace"

// trapOutcomes is what became of the traps of an iteration.
type trapOutcomes struct {
	// trapped holds the PCs of the traps.
	trapped map[uint64]bool
	// completed holds the PCs of the instructions that have retired, or that a handler has
	// returned past.
	completed map[uint64]bool
	hasError  bool
	hasOutput bool
}

func newTrapOutcomes() trapOutcomes {
	return trapOutcomes{trapped: map[uint64]bool{}, completed: map[uint64]bool{}}
}

func (o *trapOutcomes) noteTrap(r *trapRecord) {
	o.trapped[r.pc] = true
	o.hasError = o.hasError || r.isError()
}

func (o *trapOutcomes) noteStep(s *trace.Step) {
	if s.Exception == nil {
		o.completed[s.PC] = true
	}
	if s.Returned {
		// The handler may have returned past an instruction of either size.
		o.completed[s.NextPC-2], o.completed[s.NextPC-4] = true, true
	}
}

// areStuck reports whether an endless loop should end the run. It should if some instruction
// never gets past its trap, or if errors recur and nothing is printed. So an idle task that
// makes system calls keeps running, and so does a program that prints with emulated
// instructions.
func (o *trapOutcomes) areStuck() bool {
	for pc := range o.trapped {
		if !o.completed[pc] {
			return true
		}
	}
	return o.hasError && !o.hasOutput
}
