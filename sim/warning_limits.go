package sim

// This file keeps a guest from repeating a warning without end.

import "github.com/rvsim-project/rvsim/trace"

const (
	maxWarningsPerID = 100
	// maxRepeats is how often one instruction may give the same warning when warnsOfAll is
	// true. Repeats are useful there, as each stands beside its line of a trace.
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

// leaveOut logs, once for each ID, that further warnings are not shown.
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

// warningCounts says how often each warning has occurred, whether or not it was logged.
type warningCounts map[warning]int

// add counts a warning and returns its count, which stops at maxRepeats+1. Once a guest has
// filled the table, every new warning gets that highest count.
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
