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

// Machine is one hart and its memory. Create one with [New].
type Machine struct {
	config   Config
	settings *settings

	layout *state.Layout
	cpu    *state.CPU
	mem    *mem.Memory
	hart   *hart.Hart
	engine *jit.Engine
	// board is nil unless Config.Board is set.
	board *board.Board

	// symbols has the symbol table of each file that was loaded.
	symbols []*elfload.Symbols
	// hosted is what semihosting knows about those files.
	hosted semihost.Program

	// ctx is the context of the current Run.
	ctx context.Context
	// stop is what the current Run will return. Its reason is running until halt is called.
	stop Stop
	// abandoned is set when a host call was cancelled, so that the next Run repeats it.
	abandoned bool
	// inCustom is set while a custom instruction runs. Translated code assumes nothing about
	// the registers after one, so writing them needs no yield.
	inCustom        bool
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
	history        trapHistory
	loops          loopDetector
	stack          stackMonitor

	// hookOwner is the owner of any hook, timer or CSR that is added now. It is the caller,
	// except while the machine is adding its own.
	hookOwner owner
	// ignoresHooks is set if the caller has promised that its hooks and timers only observe.
	ignoresHooks bool
	// callerCSRs lists the CSRs that the caller has added.
	callerCSRs []csr.Number
}

// New builds a machine in its reset state. Call [Machine.Close] to free its memory.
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

// newBare builds a machine with plain memory and no devices.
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
		layout: state.NewLayout(true), addressHooks: map[uint64]*hookList[addressHook]{}, hookOwner: ownedByMachine,
	}
	m.cpu = m.layout.CPU
	m.mem = mem.New(m.layout, s.hart.AddressBits, cmp.Or(config.MemoryLimit, defaultMemoryLimit))
	m.hart = hart.New(m.cpu, &s.hart, m.mem, events{m})
	m.engine = jit.New(m.layout, &s.hart, m.hart, m.mem, events{m}, jit.Options{
		Closures: config.Engine == Closure, Eager: config.Engine == Native,
		CacheBlocks: config.CacheBlocks, PerfMap: config.PerfMap,
	})
	m.OnReset(func() { m.history = trapHistory{} })
	if config.hasRunDefaults() {
		m.enableLoopDetector()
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

// start attaches the host's services before the first instruction. It cannot be done earlier,
// because they need the symbols of the loaded programs.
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
	m.noteRegisters() // The initial sp must not appear as a change by the first instruction.
	return nil
}

// onClose registers a function for Close to call. Close calls them in reverse order, before it
// frees the guest's memory.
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
