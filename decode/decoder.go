package decode

import (
	"sync"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
)

// A row is an encoding made ready for one XLEN.
type row struct {
	encoding
	mask      uint32
	expansion *row // of a compressed row
}

func (r *row) matches(raw uint32) bool {
	if raw&r.mask != r.match {
		return false
	}
	for i := range r.operands {
		if o := &r.operands[i]; o.nonzero && o.extract(raw) == 0 {
			return false
		}
	}
	return true
}

// An index holds the rows of one XLEN.
type index struct {
	rows    []*row
	byName  map[string]*row
	buckets [1 << 10][]*row
}

var (
	index32 = sync.OnceValue(func() *index { return newIndex(32) })
	index64 = sync.OnceValue(func() *index { return newIndex(64) })
)

func indexFor(xlen int) *index {
	if xlen == 32 {
		return index32()
	}
	return index64()
}

// funct3 returns the position of the field that, with the opcode, picks a bucket.
func funct3(raw uint32) (shift, opcode uint32) {
	if isa.Size(raw) == 2 {
		return 13, raw & 3
	}
	return 12, raw & 0x7f
}

func newIndex(bits int) *index {
	ix := &index{byName: make(map[string]*row, len(encodings)+len(shortForms))}
	for _, e := range encodings {
		if e.only == both || e.only == bits {
			if e.width == xlen {
				e.width = uint8(bits / 8)
			}
			ix.add(&row{encoding: e, mask: 0xffffffff})
		}
	}
	for _, s := range shortForms {
		if s.only == both || s.only == bits {
			long := ix.byName[s.expands]
			e := encoding{s.name, s.match, s.operands, long.op, long.width, long.needs | param.C, s.only}
			ix.add(&row{encoding: e, mask: 0xffff, expansion: long})
		}
	}
	return ix
}

func (ix *index) add(r *row) {
	for i := range r.operands {
		o := &r.operands[i]
		r.mask &^= o.insert(o.plus - 1)
	}
	ix.rows = append(ix.rows, r)
	ix.byName[r.name] = r
	shift, opcode := funct3(r.match)
	for f := range uint32(8) {
		if (f^r.match>>shift)&(r.mask>>shift)&7 == 0 {
			ix.buckets[f<<7|opcode] = append(ix.buckets[f<<7|opcode], r)
		}
	}
}

// find returns the row that raw matches, or nil.
func (ix *index) find(raw uint32) *row {
	shift, opcode := funct3(raw)
	for _, r := range ix.buckets[raw>>shift&7<<7|opcode] {
		if r.matches(raw) {
			return r
		}
	}
	return nil
}
