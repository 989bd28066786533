// Package semihost serves a guest's requests to the host: console, files, time,
// arguments and exit.
//
// Four interfaces share one table of open files: newlib's functions, replaced
// by symbol; proxy-kernel system calls made with ecall; standard RISC-V
// semihosting; and HTIF. The guest is untrusted in all of them.
package semihost

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/rvsim-project/rvsim/internal/host/sandbox"
)

// Machine is what a Host needs from the simulator.
type Machine interface {
	XLEN() int
	PC() uint64
	X(n int) uint64
	SetX(n int, value uint64)
	Instructions() uint64
	Microseconds() uint64
	Symbol(name string) (addr uint64, ok bool)

	ReadMemory(va uint64, p []byte) error
	WriteMemory(va uint64, p []byte) error
	// ZeroMemory clears a range, without using host memory for its unwritten pages.
	ZeroMemory(va, size uint64)
	ReadPhysical(pa uint64, p []byte) error
	WritePhysical(pa uint64, p []byte) error

	OnReach(addr uint64, f func()) (remove func())
	Intercept(addr uint64, f func()) (remove func())
	OnStore(pa, size uint64, f func(pa uint64, size int, value uint64)) (remove func())
	// Alarm returns a function that schedules f after so many more cycles,
	// replacing the previous schedule.
	Alarm(f func()) (set func(cycles uint64))
	// CountAlarm is an Alarm that counts instructions, so it leaves a hart in WFI asleep.
	CountAlarm(f func()) (set func(instructions uint64))

	// Context is that of the current run.
	Context() context.Context
	// Abandon stops the run without the current instruction, which the next run repeats.
	Abandon()
	Exit(code int)
	Fail(err error)
	Warn(id, text string)
}

// Config describes the guest's surroundings.
type Config struct {
	Stdin          io.Reader // nil is empty
	Stdout, Stderr io.Writer // nil discards
	Dirs           []string  // allowed besides the working directory

	Program   Program
	Args, Env []string // Args omits the program's name
	StackTop  uint64   // the initial sp

	// AsProcess does for a C program what an operating system would: main always
	// has an argv[0], and the run ends when it returns.
	AsProcess bool

	RVE  bool // the processor has only 16 registers
	HTIF bool
}

// Integer registers.
const (
	ra = 1
	sp = 2
	gp = 3
	tp = 4
	t0 = 5
	a0 = 10
	a1 = 11
	a2 = 12
	a7 = 17
)

// Host serves one machine.
type Host struct {
	m      Machine
	config Config

	virtual memory
	console *console
	sandbox *sandbox.Sandbox
	files   fileTable
	buffer  []byte // carries data between the guest and a file

	code           code
	statConversion func() statConversion // searches on first use

	// Every dry run needs these symbols, and a search for one reads the whole table.
	globalPointer, errnoVariable func() (addr uint64, ok bool)

	start        start
	heap         heap
	suppliedName bool // the start-up code has an argv[0] of its own
	awaitingMain bool
	lastErrno    errno     // for SYS_ERRNO
	readsPastEnd int       // by SYS_READC
	htif         *htifPort // nil without one

	warned map[string]bool
}

// Attach sets up the stack and the hooks of a machine whose programs are
// loaded. The caller must offer every exception to Trap.
func Attach(m Machine, config Config) (*Host, error) {
	h := &Host{m: m, config: config, warned: map[string]bool{}}
	h.virtual = memory{m.ReadMemory, m.WriteMemory, m.XLEN()}
	h.code = code{m.XLEN(), config.Program.code}
	h.statConversion = sync.OnceValue(h.findStatConversion)
	h.globalPointer = sync.OnceValues(func() (uint64, bool) { return m.Symbol("__global_pointer$") })
	h.errnoVariable = sync.OnceValues(func() (uint64, bool) { return m.Symbol("errno") })
	h.console = newConsole(config, m.Context)
	var err error
	h.sandbox, err = sandbox.New(config.Dirs, h.refuse)
	if err != nil {
		return nil, err
	}
	h.start = h.findStart()
	if config.Program.standard {
		h.interceptPicolibc()
		h.hookFinalLoop()
	} else {
		h.interceptNewlib()
	}
	if config.HTIF {
		h.htif = attachHTIF(h)
	}
	h.hookMain()
	return h, h.Reset()
}

// Reset prepares for a run from the program's start: no open files, an empty
// heap and a new stack.
func (h *Host) Reset() error {
	err := h.files.closeAll()
	h.files.openConsole(h.console)
	h.resetHeap()
	if h.htif != nil {
		h.htif.reset()
	}
	return errors.Join(err, h.resetStack())
}

// Close closes the guest's files.
func (h *Host) Close() error {
	return errors.Join(h.files.closeAll(), h.sandbox.Close())
}

// Trap says what the Host needs to know of an exception.
type Trap struct {
	Ecall, Ebreak bool
	HasHandler    bool // the guest has set a trap vector
}

// Trap serves an exception that is a request to the host, and reports whether
// it was one.
func (h *Host) Trap(t Trap) (handled bool) {
	switch {
	case h.htif != nil && !h.htif.settle():
		h.m.Abandon() // the guest had asked to exit before it met this exception
		return true
	case t.Ecall && !t.HasHandler:
		return h.ecall()
	case t.Ebreak:
		return h.ebreak()
	}
	return false
}

// Errors that end the run instead of returning to the guest.
var errCancelled = errors.New("the run was cancelled")

type (
	exit       int
	fatalError struct{ error }
)

func (e exit) Error() string       { return fmt.Sprint("exit code ", int(e)) }
func (e fatalError) Unwrap() error { return e.error }

func endsRun(err error) bool {
	_, exited := errors.AsType[exit](err)
	_, failed := errors.AsType[fatalError](err)
	return exited || failed || errors.Is(err, errCancelled)
}

// serve runs one request, and passes its outcome to reply unless it ended the
// run. It reports false if the request was cancelled and must be repeated.
func (h *Host) serve(request func() (int64, error), reply func(result int64, failure errno)) (done bool) {
	// One request can cost as much as millions of instructions, so a loop of
	// them must not have to wait for the engine to notice a cancellation.
	if h.m.Context().Err() != nil {
		h.m.Abandon()
		return false
	}
	result, err := request()
	if errors.Is(err, errCancelled) {
		h.m.Abandon()
		return false
	}
	if code, ok := errors.AsType[exit](err); ok {
		h.m.Exit(int(code))
	} else if _, ok := errors.AsType[fatalError](err); ok {
		h.m.Fail(err)
	} else {
		reply(result, errnoOf(err))
	}
	return true
}

// warnOnce gives each kind of warning once, whatever its details.
func (h *Host) warnOnce(id, format string, args ...any) {
	if !h.warned[format] {
		h.warned[format] = true
		h.m.Warn(id, fmt.Sprintf(format, args...))
	}
}

func (h *Host) refuse(name string) {
	h.warnOnce("HOST_DIR", "The program was refused '%s', which lies outside the allowed directories; allow one with --hostdir", name)
}
