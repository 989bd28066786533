package signature

import (
	"fmt"
	"math"

	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/trace"
)

// maxSize bounds a signature, which the guest's own symbols can size.
const maxSize = 256 << 20

// A Bound is one end of the signature.
type Bound struct {
	Symbol string
	// Address replaces Symbol, unless it is nil.
	Address *uint64
}

type region struct{ start, size uint64 }

// locate sets d.region, and logs what it found.
func (d *Dumper) locate() error {
	r, symbols, ok := d.find()
	if !ok {
		return nil
	}
	if spare := r.size % uint64(d.config.LineBytes); spare != 0 {
		d.log(trace.Warning, "The signature's %d bytes do not fill lines of %d; the last %d are left out", r.size, d.config.LineBytes, spare)
		r.size -= spare
	}
	if r.size == 0 {
		d.log(trace.Warning, "The signature at %#x is empty, so none is dumped", r.start)
		return nil
	}
	if d.config.File == "" {
		return nil
	}
	if err := r.check(d.m.XLEN()); err != nil {
		return err
	}
	if d.stream() == nil {
		if err := outfile.Check(d.config.File); err != nil {
			return d.fileError(err)
		}
	}
	d.region = r
	d.log(trace.Info, "Signature File enabled, file '%s'.", d.config.File)
	d.log(trace.Info, "Extracting signature from %#x size %d bytes", r.start, r.size)
	for _, s := range symbols {
		d.log(trace.Info, "Symbol '%s' at %#x", s.Symbol, *s.Address)
	}
	return nil
}

// find resolves the bounds. It also returns the bounds that were given as symbols, with
// their addresses.
func (d *Dumper) find() (r region, symbols []Bound, ok bool) {
	resolve := func(b Bound, setting string) (uint64, bool) {
		if b.Address != nil {
			return *b.Address, true
		}
		addr, ok := d.m.Symbol(b.Symbol)
		if !ok {
			d.log(trace.Warning, "The program has no symbol '%s', so no signature is dumped; set sigdump/%[2]sSymbol or sigdump/%[2]sAddress", b.Symbol, setting)
			return 0, false
		}
		d.log(trace.Info, "Found Symbol '%s' in application at %#x", b.Symbol, addr)
		symbols = append(symbols, Bound{b.Symbol, &addr})
		return addr, true
	}
	r.start, ok = resolve(d.config.Start, "Start")
	if !ok {
		return r, nil, false
	}
	if d.config.ByteCount != nil {
		r.size = *d.config.ByteCount
		return r, symbols, true
	}
	end, ok := resolve(d.config.End, "End")
	if ok && end < r.start {
		d.log(trace.Warning, "The signature ends at %#x, before its start at %#x, so none is dumped", end, r.start)
		ok = false
	}
	r.size = end - r.start
	return r, symbols, ok
}

func (r region) check(xlen int) error {
	const remedy = "check the sigdump settings for its start and end"
	if r.size > maxSize {
		return fmt.Errorf("the signature at %#x has %d bytes, and the limit is %d MiB; %s", r.start, r.size, maxSize>>20, remedy)
	}
	if top := uint64(math.MaxUint64) >> (64 - xlen); r.start > top || r.size-1 > top-r.start {
		return fmt.Errorf("the signature at %#x runs past the last address of RV%d; %s", r.start, xlen, remedy)
	}
	return nil
}

// read returns the region as the hart sees it now. A test may end under page
// tables that leave its signature out; the addresses then count as physical.
func (r region) read(m Machine) ([]byte, error) {
	data := make([]byte, r.size)
	if err := m.ReadMemory(r.start, data); err != nil {
		if physicalErr := m.ReadPhysical(r.start, data); physicalErr != nil {
			return nil, fmt.Errorf("cannot read the signature at %#x: %w", r.start, err)
		}
	}
	return data, nil
}
