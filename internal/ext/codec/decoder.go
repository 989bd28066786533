// Package codec decodes, encodes and disassembles the instructions of one set of
// extensions. It works from the rows of package ext. The public package decode
// offers the same for the set of all extensions.
package codec

import (
	"cmp"
	"slices"
	"sync"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// Decoder knows the instructions of one set of extensions. It is safe for concurrent
// use, and machines share it.
type Decoder struct {
	set         ext.Set
	patterns    []pattern
	aliasesOnce sync.Once
	// buckets is indexed by bucketOf. It holds the patterns that an encoding may match.
	buckets [numBuckets][]*pattern
}

// A pattern is a row that has been made ready for one XLEN.
type pattern struct {
	mask, match uint32
	format      ext.Format
	// inst is the decoded instruction without its operands.
	inst isa.Inst
	row  *ext.Inst
	// aliases is in the order in which they are tried. attachAliases fills it in.
	aliases []*ext.Alias
}

// decoders maps an ext.Set to its *Decoder.
var decoders sync.Map

// For returns the decoder for a processor's extensions. It is built on first use.
//
// Every decoder also knows the extensions of the named variants. The hart refuses
// their instructions while misa lacks the letter, but a trace still names them, as
// riscvOVPsim's does. The encodings of any other extension are undefined on a
// processor that lacks it.
func For(set ext.Set) *Decoder {
	set = set.WithLetters(ext.VariantLetters).WithAlways().Without(ext.E)
	d, ok := decoders.Load(set)
	if !ok {
		d, _ = decoders.LoadOrStore(set, newDecoder(set))
	}
	return d.(*Decoder)
}

func newDecoder(set ext.Set) *Decoder {
	rows := slices.Collect(set.Insts())
	d := &Decoder{set: set, patterns: make([]pattern, len(rows))}
	for i, row := range rows {
		long := row.Expansion(set.XLEN)
		d.patterns[i] = pattern{
			mask: row.Mask(), match: row.Match, format: row.Format, row: row,
			inst: isa.Inst{Row: long.Row, Op: long.Op, Width: cmp.Or(long.Width, uint8(set.XLEN/8)), Needs: row.Needs() | long.Needs()},
		}
		d.add(&d.patterns[i])
	}
	return d
}

// attachAliases gives each pattern its aliases. Only a disassembly needs them, so
// most runs never call this.
func (d *Decoder) attachAliases() {
	for e := range d.set.All() {
		for i := range e.Aliases {
			if p := d.named(e.Aliases[i].Of); p != nil {
				p.aliases = append(p.aliases, &e.Aliases[i])
			}
		}
	}
	for i := range d.patterns {
		slices.SortStableFunc(d.patterns[i].aliases, func(a, b *ext.Alias) int { return len(b.Given) - len(a.Given) })
	}
}

// funct3Shift returns the position of the funct3 field in an encoding.
func funct3Shift(raw uint32) uint32 {
	if isa.Size(raw) == 2 {
		return 13
	}
	return 12
}

// There is a bucket for each value of funct3 in each of the 32 major opcodes, and
// in each of the 3 quadrants of compressed instructions.
const numBuckets = (32 + 3) * 8

func bucketOf(raw uint32) uint32 {
	opcode := raw >> 2 & 31
	if isa.Size(raw) == 2 {
		opcode = 32 + raw&3
	}
	return opcode*8 + raw>>funct3Shift(raw)&7
}

// named returns the pattern of a mnemonic, or nil.
func (d *Decoder) named(mnemonic string) *pattern {
	for i := range d.patterns {
		if p := &d.patterns[i]; p.row.Name == mnemonic {
			return p
		}
	}
	return nil
}

// add puts a pattern in each bucket that it can match. There are several if an
// operand overlaps funct3.
func (d *Decoder) add(p *pattern) {
	shift := funct3Shift(p.match)
	for funct3 := range uint32(8) {
		if raw := p.match&^(7<<shift) | funct3<<shift; raw&p.mask == p.match {
			d.buckets[bucketOf(raw)] = append(d.buckets[bucketOf(raw)], p)
		}
	}
}

// find returns the first pattern that raw matches, or nil.
func (d *Decoder) find(raw uint32) *pattern {
	for _, p := range d.buckets[bucketOf(raw)] {
		if p.matches(raw) {
			return p
		}
	}
	return nil
}

func (p *pattern) matches(raw uint32) bool {
	if raw&p.mask != p.match {
		return false
	}
	for i := range p.format {
		if o := &p.format[i]; o.Nonzero && o.Extract(raw) == 0 {
			return false
		}
	}
	return true
}

// Decode decodes the instruction that starts in the low bits of raw.
func (d *Decoder) Decode(raw uint32) isa.Inst { return d.find(raw).decode(raw) }

// decode fills in the operands. A nil pattern gives an illegal instruction.
func (p *pattern) decode(raw uint32) isa.Inst {
	if isa.Size(raw) == 2 {
		raw &= 0xffff
	}
	if p == nil {
		return isa.Inst{Raw: raw}
	}
	in := p.inst
	in.Raw = raw
	for i := range p.format {
		o := &p.format[i]
		o.Assign(&in, o.Extract(raw))
	}
	return in
}

// Mnemonic returns the specification's name for raw, or "" if it is no instruction.
func (d *Decoder) Mnemonic(raw uint32) string {
	if p := d.find(raw); p != nil {
		return p.row.Name
	}
	return ""
}
