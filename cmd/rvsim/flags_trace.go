package main

import (
	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/trace"
)

// traceFlags is what the trace flags have asked for.
type traceFlags struct {
	trace.Options
	// Each of these is nil unless its flag was given.
	instructions *bool
	after, count *uint64
}

func traceGroup(s *session) group {
	var t traceFlags
	return group{
		name: "trace",
		flags: []flag{
			{name: "trace", short: "t", scope: processorScope, listed: inRunHelp, set: setParsed(&t.instructions, optional(usertext.Bool)), help: "Print a line for each instruction"},
			{name: "traceafter", arg: "integer", scope: processorScope, set: setParsed(&t.after, optional(usertext.Uint)), help: "Start tracing once this many instructions have run"},
			{name: "tracecount", arg: "integer", scope: processorScope, set: setParsed(&t.count, optional(usertext.Uint)), help: "Trace only this many instructions"},
			{name: "tracebuffer", scope: processorScope, listed: inRunHelp, set: setBool(&t.Buffer), help: "Print the last 256 instructions when the run ends"},
			{name: "tracechange", scope: processorScope, listed: inRunHelp, set: setBool(&t.Changes), help: "Trace, with the registers that each instruction changes"},
			{name: "tracemode", scope: processorScope, set: setBool(&t.Modes), help: "Trace, with the privilege mode"},
			{name: "traceshowicount", scope: processorScope, set: setBool(&t.Numbers), help: "Trace, with each instruction's number"},
			{name: "traceregs", scope: processorScope, set: setBool(&t.RegistersAfter), help: "The same as --traceregsafter"},
			{name: "traceregsafter", scope: processorScope, set: setBool(&t.RegistersAfter), help: "Trace, with all registers after each instruction"},
			{name: "traceregsbefore", scope: processorScope, set: setBool(&t.RegistersBefore), help: "Trace, with all registers before each instruction"},
			{name: "traceexceptions", scope: processorScope, set: setBool(&t.Exceptions), help: "Print traps, returns from them and changes of mode"},
			{name: "tracecsr", scope: processorScope, set: setBool(&t.CSRs), help: "Print what CSR instructions read and write"},
			{name: "tracemem", scope: processorScope, set: setBool(&t.Memory), help: "Print loads and stores"},
		},
		attach: func() error {
			s.tracer = trace.Attach(s.machine, s.log.out, t.options())
			return nil
		},
		stopped: func() error { return s.tracer.Close() },
	}
}

// optional wraps a parser so that it returns a pointer. A nil pointer then means
// that the flag was not given.
func optional[T any](parse func(string) (T, error)) func(string) (*T, error) {
	return func(text string) (*T, error) {
		value, err := parse(text)
		return &value, err
	}
}

// options returns the tracer's options. Every flag that shapes the instruction trace
// also turns that trace on, unless --trace=F is given.
func (t traceFlags) options() trace.Options {
	o := t.Options
	o.Instructions = o.Numbers || o.Modes || o.Changes || o.RegistersBefore || o.RegistersAfter || t.after != nil || t.count != nil
	if t.instructions != nil {
		o.Instructions = *t.instructions
	}
	if t.after != nil {
		o.After = *t.after
	}
	if t.count != nil {
		o.Count = *t.count
		if o.Count == 0 {
			return trace.Options{Buffer: o.Buffer}
		}
	}
	return o
}
