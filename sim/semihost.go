package sim

import (
	"context"
	"errors"
	"fmt"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/semihost"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mem"
	"github.com/rvsim-project/rvsim/trace"
)

// attachSemihost connects the guest to the host's console and files.
func attachSemihost(m *Machine) error {
	if !m.settings.defaultSemihost {
		return nil
	}
	host, err := semihost.Attach(hostedMachine{m}, m.semihostConfig())
	if err != nil {
		return err
	}
	m.onClose(host.Close)
	m.OnTrap(func(t hart.Trap) bool {
		return host.Trap(semihost.Trap{Ecall: t.IsEcall(), Ebreak: t.Cause == hart.Breakpoint, HasHandler: m.hart.HasHandler(t)})
	})
	m.OnReset(func() {
		if err := host.Reset(); err != nil {
			m.Fail(err)
		}
	})
	return nil
}

func (m *Machine) semihostConfig() semihost.Config {
	c, s := &m.config, m.settings
	stackTop := m.hosted.StackTop(s.hart.XLEN, s.hart.AddressBits)
	if s.semihost.initSP.given {
		stackTop = s.semihost.initSP.value
	}
	return semihost.Config{
		Stdin: c.Stdin, Stdout: c.Stdout, Stderr: c.Stderr, Dirs: c.HostDirs,
		Program: m.hosted, Args: c.Args, Env: c.Env, StackTop: stackTop,
		AsProcess:  c.RunDefaults,
		Extensions: s.extensions(),
		HTIF:       !c.SignatureDump, // The signature dump handles tohost itself.
	}
}

// explainEcall says why an ecall without a handler was not served as a system call. It returns
// "" for any other trap.
func (m *Machine) explainEcall(t hart.Trap) string {
	if !t.IsEcall() || m.hart.HasHandler(t) {
		return ""
	}
	register := m.hosted.CallRegister(m.settings.hart.Extensions.Has(param.E))
	number := m.X(register)
	if semihost.Serves(number) && !m.settings.defaultSemihost {
		return fmt.Sprintf("system call %d is served only with --override defaultsemihost=T", number)
	}
	return fmt.Sprintf("rvsim serves no system call %d (the number in %s)", number, isa.Reg(register))
}

// hostedMachine adds what a semihost.Host needs beyond Machine's public methods.
type hostedMachine struct{ *Machine }

func (m hostedMachine) Context() context.Context { return m.ctx }
func (m hostedMachine) Abandon()                 { m.abandon() }
func (m hostedMachine) Warn(id, text string)     { m.log(trace.Warning, id, "%s", text) }

func (m hostedMachine) Alarm(f func()) (set func(cycles uint64)) {
	timer := m.NewTimer(f)
	return func(cycles uint64) { timer.Set(m.Cycles() + cycles) }
}

func (m hostedMachine) CountAlarm(f func()) (set func(instructions uint64)) {
	timer := m.NewTimer(f)
	return func(instructions uint64) { timer.SetCount(m.Instructions() + instructions) }
}

func (m hostedMachine) ZeroMemory(va, size uint64) {
	mmu := m.hart.MMU()
	// Memory.Zero visits every written page, which is quicker only for a vast range.
	if pa, ok := mmu.Probe(va); ok && pa == va && size > m.mem.Written() {
		m.mem.Zero(pa, size)
		return
	}
	var zeros [state.PageSize]byte
	for size > 0 {
		pa, ok := mmu.Probe(va)
		if !ok {
			return
		}
		n := min(size, state.PageSize-va%state.PageSize)
		if m.mem.IsWritten(pa) {
			_ = m.WritePhysical(pa, zeros[:n]) // This cannot fail: a written page is RAM, and already counts towards the limit.
		}
		va, size = va+n, size-n
	}
}

func (m hostedMachine) WriteMemory(va uint64, p []byte) error {
	return m.failAtLimit(m.Machine.WriteMemory(va, p))
}

func (m hostedMachine) WritePhysical(pa uint64, p []byte) error {
	return m.failAtLimit(m.Machine.WritePhysical(pa, p))
}

// failAtLimit ends the run at the memory limit, as a store by the guest would.
func (m hostedMachine) failAtLimit(err error) error {
	if errors.Is(err, mem.ErrLimit) {
		m.Fail(err)
	}
	return err
}
