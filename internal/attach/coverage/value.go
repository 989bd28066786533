package coverage

// A class is a kind of operand value. Each has one sign, or none if it is a NaN.
type class uint8

const (
	intMin class = iota
	intNegative
	intMinusOne
	intZero
	intOne
	intPositive
	intMax

	// In the order of fclass's bits.
	negativeInfinity
	negativeNormal
	negativeSubnormal
	negativeZero
	positiveZero
	positiveSubnormal
	positiveNormal
	positiveInfinity
	signallingNaN
	quietNaN

	numClasses
)

type sign uint8

const (
	negative sign = iota
	zero
	positive
	unsigned // a NaN

	numSigns
)

var signNames = [...]string{negative: "negative", zero: "zero", positive: "positive"}

// classes gives a name to the values that are points of their own.
var classes = [numClasses]struct {
	name string
	sign sign
}{
	intMin: {"minimum", negative}, intNegative: {"", negative}, intMinusOne: {"-1", negative}, intZero: {"", zero},
	intOne: {"1", positive}, intPositive: {"", positive}, intMax: {"maximum", positive},

	negativeInfinity: {"-infinity", negative}, negativeNormal: {"-normal", negative},
	negativeSubnormal: {"-subnormal", negative}, negativeZero: {"-0", zero},
	positiveZero: {"+0", zero}, positiveSubnormal: {"+subnormal", positive},
	positiveNormal: {"+normal", positive}, positiveInfinity: {"+infinity", positive},
	signallingNaN: {"sNaN", unsigned}, quietNaN: {"qNaN", unsigned},
}

// A format says how an instruction reads a register.
type format struct {
	bits  int
	float bool
	boxed bool // a single that must have ones above it
}

func (f format) classify(v uint64) class {
	switch {
	case !f.float:
		return classifyInteger(v, f.bits)
	case f.boxed && v>>32 != 1<<32-1:
		return quietNaN
	}
	return classifyFloat(v, f.bits)
}

func classifyInteger(v uint64, bits int) class {
	switch n, lowest := int64(v<<(64-bits))>>(64-bits), int64(-1)<<(bits-1); {
	case n == lowest:
		return intMin
	case n == ^lowest:
		return intMax
	case n < -1:
		return intNegative
	case n > 1:
		return intPositive
	default:
		return intMinusOne + class(n+1)
	}
}

func classifyFloat(v uint64, bits int) class {
	fractionBits := 52
	if bits == 32 {
		fractionBits = 23
	}
	signBit, smallestNormal := uint64(1)<<(bits-1), uint64(1)<<fractionBits
	magnitude, infinity := v&(signBit-1), signBit-smallestNormal
	var c class
	switch {
	case magnitude >= infinity+smallestNormal/2:
		return quietNaN
	case magnitude > infinity:
		return signallingNaN
	case magnitude == infinity:
		c = positiveInfinity
	case magnitude >= smallestNormal:
		c = positiveNormal
	case magnitude != 0:
		c = positiveSubnormal
	default:
		c = positiveZero
	}
	if v&signBit != 0 {
		return negativeZero - (c - positiveZero)
	}
	return c
}

func signOf(n int32) sign { return classes[classifyInteger(uint64(n), 32)].sign }
