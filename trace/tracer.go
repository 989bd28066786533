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
	Instructions bool // a line for each
	Numbers      bool // on those lines, the instruction's number
	Modes        bool // and its privilege mode

	Changes bool // the registers that changed; this replaces the two dumps
	// RegistersBefore and RegistersAfter dump all registers at each instruction.
	RegistersBefore, RegistersAfter bool

	Exceptions bool // traps, returns from them and other changes of mode
	CSRs       bool // reads and writes by CSR instructions
	Memory     bool // loads and stores

	After uint64 // start once this many instructions have run
	Count uint64 // stop after this many more; 0 never stops

	// Buffer keeps the last instructions for Close to print, whatever the rest says.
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
	recent  *ring // nil without Options.Buffer

	hooks   []func() // each removes one
	last    uint64   // the number of the last instruction to trace
	current position // of the last instruction begun

	xlen, flen int
}

// Attach starts tracing a machine whose programs are loaded. The tracer makes
// one or two writes of whole lines per instruction, so w should be buffered. If
// a write fails, so does the machine.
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

// Start traces from the next instruction until Stop, whatever After and Count
// say. If the options select nothing, it prints the instructions.
func (t *Tracer) Start() {
	if !t.options.printsAsItRuns() {
		t.options.Instructions = true
	}
	t.start(0)
}

func (t *Tracer) start(count uint64) {
	t.Stop()
	if t.last = t.m.Instructions() + count; count == 0 || t.last < count {
		t.last = math.MaxUint64
	}
	t.hooks = append(t.hooks, t.m.OnFetch(t.before), t.m.OnStep(t.after))
}

// Stop ends tracing until Start, and cancels a start that After has scheduled.
func (t *Tracer) Stop() {
	for _, remove := range t.hooks {
		remove()
	}
	t.hooks = nil
}

// Close detaches the tracer, and prints the instructions that Buffer has kept.
// It returns an error only if that fails: the machine has had any earlier one.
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

// before prints what has to precede an instruction's own output and warnings.
func (t *Tracer) before(s *Step) {
	at := positionOf(s)
	if at == t.current {
		return // a watchpoint or a cancellation stopped its first attempt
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
	buffer []byte // for the caller to fill and pass to write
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
