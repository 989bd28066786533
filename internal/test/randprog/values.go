package randprog

import (
	"math"
	"math/rand/v2"
)

// poolSize is the number of 8-byte values in each table of operands.
const poolSize = 128

// Integer returns a value for an x register, as a program's operands are drawn.
func Integer(rng *rand.Rand) uint64 { return uint64((&generator{rng: rng}).integer()) }

// Float returns a special or an ordinary value for an f register.
func Float(rng *rand.Rand, single bool) uint64 {
	g := &generator{rng: rng}
	if single {
		return uint64(pick(g, g.single, g.ordinarySingle)())
	}
	return uint64(pick(g, g.double, g.ordinaryDouble)())
}

// integer favours the values at which carries, signs and widths change.
func (g *generator) integer() int64 {
	switch g.rng.IntN(5) {
	case 0:
		return int64(g.between(-2, 2))
	case 1:
		return pick[int64](g, 1, -1)<<pick(g, 7, 11, 15, 31, 31, 32, 63, g.rng.IntN(64)) + int64(g.between(-1, 1))
	case 2:
		word := g.rng.Uint32()
		return pick(g, int64(int32(word)), int64(int32(word)), int64(word))
	case 3:
		return int64(g.rng.Uint64()) >> g.rng.IntN(64)
	}
	return int64(g.rng.Uint64())
}

// nearMiss returns a value that a careless comparison would take for v.
func (g *generator) nearMiss(v int64) int64 {
	return pick(g, v^1<<g.rng.IntN(64), v^1<<pick(g, 0, 31, 32, 63), v^-1<<32, -v)
}

func (g *generator) immediate() int {
	return pick(g, 0, 1, -1, 255, 2047, -2048, g.between(-64, 64), g.between(-2048, 2047), g.between(-2048, 2047))
}

func (g *generator) shiftAmount(width int) int {
	return pick(g, 0, 1, 2, 3, 16, 24, width/2, width-8, width-1, g.rng.IntN(width), g.rng.IntN(width))
}

// specialFloat favours zeros, subnormals, infinities, NaNs, the limits of the
// integer types, and fractions that round to a tie.
func (g *generator) specialFloat(exponentBits, fractionBits int) uint64 {
	top := 1<<exponentBits - 1
	bias := top / 2
	sign := g.rng.Uint64N(2) << (exponentBits + fractionBits)
	if g.oneIn(4) {
		// Take a power of two at which a conversion changes, or a neighbour of it.
		power := uint64(bias+pick(g, -1, 0, 31, 32, 63, 64)) << fractionBits
		return sign | (power + uint64(pick(g, -1, 0, 0, 1)))
	}
	exponent := pick(g, 0, 0, 1, top-1, top, top, bias/2, bias+bias/2, bias-fractionBits-1, bias-126, bias+127,
		bias+g.between(-2, 2), bias+g.between(-2, 2), bias+pick(g, 30, 31, 32, 62, 63, 64, fractionBits), g.rng.IntN(top))
	ones := uint64(1)<<fractionBits - 1
	fraction := pick(g, 0, 0, 1, ones, ones/2+1, ones<<g.rng.IntN(fractionBits), 1<<g.rng.IntN(fractionBits), g.rng.Uint64())
	return sign | uint64(exponent)<<fractionBits | fraction&ones
}

// box is the upper half of a NaN-boxed single.
const box = -1 << 32

func (g *generator) double() int64 { return int64(g.specialFloat(11, 52)) }

func (g *generator) single() int64 {
	if g.oneIn(16) {
		return box<<g.between(1, 32) | int64(g.specialFloat(8, 23)) // This is not NaN-boxed.
	}
	return box | int64(g.specialFloat(8, 23))
}

func (g *generator) ordinaryFloat() float64 {
	if g.oneIn(3) {
		return float64(g.between(-40, 40)) / 4
	}
	return (g.rng.Float64() - 0.25) * 100
}

func (g *generator) ordinaryDouble() int64 { return int64(math.Float64bits(g.ordinaryFloat())) }
func (g *generator) ordinarySingle() int64 {
	return box | int64(math.Float32bits(float32(g.ordinaryFloat())))
}
