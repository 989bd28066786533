// Package signature supports compliance tests: it dumps the region of memory
// that holds a test's results, and provides the custom instruction with which
// a test prints and ends.
package signature

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/rvsim-project/rvsim/internal/attach/htif"
	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/trace"
)

// Position tells where in its program a machine is.
type Position interface {
	PC() uint64
	Symbol(name string) (addr uint64, ok bool)
}

// Machine is what this package needs from the simulator.
type Machine interface {
	Position
	XLEN() int
	X(n int) uint64
	Instructions() uint64
	ReadMemory(va uint64, p []byte) error
	ReadPhysical(pa uint64, p []byte) error
	WritePhysical(pa uint64, p []byte) error

	OnReach(addr uint64, f func()) (remove func())
	OnStore(pa, size uint64, f func(pa uint64, size int, value uint64)) (remove func())
	AddInstruction(mask, match uint32, execute func(raw uint32) (legal bool))
	// Alarm returns a function that schedules f to run once, after a number of cycles.
	Alarm(f func()) (set func(cycles uint64))

	Exit(code int)
	Finish()
	Fail(err error)
}

// Config says what to dump, when and where.
type Config struct {
	// File is where the signature goes. If it is empty, nothing is dumped.
	File string
	// AtEnd makes Close dump the signature, unless the test has ended with a dump.
	AtEnd      bool
	Start, End Bound
	// ByteCount replaces End, unless it is nil.
	ByteCount *uint64
	LineBytes int
	// ResultReg is the x register that holds 1 if the test has passed. If ResultReg is 0,
	// no verdict is logged.
	ResultReg int

	Log func(trace.Message)
	// Stdout and Stderr stand in for a File that is one of the process's own
	// streams, which keeps the signature in order with other output.
	Stdout, Stderr io.Writer
}

// MessageID is the ID of this package's messages. The other constants are the texts of the
// messages about the verdict, which says whether the test has passed.
const (
	MessageID = "SIGNATURE_DUMP"
	Passed    = "Test PASSED"
	Failed    = "Test FAILED"
	NoVerdict = "ResultReg gives no verdict: the run did not reach '" + DumpSymbol + "' or '" + QuitSymbol + "', or store an exit to 'tohost'"
)

// These are the symbols that end a test, with and without a dump.
const (
	DumpSymbol = "write_tohost"
	QuitSymbol = "terminate"
)

// IsVerdict reports whether m is the answer to Config.ResultReg.
func IsVerdict(m trace.Message) bool {
	return m.ID == MessageID && (m.Text == Passed || m.Text == Failed)
}

// IsAt reports whether the machine's PC is at one of the symbols.
func IsAt(m Position, symbols ...string) bool {
	return slices.ContainsFunc(symbols, func(symbol string) bool {
		address, ok := m.Symbol(symbol)
		return ok && address == m.PC()
	})
}

// A Dumper watches one machine.
type Dumper struct {
	m      Machine
	config Config
	// tohost is nil if the program has no such symbol.
	tohost *tohost

	// region is empty when there is nothing to dump.
	region region
	// ended means that the test has reached DumpSymbol or QuitSymbol, has stored an exit
	// to tohost, or was ended by Close.
	ended  bool
	dumped bool
	// result is the value of the result register at the last ecall.
	result uint32
}

// Attach finds the signature in a machine whose programs are loaded, and hooks
// the end of the test. The caller must report each exception to Trap.
func Attach(m Machine, config Config) (*Dumper, error) {
	d := &Dumper{m: m, config: config}
	if err := d.locate(); err != nil {
		return nil, err
	}
	d.discardAtStart()
	dumpAddress, dumps := m.Symbol(DumpSymbol)
	if dumps {
		m.OnReach(dumpAddress, func() {
			d.dumpAt(DumpSymbol)
			m.Finish()
		})
	}
	quitAddress, quits := m.Symbol(QuitSymbol)
	if quits {
		m.OnReach(quitAddress, func() {
			d.end()
			m.Finish()
		})
	}
	d.tohost = d.watchTohost(dumps || quits)
	return d, nil
}

// discardAtStart removes the file of an earlier run, which a script could mistake for this
// run's. It waits for the first instruction, because the machine may be loaded and never
// run.
func (d *Dumper) discardAtStart() {
	if d.config.File == "" {
		return
	}
	var remove func()
	remove = d.m.OnReach(d.m.PC(), func() {
		remove()
		if err := d.fileError(outfile.Discard(d.config.File)); err != nil {
			d.m.Fail(err)
		}
	})
}

// Trap reports whether the test has ended before the exception. At an ecall it
// samples the result register, which the trap handler may go on to overwrite.
func (d *Dumper) Trap(ecall bool) (ended bool) {
	if d.tohost != nil && !d.tohost.awaitsEndSymbol() {
		ended = d.tohost.executePending()
	}
	if ecall && !ended {
		d.result = uint32(d.m.X(d.config.ResultReg))
	}
	return ended
}

// Close makes the dump that is due when the simulation ends. Nothing is dumped or
// judged after it, even if the machine runs on.
func (d *Dumper) Close() error {
	cutShort := !d.ended && d.m.Instructions() > 0
	d.ended = true
	if d.tohost != nil && d.tohost.stored != 0 {
		// The pending command no longer waits for a symbol that ends the test.
		d.tohost.setAlarm(htif.HalfTimeout)
	}
	if cutShort && d.config.ResultReg != 0 {
		d.log(trace.Warning, NoVerdict)
	}
	switch {
	case d.dumped || d.region.size == 0:
	case d.config.AtEnd:
		d.log(trace.Info, "Destructor. Generate Signature file")
		return d.dump()
	case cutShort:
		d.log(trace.Warning, "The run did not reach '%s' or store an exit to 'tohost', so '%s' was not written; SignatureAtEnd=T writes it however the run ends",
			DumpSymbol, d.config.File)
	}
	return nil
}

func (d *Dumper) dumpAndExit(code int) {
	d.dumpAt("tohost")
	d.m.Exit(code)
}

// dumpAt ends the test with a dump, unless it has ended already.
func (d *Dumper) dumpAt(symbol string) {
	if d.ended {
		return
	}
	d.log(trace.Info, "Intercept '%s'. Generate Signature file", symbol)
	if err := d.dump(); err != nil {
		d.ended = true
		d.m.Fail(err)
	}
	d.end()
}

// end marks the test as ended, and logs the verdict the first time.
func (d *Dumper) end() {
	switch {
	case d.ended || d.config.ResultReg == 0:
	case d.result == 1:
		d.log(trace.Info, Passed)
	default:
		d.log(trace.Info, Failed)
	}
	d.ended = true
}

// Reset prepares for another run of the test.
func (d *Dumper) Reset() { d.ended = false }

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
	case file == os.DevNull:
		// Standard output may be the null device too, but must not stand in for it.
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
