package sim

// This file keeps a guest from repeating a warning without end.

import (
	"fmt"

	"github.com/rvsim-project/rvsim/trace"
)

const (
	maxWarningsPerID = 100
	// maxRepeats is how often one instruction may give the same warning in the
	// flag form, where each stands beside its line of a trace.
	maxRepeats = 10
)

// boundWarnings passes on the first warnings of each ID, and then says that it drops the rest.
func boundWarnings(log func(trace.Message)) func(trace.Message) {
	if log == nil {
		return nil
	}
	counts := map[string]int{}
	return func(message trace.Message) {
		if message.Level != trace.Warning {
			log(message)
			return
		}
		counts[message.ID]++
		switch n := counts[message.ID]; {
		case n <= maxWarningsPerID:
			log(message)
		case n == maxWarningsPerID+1:
			message.Text = fmt.Sprintf("After %d warnings of this kind, the rest are left out", maxWarningsPerID)
			log(message)
		}
	}
}

// A warning is one kind of message about one thing, such as an address or a CSR.
type warning struct {
	kind    string
	subject uint64
}

// warningCounts says how often each warning has been due.
type warningCounts map[warning]int

// add counts a warning, and returns how often it has been due. Once a guest has
// filled the table, a new warning counts as one that has been given for long enough.
func (c *warningCounts) add(w warning) int {
	const maxEntries, often = 1 << 16, maxRepeats + 2
	if *c == nil {
		*c = warningCounts{}
	}
	n, known := (*c)[w]
	if n == often || !known && len(*c) >= maxEntries {
		return often
	}
	(*c)[w] = n + 1
	return n + 1
}
