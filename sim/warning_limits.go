package sim

// This file keeps a guest from repeating a warning without end.

import "github.com/rvsim-project/rvsim/trace"

const (
	maxWarningsPerID = 100
	// maxRepeats is how often one instruction may give the same warning in the
	// flag form, where each stands beside its line of a trace.
	maxRepeats = 10
)

// A boundedLog passes on only the first warnings of each ID.
type boundedLog struct {
	log         func(trace.Message)
	counts      map[string]int
	saidLeftOut map[string]bool
}

func newBoundedLog(log func(trace.Message)) *boundedLog {
	return &boundedLog{log: log, counts: map[string]int{}, saidLeftOut: map[string]bool{}}
}

func (b *boundedLog) print(message trace.Message) {
	switch {
	case message.Level != trace.Warning:
		b.log(message)
	case b.counts[message.ID] < maxWarningsPerID:
		b.counts[message.ID]++
		b.log(message)
	default:
		b.leaveOut(message.ID)
	}
}

// leaveOut says, the first time for each ID, that a warning is not shown.
func (b *boundedLog) leaveOut(id string) {
	if !b.saidLeftOut[id] {
		b.saidLeftOut[id] = true
		b.log(trace.Message{Level: trace.Warning, ID: id, Text: "More warnings like this are left out"})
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
	const maxEntries, often = 1 << 16, maxRepeats + 1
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
