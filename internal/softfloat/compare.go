package softfloat

// Eq returns 1 if a = b, and otherwise 0. Only a signaling NaN is invalid.
func (f Format) Eq(a, b uint64) (uint64, Flags) {
	if f.eitherNaN(a, b) {
		return 0, f.signals(a, b)
	}
	return bit(a == b || f.isZero(a|b)), 0
}

// Lt returns 1 if a < b, and otherwise 0. Any NaN is invalid.
func (f Format) Lt(a, b uint64) (uint64, Flags) {
	if f.eitherNaN(a, b) {
		return 0, NV
	}
	return bit(f.rank(a) < f.rank(b)), 0
}

// Le returns 1 if a ≤ b, and otherwise 0. Any NaN is invalid.
func (f Format) Le(a, b uint64) (uint64, Flags) {
	if f.eitherNaN(a, b) {
		return 0, NV
	}
	return bit(f.rank(a) <= f.rank(b)), 0
}

// rank maps numbers to integers in the same order. Both zeros map to 0.
func (f Format) rank(a uint64) int64 {
	if f.isNegative(a) {
		return -int64(f.abs(a))
	}
	return int64(a)
}

// Min is FMIN from version 2.3 of the user ISA on: a lone NaN is ignored, and -0
// is below +0.
func (f Format) Min(a, b uint64) (uint64, Flags) {
	return f.pick(a, b, f.rank(a) < f.rank(b) || f.rank(a) == f.rank(b) && f.isNegative(a))
}

// Max is the FMAX that goes with Min.
func (f Format) Max(a, b uint64) (uint64, Flags) {
	return f.pick(a, b, f.rank(a) > f.rank(b) || f.rank(a) == f.rank(b) && f.isNegative(b))
}

// Min22 is FMIN in version 2.2 of the user ISA: a signaling NaN gives the
// canonical NaN, and two zeros give b.
func (f Format) Min22(a, b uint64) (uint64, Flags) {
	return f.nanIfInvalid(f.pick(a, b, f.rank(a) < f.rank(b)))
}

// Max22 is the FMAX that goes with Min22. Two zeros give a.
func (f Format) Max22(a, b uint64) (uint64, Flags) {
	return f.nanIfInvalid(f.pick(a, b, f.rank(a) >= f.rank(b)))
}

// pick returns the preferred operand, but any number rather than a NaN.
func (f Format) pick(a, b uint64, preferA bool) (uint64, Flags) {
	flags := f.signals(a, b)
	switch {
	case f.isNaN(a) && f.isNaN(b):
		return f.NaN(), flags
	case f.isNaN(b), preferA && !f.isNaN(a):
		return a, flags
	}
	return b, flags
}

func (f Format) nanIfInvalid(result uint64, flags Flags) (uint64, Flags) {
	if flags&NV != 0 {
		return f.NaN(), flags
	}
	return result, flags
}
