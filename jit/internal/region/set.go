package region

import (
	"iter"
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// Set is a set of guest registers.
type Set uint64

const (
	everything     = ^Set(0)
	xRegisters Set = 1<<isa.F0 - 1
	fRegisters     = ^xRegisters
)

// setOf returns the set of one register. The set of x0 is empty.
func setOf(r isa.Reg) Set { return 1 << r &^ 1 }

// Has reports whether r is in the set.
func (s Set) Has(r isa.Reg) bool { return s>>r&1 != 0 }

// All yields the registers in order.
func (s Set) All() iter.Seq[isa.Reg] {
	return func(yield func(isa.Reg) bool) {
		for s != 0 && yield(isa.Reg(bits.TrailingZeros64(uint64(s)))) {
			s &= s - 1
		}
	}
}
