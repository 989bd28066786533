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

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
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
	// Alarm returns a function that schedules f to run after a number of cycles. Each call
	// of that function replaces the previous schedule.
	Alarm(f func()) (set func(cycles uint64))
	// CountAlarm is an Alarm that counts instructions, so it leaves a hart in WFI asleep.
	CountAlarm(f func()) (set func(instructions uint64))

	// Context returns the context of the current run.
	Context() context.Context
	// Abandon stops the run before the current instruction, which the next run repeats.
	Abandon()
	Exit(code int)
	Fail(err error)
	Warn(id, text string)
}

// Config describes the guest's surroundings.
type Config struct {
	// A nil Stdin is empty, and a nil Stdout or Stderr discards its output.
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Dirs are the directories that the guest may use besides the working directory.
	Dirs []string

	Program Program
	// Args omits the program's name.
	Args, Env []string
	// StackTop is the initial sp.
	StackTop uint64

	// AsProcess does for a C program what an operating system would: main always
	// has an argv[0], and the run ends when it returns.
	AsProcess bool

	// Extensions are the processor's extensions. They decide how the program's stubs are
	// decoded.
	Extensions ext.Set
	// HTIF says whether the commands stored to tohost are served.
	HTIF bool
}

// These are the integer registers.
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
	// buffer carries data between the guest and a file.
	buffer []byte

	code code
	// statConversion searches the program's code on its first call.
	statConversion func() statConversion

	// Every dry run needs these symbols, and a search for one reads the whole table.
	globalPointer, errnoVariable func() (addr uint64, ok bool)

	start start
	heap  heap
	// suppliedName means that the start-up code has an argv[0] of its own.
	suppliedName bool
	// awaitingMain means that main is known, and has not been reached since the last reset.
	awaitingMain bool
	// lastErrno is what SYS_ERRNO returns.
	lastErrno errno
	// readsPastEnd counts the calls of SYS_READC at the end of the input.
	readsPastEnd int
	// htif is nil if HTIF is off or the program has no tohost.
	htif *htifPort

	warned map[string]bool
}

// Attach sets up the stack and the hooks of a machine whose programs are
// loaded. The caller must offer every exception to Trap.
func Attach(m Machine, config Config) (*Host, error) {
	h := &Host{m: m, config: config, warned: map[string]bool{}}
	h.virtual = memory{m.ReadMemory, m.WriteMemory, m.XLEN()}
	config.Extensions.XLEN = m.XLEN()
	h.code = code{m.XLEN(), codec.For(config.Extensions), config.Program.code}
	h.statConversion = sync.OnceValue(h.findStatConversion)
	h.globalPointer = sync.OnceValues(func() (uint64, bool) { return m.Symbol("__global_pointer$") })
	h.errnoVariable = sync.OnceValues(func() (uint64, bool) { return m.Symbol("errno") })
	h.console = newConsole(config, m.Context)
	var err error
	h.sandbox, err = sandbox.New(config.Dirs, h.warnOfRefusal)
	if err != nil {
		return nil, err
	}
	h.start = h.findStart()
	if config.Program.usesStandard {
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

// warnOnce gives a warning, unless one with the same format has been given.
func (h *Host) warnOnce(id, format string, args ...any) {
	if !h.warned[format] {
		h.warned[format] = true
		h.m.Warn(id, fmt.Sprintf(format, args...))
	}
}

func (h *Host) warnOfRefusal(name string) {
	h.warnOnce("HOST_DIR", "The program was refused '%s', which lies outside the allowed directories; allow one with --hostdir", name)
}
