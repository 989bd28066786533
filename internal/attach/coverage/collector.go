package coverage

import (
	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// Machine is what a Collector needs of a sim.Machine.
type Machine interface {
	XLEN() int
	X(n int) uint64
	F(n int) uint64
	CSR(n csr.Number) (v uint64, ok bool)
	CSRs() []csr.Number
	Symbol(name string) (addr uint64, ok bool)
	OnReach(addr uint64, f func()) (remove func())
	OnFetch(f func(*trace.Step)) (remove func())
	OnStep(f func(*trace.Step)) (remove func())
}

// decodedEncodings bounds the memory that a guest can take by writing code.
const decodedEncodings = 1 << 16

// A Collector watches one machine.
type Collector struct {
	machine   Machine
	options   Options
	processor processor
	csrs      []csr.Number
	unhook    []func() // empty while collection is off

	encodings map[string]uint32 // one of each mnemonic
	mnemonics map[string]*mnemonic
	decoded   *simplelru.LRU[uint32, *instruction]
	modes     [csr.Machine + 1]uint64
	events    counts

	current *instruction
	sources [numFields]uint64 // as they were before it ran
}

type mnemonic struct {
	*form
	tally
}

type instruction struct {
	isa.Inst
	mnemonic *mnemonic // nil if the encoding has none
}

// Attach starts to collect from a machine whose programs are loaded. While it
// collects, instructions run one at a time; elsewhere the machine keeps its speed.
func Attach(m Machine, options Options) *Collector {
	c := &Collector{
		machine: m, options: options, processor: processorOf(m), csrs: m.CSRs(),
		encodings: map[string]uint32{}, mnemonics: map[string]*mnemonic{}, events: counts{},
	}
	for _, raw := range decode.Encodings(m.XLEN()) {
		c.encodings[decode.Mnemonic(raw, m.XLEN())] = raw
	}
	c.decoded, _ = simplelru.NewLRU[uint32, *instruction](decodedEncodings, nil) // fails only for a size of 0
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
	if len(c.unhook) == 0 {
		c.unhook = []func(){c.machine.OnFetch(c.before), c.machine.OnStep(c.after)}
	}
}

func (c *Collector) finish() {
	for _, remove := range c.unhook {
		remove()
	}
	c.unhook = nil
}

func (c *Collector) decode(raw uint32) *instruction {
	in, ok := c.decoded.Get(raw)
	if ok {
		return in
	}
	in = &instruction{Inst: decode.Decode(raw, c.processor.xlen)}
	if name := decode.Mnemonic(raw, c.processor.xlen); name != "" {
		if c.mnemonics[name] == nil {
			c.mnemonics[name] = &mnemonic{form: newForm(c.encodings[name], c.processor)}
		}
		in.mnemonic = c.mnemonics[name]
	}
	c.decoded.Add(raw, in)
	return in
}

func (c *Collector) read(r isa.Reg) uint64 {
	if r.IsFloat() {
		return c.machine.F(int(r - isa.F0))
	}
	return c.machine.X(int(r))
}

func (c *Collector) before(s *trace.Step) {
	in := c.decode(s.Raw)
	c.current, c.sources = in, [...]uint64{rs1: c.read(in.Rs1), rs2: c.read(in.Rs2), rs3: c.read(in.Rs3)}
}

func (c *Collector) after(s *trace.Step) {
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
	switch in := c.current; {
	case s.Intercepted:
		c.events.add(groupOther, "intercepted", 1)
	case s.Unfetched:
		c.events.add(groupOther, "unfetched", 1)
	case in.mnemonic == nil:
		c.events.add(groupOther, "undecoded", 1)
	case s.Exception != nil && in.Op != isa.Ecall && in.Op != isa.Ebreak:
		in.mnemonic.trapped++
	default:
		c.retire(in, s)
	}
}

func (c *Collector) retire(in *instruction, s *trace.Step) {
	m, registers, values := in.mnemonic, fields(&in.Inst), c.sources
	values[rd] = c.read(in.Rd)
	var signs [numFields]sign
	for i, r := range registers {
		m.tally.registers[i][r]++
		if format := m.formats[i]; format.bits != 0 && (i != rd || r != isa.Zero) {
			class := format.classify(values[i])
			m.values[i][class]++
			signs[i] = classes[class].sign
		}
	}
	for i, pair := range fieldPairs {
		if registers[pair[0]] == registers[pair[1]] {
			m.shared[i]++
		}
	}
	m.retired++
	m.signPairs[signs[rs1]][signs[rs2]]++
	m.tally.immediate[signOf(in.Imm)]++
	m.tally.rounding[in.RM]++
	// A branch to the next instruction goes neither way.
	if in.Op.IsBranch() && uint64(in.Imm) != in.Size() {
		if uint32(s.NextPC-s.PC) == uint32(in.Imm) {
			m.taken++
		} else {
			m.notTaken++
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
		d.counts.hit(groupRetired, name, m.retired)
		d.counts.hit(groupTrapped, name, m.trapped)
		for _, p := range m.points(&m.tally) {
			if p.count != 0 {
				d.counts.add(p.group(name), p.bin, p.count)
			}
		}
	}
	return d
}
