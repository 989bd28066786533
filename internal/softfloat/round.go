package softfloat

import "math/bits"

// number is the finite value ±sig × 2^exp, which is not zero. In an inexact
// number the lowest bit of sig is sticky: it stands for all the bits below it,
// so sig needs at least two bits more than the format's precision.
type number struct {
	negative bool
	exp      int
	sig      uint64
}

// normalize moves the leading one to bit 63.
func (n number) normalize() number {
	shift := bits.LeadingZeros64(n.sig)
	return number{n.negative, n.exp - shift, n.sig << shift}
}

// unpack returns the normalized value of a, which is finite and not zero.
func (f Format) unpack(a uint64) number {
	biased := int(f.abs(a) >> f.fractionBits())
	sig := a & (f.minNormal() - 1)
	if biased != 0 {
		sig |= f.minNormal()
	}
	exp := max(biased, 1) - f.bias() - int(f.fractionBits())
	return number{f.isNegative(a), exp, sig}.normalize()
}

// round returns the value of the format that n rounds to.
func (f Format) round(n number, rm Rounding) (uint64, Flags) {
	n = n.normalize()
	excess := 63 - f.fractionBits()
	biased := n.exp + 63 + f.bias()
	sig, inexact := n.shiftRound(excess, rm)
	flags := NX
	if biased < 1 {
		// The result is tiny unless rounding at full precision carried it up to
		// the least normal number.
		carried := sig == 2*f.minNormal()
		flags |= UF.when(biased < 0 || !carried)
		sig, inexact = n.shiftRound(excess+uint(1-biased), rm)
		biased = 1
	}
	// The leading one, and any carry out of the fraction, add to the exponent.
	magnitude := uint64(biased-1)<<f.fractionBits() + sig
	if biased > 2*f.bias() || magnitude >= f.inf() {
		return f.overflow(n.negative, rm), OF | NX
	}
	return f.sign(n.negative) | magnitude, flags.when(inexact)
}

// overflow returns infinity, or the greatest number if rm rounds towards zero.
func (f Format) overflow(negative bool, rm Rounding) uint64 {
	if rm == RNE || rm == RMM || rm.awayFromZero(negative) {
		return f.sign(negative) | f.inf()
	}
	return f.sign(negative) | (f.inf() - 1)
}

// shiftRound returns sig / 2^shift, rounded to an integer.
func (n number) shiftRound(shift uint, rm Rounding) (sig uint64, inexact bool) {
	const half = 1 << 63
	split := uint128{hi: n.sig}.shiftRightSticky(shift)
	sig, rest := split.hi, split.lo
	var up bool
	switch rm {
	case RNE:
		up = rest > half || rest == half && sig&1 != 0
	case RMM:
		up = rest >= half
	case RTZ, RDN, RUP:
		up = rest != 0 && rm.awayFromZero(n.negative)
	}
	return sig + bit(up), rest != 0
}

// awayFromZero reports whether rm is the directed mode that increases the
// magnitude of numbers with this sign.
func (rm Rounding) awayFromZero(negative bool) bool {
	return rm == RDN && negative || rm == RUP && !negative
}

func bit(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}
