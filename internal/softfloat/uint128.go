package softfloat

import "math/bits"

type uint128 struct{ hi, lo uint64 }

func mul64(a, b uint64) uint128 {
	hi, lo := bits.Mul64(a, b)
	return uint128{hi, lo}
}

func (a uint128) add(b uint128) uint128 {
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	return uint128{a.hi + b.hi + carry, lo}
}

func (a uint128) sub(b uint128) uint128 {
	lo, borrow := bits.Sub64(a.lo, b.lo, 0)
	return uint128{a.hi - b.hi - borrow, lo}
}

func (a uint128) less(b uint128) bool {
	return a.hi < b.hi || a.hi == b.hi && a.lo < b.lo
}

// shiftRightSticky shifts by any amount, and sets bit 0 if a one was lost.
func (a uint128) shiftRightSticky(n uint) uint128 {
	if n >= 64 {
		a, n = uint128{lo: a.hi | bit(a.lo != 0)}, min(n-64, 64)
	}
	return uint128{a.hi >> n, a.hi<<(64-n) | a.lo>>n | bit(a.lo<<(64-n) != 0)}
}
