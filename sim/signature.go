package sim

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/signature"
	"github.com/rvsim-project/rvsim/trace"
)

func attachSignature(m *Machine) error {
	if !m.config.SignatureDump {
		return nil
	}
	d, err := signature.Attach(hostedMachine{m}, m.signatureConfig())
	if err != nil {
		return err
	}
	m.OnTrap(func(t hart.Trap) bool { return d.Trap(t.IsEcall()) })
	m.OnReset(d.Reset)
	m.onClose(d.Close)
	return nil
}

func (m *Machine) signatureConfig() signature.Config {
	s := &m.settings.sigdump
	c := signature.Config{
		File: s.file, AtEnd: s.atEnd, LineBytes: s.granularity,
		Start:     signature.Bound{Symbol: s.startSymbol, Address: s.startAddress.pointer()},
		End:       signature.Bound{Symbol: s.endSymbol, Address: s.endAddress.pointer()},
		ByteCount: s.byteCount.pointer(),
		Log:       m.config.Log,
		Stdout:    cmp.Or(m.config.Stdout, io.Discard),
		Stderr:    cmp.Or(m.config.Stderr, io.Discard),
	}
	if s.resultReg.given {
		c.ResultReg = int(s.resultReg.value)
	}
	if c.Log == nil {
		c.Log = func(trace.Message) {}
	}
	return c
}

// exitDistance is the most instructions that RunToExit runs.
const exitDistance = 2000

// RunToExit finds out what a test was about to report when its run finished at
// the symbol write_tohost, terminate or _exit. It runs a few more instructions,
// which may give an exit code. After any other ending it runs nothing.
//
// Those instructions are no part of the run. The signature and the guest's files
// are finished before them, as by Close, and Config.Log gets no more messages.
func (m diagnosedMachine) RunToExit(ctx context.Context) (code int, exited bool) {
	if m.closed || !m.isAboutToReport() {
		return 0, false
	}
	for _, finish := range slices.Backward(m.closers) {
		if err := finish(); err != nil {
			m.Fail(err)
		}
	}
	m.config.Log = nil
	end := m.Instructions() + exitDistance
	for m.isAboutToReport() { // a test loops on write_tohost, and finishes there each time
		m.stop = Stop{}
		m.Run(ctx, end-m.Instructions())
	}
	return m.stop.ExitCode, m.stop.Reason == Exited
}

func (m *Machine) isAboutToReport() bool {
	return m.stop.Reason == Finished && signature.IsAt(m, signature.DumpSymbol, signature.QuitSymbol, "_exit")
}

func attachCustomControl(m *Machine) error {
	if m.config.CustomControl {
		signature.AttachControl(hostedMachine{m}, cmp.Or(m.config.Stdout, io.Discard))
	}
	return nil
}
