package softfloat

func (f Format) convert(a uint64, from Format, rm Rounding) (uint64, Flags) {
	sign := f.sign(from.isNegative(a))
	switch {
	case from.isNaN(a):
		return f.NaN(), NV.when(from.isSignaling(a))
	case from.isInf(a):
		return sign | f.inf(), 0
	case from.isZero(a):
		return sign, 0
	}
	return f.round(from.unpack(a), rm)
}

func (f Format) toInt(a uint64, bits int, signed bool, rm Rounding) (uint64, Flags) {
	if f.isZero(a) {
		return 0, 0
	}
	negative := f.isNegative(a) && !f.isNaN(a)
	limit := intLimit(bits, signed, negative)
	magnitude, flags := limit, NV
	if f.isFiniteNonzero(a) {
		// With a positive exponent the number is at least 2^64.
		if n := f.unpack(a); n.exp <= 0 {
			if rounded, inexact := n.shiftRound(uint(-n.exp), rm); rounded <= limit {
				magnitude, flags = rounded, NX.when(inexact)
			}
		}
	}
	return extend(negateIf(negative, magnitude), bits, true), flags
}

// intLimit returns the greatest magnitude that an integer type has on one side
// of zero.
func intLimit(bits int, signed, negative bool) uint64 {
	switch {
	case signed:
		return 1<<(bits-1) - bit(!negative)
	case negative:
		return 0
	}
	return 1<<bits - 1
}

func (f Format) fromInt(v uint64, bits int, signed bool, rm Rounding) (uint64, Flags) {
	v = extend(v, bits, signed)
	if v == 0 {
		return 0, 0
	}
	negative := signed && int64(v) < 0
	return f.round(number{negative: negative, sig: negateIf(negative, v)}, rm)
}

// extend widens the integer in the low 32 or 64 bits of v.
func extend(v uint64, bits int, signed bool) uint64 {
	switch {
	case bits == 64:
		return v
	case signed:
		return uint64(int32(v))
	}
	return uint64(uint32(v))
}

func negateIf(negative bool, v uint64) uint64 {
	if negative {
		return -v
	}
	return v
}
