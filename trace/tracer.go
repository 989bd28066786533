package trace

import (
	"fmt"
	"io"
	"math"

	"github.com/rvsim-project/rvsim/csr"
)

// Machine is what a Tracer needs from a *sim.Machine.
type Machine interface {
	XLEN() int
	FLEN() int
	Instructions() uint64
	PC() uint64
	X(n int) uint64
	F(n int) uint64
	CSR(n csr.Number) (v uint64, ok bool)
	SymbolAt(addr uint64) (name string, offset uint64, ok bool)

	OnFetch(f func(*Step)) (remove func())
	OnStep(f func(*Step)) (remove func())
	OnCount(count uint64, f func()) (remove func())
	Fail(err error)
}

// Options selects what a Tracer prints. The zero value prints nothing.
type Options struct {
	// Instructions prints a line for each instruction.
	Instructions bool
	// Numbers adds the instruction's number to that line.
	Numbers bool
	// Modes adds the privilege mode to that line.
	Modes bool

	// Changes prints the registers that each instruction changed. It turns off RegistersBefore
	// and RegistersAfter.
	Changes bool
	// RegistersBefore and RegistersAfter print all registers before and after each
	// instruction.
	RegistersBefore, RegistersAfter bool

	// Exceptions prints traps, returns from them and other changes of mode.
	Exceptions bool
	// CSRs prints the reads and writes of CSR instructions.
	CSRs bool
	// Memory prints loads and stores.
	Memory bool

	// After delays the trace until this many instructions have run.
	After uint64
	// Count stops the trace after this many instructions have been traced. Zero means no
	// limit.
	Count uint64

	// Buffer keeps the last instructions for [Tracer.Close] to print, whatever the other
	// options say.
	Buffer bool
}

// A Tracer prints what a machine does. It changes no result, and while it is
// off the machine runs at full speed.
type Tracer struct {
	m       Machine
	options Options
	out     output
	texts   textCache
	names   registerNames
	// recent is nil unless Options.Buffer is set.
	recent *ring

	// hooks holds the functions that remove the tracer's hooks from the machine.
	hooks []func()
	// last is the number of the last instruction to trace.
	last uint64
	// current is the last instruction that was begun.
	current position

	xlen, flen int
}

// Attach starts tracing a machine, whose programs must already be loaded. The tracer makes one
// or two writes of whole lines for each instruction, so w should be buffered. If a write
// fails, the machine's run ends with that error.
func Attach(m Machine, w io.Writer, options Options) *Tracer {
	if options.Changes {
		options.RegistersBefore, options.RegistersAfter = false, false
	}
	t := &Tracer{m: m, options: options, out: output{w: w, fail: m.Fail}, xlen: m.XLEN(), flen: m.FLEN()}
	t.texts = textCache{m: m, modes: options.Modes}
	if options.Buffer {
		t.recent = attachRing(m)
	}
	switch {
	case !options.printsAsItRuns():
	case options.After > m.Instructions():
		t.hooks = append(t.hooks, m.OnCount(options.After, func() { t.start(options.Count) }))
	default:
		t.start(options.Count)
	}
	return t
}

func (o *Options) printsAsItRuns() bool {
	return o.Instructions || o.Changes || o.RegistersBefore || o.RegistersAfter || o.Exceptions || o.CSRs || o.Memory
}

// Start traces from the next instruction until [Tracer.Stop], whatever the options After and
// Count say. If the options select nothing, it prints the instructions.
func (t *Tracer) Start() {
	if !t.options.printsAsItRuns() {
		t.options.Instructions = true
	}
	t.start(0)
}

func (t *Tracer) start(count uint64) {
	t.Stop()
	t.last = t.m.Instructions() + count
	if count == 0 || t.last < count {
		t.last = math.MaxUint64
	}
	t.hooks = append(t.hooks, t.m.OnFetch(t.before), t.m.OnStep(t.after))
}

// Stop ends tracing until [Tracer.Start], and cancels a start that the option After has
// scheduled.
func (t *Tracer) Stop() {
	for _, remove := range t.hooks {
		remove()
	}
	t.hooks = nil
}

// Close detaches the tracer, and prints the instructions that the option Buffer has kept. It
// returns an error only if that printing fails. An earlier error in writing has already ended
// the machine's run.
func (t *Tracer) Close() (err error) {
	t.Stop()
	if t.recent != nil {
		t.out.fail = func(failure error) { err = failure }
		t.recent.detach()
		t.printRing(t.recent)
		t.recent = nil
	}
	return err
}

// before prints the lines that must precede an instruction's own output and warnings.
func (t *Tracer) before(s *Step) {
	at := positionOf(s)
	if at == t.current {
		return // This was printed at a first attempt, which a watchpoint or a cancellation stopped.
	}
	t.current = at
	b := t.out.buffer[:0]
	if s.Interrupt != nil && t.options.Exceptions {
		b = t.appendInterrupt(b, s)
	}
	if t.options.RegistersBefore {
		b = t.appendRegisters(b)
	}
	if t.options.Instructions {
		b = t.appendInstruction(b, at)
	}
	t.out.write(b)
}

// after prints what an instruction has done.
func (t *Tracer) after(s *Step) {
	b := t.out.buffer[:0]
	if t.options.Memory {
		b = t.appendAccesses(b, s)
	}
	if t.options.CSRs {
		b = t.appendCSRAccesses(b, s)
	}
	if t.options.Exceptions {
		b = t.appendTransfer(b, s)
	}
	if t.options.Changes {
		b = t.appendChanges(b, s.Changes)
	}
	if t.options.RegistersAfter {
		b = t.appendRegisters(b)
	}
	t.out.write(b)
	if s.Number >= t.last {
		t.Stop()
	}
}

// output is a writer that reports its first error and then writes no more.
type output struct {
	w      io.Writer
	fail   func(error)
	failed bool
	// buffer is spare memory that the caller may fill and pass to write.
	buffer []byte
}

func (o *output) write(b []byte) {
	if cap(b) > cap(o.buffer) {
		o.buffer = b
	}
	if len(b) == 0 || o.failed {
		return
	}
	if _, err := o.w.Write(b); err != nil {
		o.failed = true
		o.fail(fmt.Errorf("cannot write the trace: %w", err))
	}
}
