package coverage

// A class is a kind of operand value. All the values of a class have the same sign.
type class uint8

const (
	intMin class = iota
	intNegative
	intMinusOne
	intZero
	intOne
	intPositive
	intMax

	// The floating-point classes are in the order of the bits that fclass sets.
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
	// noSign is the sign of a NaN.
	noSign

	numSigns
)

var signNames = [...]string{negative: "negative", zero: "zero", positive: "positive"}

// classes holds each class's sign. A class has a name only if it is a point of
// the extended level. The other classes count only towards their sign.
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
	signallingNaN: {"sNaN", noSign}, quietNaN: {"qNaN", noSign},
}

func (c class) isFloat() bool { return c > intMax }

// A valueType says how an instruction interprets the value in a register.
type valueType struct {
	bits  int
	float bool
	// A floating-point value must be NaN-boxed to boxBits bits, if that is more than
	// its own size. Otherwise it counts as a quiet NaN.
	boxBits int
}

// hasPoints is false for the zero valueType, whose values are not classified.
func (t valueType) hasPoints() bool { return t.bits != 0 }

func (t valueType) classify(v uint64) class {
	if !t.float {
		return classifyInteger(v, t.bits)
	}
	box := lowBits(t.boxBits) &^ lowBits(t.bits)
	if v&box != box {
		return quietNaN
	}
	return classifyFloat(v, t.bits)
}

func lowBits(n int) uint64 { return 1<<n - 1 }

func classifyInteger(v uint64, bits int) class {
	n, lowest := int64(v<<(64-bits))>>(64-bits), int64(-1)<<(bits-1)
	switch {
	case n == lowest:
		return intMin
	case n == ^lowest:
		return intMax
	case n < -1:
		return intNegative
	case n > 1:
		return intPositive
	case n == -1:
		return intMinusOne
	case n == 1:
		return intOne
	}
	return intZero
}

// fractionBits is indexed by the size in bits of an IEEE 754 format.
var fractionBits = [...]int{16: 10, 32: 23, 64: 52}

func classifyFloat(v uint64, bits int) class {
	signBit, smallestNormal := uint64(1)<<(bits-1), uint64(1)<<fractionBits[bits]
	magnitude, infinity := v&(signBit-1), signBit-smallestNormal
	quietBit := smallestNormal >> 1
	var c class
	switch {
	case magnitude >= infinity|quietBit:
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
		// The negative classes mirror the positive ones.
		return negativeZero - (c - positiveZero)
	}
	return c
}

func signOf(n int32) sign { return classes[classifyInteger(uint64(n), 32)].sign }
