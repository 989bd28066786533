package coverage

import (
	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// Machine is what a Collector needs of a sim.Machine.
type Machine interface {
	XLEN() int
	ISA() string
	X(n int) uint64
	F(n int) uint64
	CSR(n csr.Number) (v uint64, ok bool)
	CSRs() []csr.Number
	Symbol(name string) (addr uint64, ok bool)
	OnReach(addr uint64, f func()) (remove func())
	OnFetch(f func(*trace.Step)) (remove func())
	OnStep(f func(*trace.Step)) (remove func())
}

// decodeCacheSize bounds the memory that a guest can take by writing code.
const decodeCacheSize = 1 << 16

// A Collector counts the points that one machine hits.
type Collector struct {
	machine   Machine
	options   Options
	processor processor
	decoder   *codec.Decoder
	csrs      []csr.Number
	// removeHooks is empty while collection is off.
	removeHooks []func()

	decodeCache *simplelru.LRU[uint32, *instruction]
	mnemonics   map[string]*mnemonic
	modes       [csr.Machine + 1]uint64
	// events counts the traps, the CSR accesses and the steps without a mnemonic.
	events counts

	// current is the instruction that is running. sources holds the values that its
	// source registers had before it ran.
	current *instruction
	sources [numFields]uint64
}

// A mnemonic holds what one instruction can do, and what it has done so far.
type mnemonic struct {
	model *model
	tally tally
}

type instruction struct {
	isa.Inst
	// mnemonic is nil if the encoding is undefined on this processor.
	mnemonic *mnemonic
}

// Attach starts to collect from a machine whose programs are loaded. Instructions
// run one at a time while collection is on, and at full speed while it is off.
func Attach(m Machine, options Options) *Collector {
	p := processorOf(m)
	c := &Collector{
		machine: m, options: options, processor: p, decoder: codec.For(p.set), csrs: m.CSRs(),
		mnemonics: map[string]*mnemonic{}, events: counts{},
	}
	c.decodeCache, _ = simplelru.NewLRU[uint32, *instruction](decodeCacheSize, nil) // It fails only for a size of 0.
	if start, ok := m.Symbol(options.Start); ok {
		m.OnReach(start, c.start)
	} else {
		c.start()
	}
	if finish, ok := m.Symbol(options.Finish); ok {
		m.OnReach(finish, c.finish)
	}
	return c
}

func (c *Collector) start() {
	if len(c.removeHooks) == 0 {
		c.removeHooks = []func(){c.machine.OnFetch(c.beforeStep), c.machine.OnStep(c.afterStep)}
	}
}

func (c *Collector) finish() {
	for _, remove := range c.removeHooks {
		remove()
	}
	c.removeHooks = nil
}

func (c *Collector) decode(raw uint32) *instruction {
	in, ok := c.decodeCache.Get(raw)
	if ok {
		return in
	}
	in = &instruction{Inst: c.decoder.Decode(raw)}
	if name := c.decoder.Mnemonic(raw); name != "" {
		if c.mnemonics[name] == nil {
			c.mnemonics[name] = &mnemonic{model: newModel(ext.RowNamed(name, c.processor.set.XLEN), c.processor, c.decoder)}
		}
		in.mnemonic = c.mnemonics[name]
	}
	c.decodeCache.Add(raw, in)
	return in
}

func (c *Collector) read(r isa.Reg) uint64 {
	if r.IsFloat() {
		return c.machine.F(int(r - isa.F0))
	}
	return c.machine.X(int(r))
}

func (c *Collector) beforeStep(s *trace.Step) {
	in := c.decode(s.Raw)
	c.current, c.sources = in, [...]uint64{rs1: c.read(in.Rs1), rs2: c.read(in.Rs2), rs3: c.read(in.Rs3)}
}

func (c *Collector) afterStep(s *trace.Step) {
	c.modes[s.Privilege]++
	if s.Interrupt != nil {
		c.events.add(groupInterrupt, s.Interrupt.String(), 1)
	}
	if s.Exception != nil {
		c.events.add(groupException, s.Exception.String(), 1)
	}
	for _, access := range s.CSRAccesses {
		if access.Read {
			c.events.add(groupCSRRead, access.Number.String(), 1)
		}
		if access.Written {
			c.events.add(groupCSRWritten, access.Number.String(), 1)
		}
	}
	in := c.current
	switch {
	case s.Intercepted:
		c.events.add(groupOther, "intercepted", 1)
	case s.Unfetched:
		c.events.add(groupOther, "unfetched", 1)
	case in.mnemonic == nil:
		c.events.add(groupOther, "undecoded", 1)
	case s.Exception != nil && in.Op != isa.Ecall && in.Op != isa.Ebreak:
		in.mnemonic.tally.trapped++
	default:
		c.retire(in, s)
	}
}

// retire counts the operands of an instruction that has completed.
func (c *Collector) retire(in *instruction, s *trace.Step) {
	m, t := in.mnemonic.model, &in.mnemonic.tally
	registers, values := fields(&in.Inst), c.sources
	values[rd] = c.read(in.Rd)
	var signs [numFields]sign
	for field, r := range registers {
		t.registers[field][r]++
		isDiscarded := field == rd && r == isa.Zero
		if m.types[field].hasPoints() && !isDiscarded {
			class := m.types[field].classify(values[field])
			t.values[field][class]++
			signs[field] = classes[class].sign
		}
	}
	for i, pair := range fieldPairs {
		if registers[pair[0]] == registers[pair[1]] {
			t.sameRegister[i]++
		}
	}
	t.retired++
	t.signPairs[signs[rs1]][signs[rs2]]++
	t.immediate[signOf(in.Imm)]++
	t.rounding[in.RM]++
	// A branch to the next instruction counts as neither taken nor not taken,
	// because the PC does not show which it was.
	if m.isBranch() && uint64(in.Imm) != in.Size() {
		if uint32(s.NextPC-s.PC) == uint32(in.Imm) {
			t.taken++
		} else {
			t.notTaken++
		}
	}
}

// Data returns the coverage so far. The machine may have been closed.
func (c *Collector) Data() *Data {
	d := &Data{Level: c.options.Level, Extensions: c.options.Extensions, runs: 1, processors: []processor{c.processor}, counts: counts{}}
	c.processor.declare(d.counts, c.csrs)
	d.counts.merge(c.events)
	for mode, n := range c.modes {
		if n != 0 {
			d.counts.add(groupMode, csr.Privilege(mode).String(), n)
		}
	}
	for name, m := range c.mnemonics {
		d.counts.addNonzero(groupRetired, name, m.tally.retired)
		d.counts.addNonzero(groupTrapped, name, m.tally.trapped)
		for _, p := range m.model.points(&m.tally) {
			d.counts.addNonzero(p.group(name), p.bin, p.count)
		}
	}
	return d
}
