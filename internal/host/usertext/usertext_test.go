package usertext

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func checkParser[T any](t *testing.T, parse func(string) (T, error), good map[string]T, bad ...string) {
	t.Helper()
	for text, want := range good {
		got, err := parse(text)
		require.NoError(t, err, "%q", text)
		assert.Equal(t, want, got, "%q", text)
	}
	for _, text := range bad {
		_, err := parse(text)
		assert.Error(t, err, "%q", text)
	}
}

// noNumbers is what every parser of numbers refuses.
var noNumbers = []string{
	"", "0x", "-1", "+1", " 1", "1 K", "1,000", "0b1", "0o7", "1/1", "0x1p4", "0x1.8K", "inf", "NaN", "K", ".", "e9", "1e", "1.2.3K", "4X", "1KK",
	"_1", "1_", "1__0", "1_K", "1_.5K", "1.5", "1e-1", "1.0000000000000000001e18",
	"18446744073709551616", "0x1_0000_0000_0000_0000", "1.8446744073709551616e19", "1e20", "1e999", "1e999999999999", "1e-999999999999",
	strings.Repeat("9", 1<<20) + "K",
}

func TestUint(t *testing.T) {
	checkParser(t, Uint,
		map[string]uint64{
			"0": 0, "010": 10, "0x1f": 31, "0XFF": 255, "0x1e9": 489, "0x1B": 27, "18446744073709551615": math.MaxUint64,
			"1_000_000": 1e6, "0_10": 10, "0x8000_0000": 1 << 31, "0x1_e9": 489,
			"1e9": 1e9, "1E+3": 1000, "1e+06": 1e6, "2.5e3": 2500, "100e-2": 1, "1.0": 1, "0e999": 0,
			"10k": 1e4, "010K": 1e4, "10M": 1e7, "1.5G": 15e8, ".5K": 500, "2T": 2e12, "1e3K": 1e6, "0K": 0,
			// A float64 would get these wrong.
			"1.001K": 1001, "9007199254740.993K": 1<<53 + 1, "1.8446744073709551615e19": math.MaxUint64,
		},
		append(noNumbers, "1.0005K", "1KB", "1KiB", "18446745T")...)
}

func TestAddress(t *testing.T) {
	checkParser(t, Address,
		map[string]uint64{"0": 0, "0x1B": 27, "0x8000_0000": 1 << 31, "2G": 1 << 31, "4KiB": 4096, "1.5k": 1536, "1e3": 1000},
		append(noNumbers, "1.1K", "16777216T")...)
}

func TestBool(t *testing.T) {
	checkParser(t, Bool,
		map[string]bool{"T": true, "t": true, "1": true, "tRuE": true, "F": false, "0": false, "FALSE": false},
		"", "yes", "2")
}

func TestSize(t *testing.T) {
	checkParser(t, Size,
		map[string]uint64{
			"4096": 4096, "0x1B": 27, "0x10M": 16 << 20, "64k": 64 << 10, "512MB": 512 << 20, "4GiB": 4 << 30, "2T": 2 << 40,
			"1.5G": 3 << 29, "0.5m": 1 << 19, "1.1K": 1126, "1e9": 1e9, "1_024K": 1 << 20, "0x800_0000": 1 << 27,
		},
		append(noNumbers, "0", "0G", "0.0001K", "-1M", "16777216T")...)
}

func TestNearest(t *testing.T) {
	names := []string{"trace", "tracechange", "finishafter", "finishtime", "variant", "ASID_bits"}
	for typed, want := range map[string]string{
		"variont": "variant", "finish-after": "finishafter", "asid_bits": "ASID_bits", "tarce": "trace", "finisha": "finishafter",
		"": "", "x": "", "zebra": "", strings.Repeat("trace", 1000): "",
	} {
		got, ok := Nearest(typed, names)
		assert.Equal(t, want, got, "%q", typed)
		assert.Equal(t, want != "", ok, "%q", typed)
	}
}

func TestDecode(t *testing.T) {
	const text = "aé\nb"
	checkParser(t, func(data string) (string, error) { return Decode([]byte(data)) },
		map[string]string{
			"":                                       "",
			text:                                     text,
			"\ufeffaé\r\nb":                          text,
			"aé\rb\x1a":                              text,
			"aé\n\ufeffb":                            text,
			"a\xe9\nb":                               "a\xe9\nb",
			"\xff\xfea\x00\xe9\x00\r\x00\n\x00b\x00": text,
			"\xfe\xff\x00a\x00\xe9\x00\n\x00b":       text,
			"a\x00\xe9\x00\n\x00b\x00":               text,
			"\x00a\x00\xe9\x00\n\x00b":               text,
		},
		"\x7fELF\x01\x01\x01\x00", "\xff\xfe\x00\x00a\x00\x00\x00")
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00\n"))
	f.Add([]byte("\ufeffa\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := Decode(data); err == nil {
			assert.False(t, strings.ContainsAny(text, "\r\x00"), "%q", text)
		}
	})
}
