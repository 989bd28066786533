package sim

import (
	"cmp"
	"io"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/signature"
	"github.com/rvsim-project/rvsim/trace"
)

// attachSignature makes the machine dump a test's signature, if the Config asks for that.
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

// attachCustomControl adds the custom instruction that prints and exits, if the Config asks
// for that.
func attachCustomControl(m *Machine) error {
	if m.config.CustomControl {
		signature.AttachControl(hostedMachine{m}, cmp.Or(m.config.Stdout, io.Discard))
	}
	return nil
}
