// Package usertext reads text as people type and save it: numbers, sizes,
// misspelt names, and files in the encodings that editors write.
package usertext

import (
	"errors"
	"math/bits"
	"strconv"
	"strings"
)

// Uint parses a decimal or 0x-prefixed hexadecimal integer. A leading zero
// does not mean octal.
func Uint(text string) (uint64, error) {
	base := 10
	if len(text) > 2 && strings.EqualFold(text[:2], "0x") {
		text, base = text[2:], 16
	}
	n, err := strconv.ParseUint(text, base, 64)
	if err != nil {
		return 0, errors.New("expected a decimal or 0x integer from 0 to 0xffffffffffffffff")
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

// Size parses a positive number of bytes with an optional binary unit: 512M,
// 4G, 4GB and 4GiB are all accepted, in any case.
func Size(text string) (uint64, error) {
	number, shift := splitUnit(strings.ToUpper(text))
	n, err := Uint(number)
	if err != nil || n == 0 || bits.LeadingZeros64(n) < shift {
		return 0, errors.New("expected a positive whole size such as 65536, 512M or 4G")
	}
	return n << shift, nil
}

func splitUnit(text string) (number string, shift int) {
	for i, unit := range []string{"K", "M", "G", "T"} {
		for _, suffix := range []string{unit, unit + "B", unit + "IB"} {
			if number, ok := strings.CutSuffix(text, suffix); ok {
				return number, 10 * (i + 1)
			}
		}
	}
	return text, 0
}
