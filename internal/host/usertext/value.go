// Package usertext reads text as people type and save it: numbers, sizes,
// misspelt names, and files in the encodings that editors write.
package usertext

import (
	"errors"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// Uint parses a count: 4096, 0x1000, 1_000_000, 1e9 or 1.5M. The units K, M, G
// and T are powers of 1,000. A leading zero does not mean octal.
func Uint(text string) (uint64, error) {
	number, power := splitUnit(text, "")
	n, whole, ok := multiply(number, 1000, power)
	if !ok || !whole {
		return 0, errors.New("expected a whole number from 0 to 0xffffffffffffffff, such as 4096, 0x1000, 1e9 or 10M")
	}
	return n, nil
}

// Address parses an address, a distance between two, or a register's value. It
// differs from Uint in that its units are powers of 1,024, as in a linker script.
func Address(text string) (uint64, error) {
	number, power := splitUnit(text, "", "B", "IB")
	n, whole, ok := multiply(number, 1024, power)
	if !ok || !whole {
		return 0, errors.New("expected a whole number from 0 to 0xffffffffffffffff, such as 0x8000_0000 or 2G")
	}
	return n, nil
}

// Size parses a positive number of bytes, such as 512M, 1.5G, 4GB or 4GiB. The
// units are powers of 1,024. Few fractions of a unit are a whole number of
// bytes, so one such as 1.1G is rounded down.
func Size(text string) (uint64, error) {
	number, power := splitUnit(text, "", "B", "IB")
	n, whole, ok := multiply(number, 1024, power)
	if !ok || n == 0 || !whole && power == 0 {
		return 0, errors.New("expected a positive size such as 65536, 512M or 1.5G")
	}
	return n, nil
}

// Bool parses T, F, 1, 0, true or false, in any case.
func Bool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "t", "1", "true":
		return true, nil
	case "f", "0", "false":
		return false, nil
	}
	return false, errors.New("expected T or F")
}

// splitUnit removes a unit that has one of the endings, and returns its power:
// 1 for K, 2 for M and so on. The number comes back in upper case.
func splitUnit(text string, endings ...string) (number string, power int64) {
	text = strings.ToUpper(text)
	for i, unit := range []string{"K", "M", "G", "T"} {
		for _, ending := range endings {
			if number, ok := strings.CutSuffix(text, unit+ending); ok {
				return number, int64(i + 1)
			}
		}
	}
	return text, 0
}

// multiply returns the integer part of number * base^power, and whether the product is a
// whole number. It fails if number is malformed or the product needs over 64 bits.
func multiply(number string, base, power int64) (n uint64, whole, ok bool) {
	// Nearly every number is plain digits, and skipping the work below keeps start-up fast.
	if n, err := parsePlain(number); err == nil && power == 0 {
		return n, true, true
	}
	x, ok := parseExact(number)
	if !ok {
		return 0, false, false
	}
	unit := new(big.Int).Exp(big.NewInt(base), big.NewInt(power), nil)
	x.Mul(x, new(big.Rat).SetInt(unit))
	floor := new(big.Int).Quo(x.Num(), x.Denom())
	return floor.Uint64(), x.IsInt(), floor.IsUint64()
}

// parsePlain parses decimal digits, or hexadecimal ones after 0X.
func parsePlain(number string) (uint64, error) {
	if digits, ok := strings.CutPrefix(number, "0X"); ok {
		return strconv.ParseUint(digits, 16, 64)
	}
	return strconv.ParseUint(number, 10, 64)
}

// maxNumberLength, and the three digits of an exponent in numberSyntax, bound
// the work of exact arithmetic.
const maxNumberLength = 1000

// numberSyntax is the part of big.Rat's syntax that counts as a number here. It leaves out
// signs, ratios, octal, binary, and fractions in hexadecimal. big.Rat itself checks that
// each underscore stands between digits.
var numberSyntax = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(0X[0-9A-F_]+|[0-9_.]+(E[+-]?[0-9]{1,3})?)$`)
})

func parseExact(number string) (*big.Rat, bool) {
	if len(number) > maxNumberLength || !numberSyntax().MatchString(number) {
		return nil, false
	}
	return new(big.Rat).SetString(number)
}
