package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/board"
	"github.com/rvsim-project/rvsim/internal/attach/semihost"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
	"github.com/rvsim-project/rvsim/jit"
	"github.com/rvsim-project/rvsim/mem"
	"github.com/rvsim-project/rvsim/trace"
)

const defaultMemoryLimit = 4 << 30

var errClosed = errors.New("the machine is closed")

// Machine is one hart and its memory.
type Machine struct {
	config   Config
	settings *settings

	layout *state.Layout
	cpu    *state.CPU
	mem    *mem.Memory
	hart   *hart.Hart
	engine *jit.Engine
	board  *board.Board // nil on the bare platform

	symbols []*elfload.Symbols // of each file loaded
	hosted  semihost.Program

	ctx             context.Context // of the current Run
	stop            Stop            // why it is about to return
	abandoned       bool            // the current host call is to be repeated
	inCustom        bool            // instruction, after which translated code assumes nothing of registers
	started, closed bool
	closers         []func() error

	addressHooks   map[uint64]*hookList[addressHook]
	trapHooks      hookList[func(hart.Trap) bool]
	interruptHooks hookList[func()]
	resetHooks     hookList[func()]
	idleHooks      hookList[func(context.Context, uint64) uint64]
	watches        watches
	timers         []*Timer
	recorder       recorder
	diagnostics    diagnostics
	history        history
	loops          loops
	stack          stack

	// Hooks and timers belong to the caller unless the machine is adding its own.
	hookOwner    owner
	ignoresHooks bool // the caller has promised that its own only observe
	callerCSRs   []csr.Number
}

// New builds a machine in its reset state. Close it to free its memory.
func New(config Config) (*Machine, error) {
	build := newBare
	if config.Board != nil {
		build = newOnBoard
	}
	m, err := build(config)
	if err != nil {
		return nil, err
	}
	m.hookOwner, m.stack.givenLimit = ownedByCaller, config.MemoryLimit
	return m, nil
}

func newBare(config Config) (*Machine, error) {
	s, err := config.resolve()
	if err != nil {
		return nil, err
	}
	log := newBoundedLog(config.Log)
	if config.Log != nil {
		config.Log = log.print
	}
	m := &Machine{
		config: config, settings: s, ctx: context.Background(), diagnostics: diagnostics{log: log},
		layout: state.NewLayout(true), addressHooks: map[uint64]*hookList[addressHook]{},
	}
	m.cpu = m.layout.CPU
	m.mem = mem.New(m.layout, s.hart.AddressBits, cmp.Or(config.MemoryLimit, defaultMemoryLimit))
	m.hart = hart.New(m.cpu, &s.hart, m.mem, events{m})
	m.engine = jit.New(m.layout, &s.hart, m.hart, m.mem, events{m}, jit.Options{
		Closures: config.Engine == Closure, Eager: config.Engine == Native,
		CacheBlocks: config.CacheBlocks, PerfMap: config.PerfMap,
	})
	m.OnReset(func() { m.history = history{} })
	if config.hasRunDefaults() {
		m.watchForLoops()
		diagnose.StoreHooksOf(m.mem).First = m.checkFirstStore
	}
	if s.startAddress.given {
		m.SetPC(s.startAddress.value)
	}
	for _, w := range s.warnings {
		m.log(w.Level, w.ID, "%s", w.Text)
	}
	return m, nil
}

// start attaches what needs the programs' symbols, before the first instruction.
func (m *Machine) start() error {
	if m.started {
		return nil
	}
	m.started, m.hookOwner = true, ownedByHost
	defer func() { m.hookOwner = ownedByCaller }()
	for _, attach := range []func(*Machine) error{attachSemihost, attachSignature, attachCustomControl} {
		if err := attach(m); err != nil {
			return err
		}
	}
	m.noteRegisters() // the initial sp is not the first instruction's work
	return nil
}

// onClose registers clean-up, which runs in reverse order while memory is still there.
func (m *Machine) onClose(f func() error) { m.closers = append(m.closers, f) }

// Close finishes the machine's output files and frees its memory. Registers and
// counts can still be read afterwards.
func (m *Machine) Close() error {
	if m.closed {
		return nil
	}
	var errs []error
	for _, f := range slices.Backward(m.closers) {
		errs = append(errs, f())
	}
	m.closed = true
	errs = append(errs, m.engine.Close(), m.layout.Close())
	m.cpu = m.layout.CPU
	m.mem.Close()
	m.hart.Rebind(m.cpu)
	return errors.Join(errs...)
}

func (m *Machine) log(level trace.Level, id, format string, args ...any) {
	if m.config.Log != nil {
		m.config.Log(trace.Message{Level: level, ID: id, Text: fmt.Sprintf(format, args...)})
	}
}
