// Package signature supports compliance tests: it dumps the region of memory
// that holds a test's results, and provides the custom instruction with which
// a test prints and ends.
package signature

import (
	"fmt"
	"io"
	"os"

	"github.com/rvsim-project/rvsim/internal/outfile"
	"github.com/rvsim-project/rvsim/trace"
)

// Machine is what this package needs from the simulator.
type Machine interface {
	XLEN() int
	X(n int) uint64
	Instructions() uint64
	Symbol(name string) (addr uint64, ok bool)
	ReadMemory(va uint64, p []byte) error
	ReadPhysical(pa uint64, p []byte) error

	OnReach(addr uint64, f func()) (remove func())
	OnStore(pa, size uint64, f func(pa uint64, size int, value uint64)) (remove func())
	AddInstruction(mask, match uint32, execute func(raw uint32) (legal bool))

	Finish()
	Fail(err error)
}

// Config says what to dump, when and where.
type Config struct {
	File       string // "" dumps nothing
	AtEnd      bool   // dump on Close, unless write_tohost was reached
	Start, End Bound
	ByteCount  *uint64 // replaces End
	LineBytes  int
	ResultReg  int // the x register that holds 1 after a pass; 0 gives no verdict

	Log func(trace.Message)
	// Stdout and Stderr stand in for a File that is one of the process's own
	// streams, which keeps the signature in order with other output.
	Stdout, Stderr io.Writer
}

// The ID of this package's messages, and the text of the one for a failed test.
const (
	MessageID = "SIGNATURE_DUMP"
	Failed    = "Test FAILED"
)

// The symbols that end a test, with and without a dump.
const dumpSymbol, quitSymbol = "write_tohost", "terminate"

// A Dumper watches one machine.
type Dumper struct {
	m      Machine
	config Config

	region region // empty when there is nothing to dump
	ended  bool   // one of the two symbols was reached
	dumped bool
	result uint32
}

// Attach finds the signature in a machine whose programs are loaded, and hooks
// the end of the test. The caller must report each ecall to Ecall.
func Attach(m Machine, config Config) (*Dumper, error) {
	d := &Dumper{m: m, config: config}
	if err := d.locate(); err != nil {
		return nil, err
	}
	if addr, ok := m.Symbol(dumpSymbol); ok {
		m.OnReach(addr, d.dumpAndEnd)
	}
	if addr, ok := m.Symbol(quitSymbol); ok {
		m.OnReach(addr, d.end)
	}
	return d, nil
}

// Ecall samples the result register. By the time a test reaches write_tohost,
// its trap handler may have overwritten it.
func (d *Dumper) Ecall() { d.result = uint32(d.m.X(d.config.ResultReg)) }

// Close makes the dump that is due when the simulation ends.
func (d *Dumper) Close() error {
	switch {
	case d.dumped || d.region.size == 0:
	case d.config.AtEnd:
		d.log(trace.Info, "Destructor. Generate Signature file")
		return d.dump()
	case !d.ended && d.m.Instructions() > 0:
		d.log(trace.Warning, "The run did not reach '%s', so '%s' was not written; SignatureAtEnd=T writes it however the run ends",
			dumpSymbol, d.config.File)
	}
	return nil
}

func (d *Dumper) dumpAndEnd() {
	d.log(trace.Info, "Intercept '%s'. Generate Signature file", dumpSymbol)
	if err := d.dump(); err != nil {
		d.m.Fail(err)
		return
	}
	d.end()
}

func (d *Dumper) end() {
	switch {
	case d.config.ResultReg == 0:
	case d.result == 1:
		d.log(trace.Info, "Test PASSED")
	default:
		d.log(trace.Info, Failed)
	}
	d.ended = true
	d.m.Finish()
}

func (d *Dumper) dump() error {
	d.dumped = true
	if d.region.size == 0 {
		return nil
	}
	data, err := d.region.read(d.m)
	if err != nil {
		return err
	}
	fill := func(w io.Writer) error { return WriteLines(w, data, d.config.LineBytes) }
	if stream := d.stream(); stream != nil {
		return d.fileError(fill(stream))
	}
	if err := outfile.Write(d.config.File, fill); err != nil {
		return d.fileError(err)
	}
	for line := range lines(data, d.config.LineBytes) {
		d.config.Log(trace.Message{Text: string(line[:len(line)-1]), Bare: true})
	}
	return nil
}

// stream returns the writer that stands in for the file, or nil.
func (d *Dumper) stream() io.Writer {
	switch file := d.config.File; {
	case file == "/dev/stdout":
		return d.config.Stdout
	case file == "/dev/stderr":
		return d.config.Stderr
	case file == os.DevNull: // stdout may be that too
	case outfile.Is(file, os.Stdout):
		return d.config.Stdout
	case outfile.Is(file, os.Stderr):
		return d.config.Stderr
	}
	return nil
}

func (d *Dumper) fileError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write the signature to %q: %w; mend that, or choose another sigdump/SignatureFile", d.config.File, err)
}

func (d *Dumper) log(level trace.Level, format string, args ...any) {
	d.config.Log(trace.Message{Level: level, ID: MessageID, Text: fmt.Sprintf(format, args...)})
}
