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

func TestUint(t *testing.T) {
	checkParser(t, Uint,
		map[string]uint64{"0": 0, "010": 10, "0x1f": 31, "0XFF": 255, "18446744073709551615": math.MaxUint64},
		"", "0x", "-1", "+1", "1.5", "1e6", "1,000", "1_000", "0b1", "18446744073709551616")
}

func TestBool(t *testing.T) {
	checkParser(t, Bool,
		map[string]bool{"T": true, "t": true, "1": true, "tRuE": true, "F": false, "0": false, "FALSE": false},
		"", "yes", "2")
}

func TestSize(t *testing.T) {
	checkParser(t, Size,
		map[string]uint64{"4096": 4096, "0x1B": 27, "64k": 64 << 10, "512MB": 512 << 20, "4GiB": 4 << 30, "2T": 2 << 40},
		"", "0", "0G", "G", "-1M", "1.5G", "4X", "16777216T")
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
