package trace

import (
	"fmt"
	"math/rand"
	"strings"
	"testing"
	"testing/quick"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
)

func TestLabelsStayText(t *testing.T) {
	for name, want := range map[string]string{
		"größe.1":                       "größe.1",
		"a\nInfo 1:":                    `a\x0aInfo\x201:`,
		"\x1b[2J":                       `\x1b[2J`,
		"\u2028\u009b\xff":              `\xe2\x80\xa8\xc2\x9b\xff`,
		strings.Repeat("x", maxLabel+1): strings.Repeat("x", maxLabel) + "...",
	} {
		assert.Equal(t, want, string(appendLabel(nil, name)))
	}
}

func FuzzLabel(f *testing.F) {
	f.Add("main")
	f.Add("a\r\n\xc2")
	f.Fuzz(func(t *testing.T, name string) {
		label := string(appendLabel(nil, name))
		assert.True(t, utf8.ValidString(label))
		assert.False(t, strings.ContainsFunc(label, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }))
		assert.Less(t, len(label), maxLabel+8)
	})
}

func TestHexAgreesWithFmt(t *testing.T) {
	for _, bits := range []int{8, 16, 32, 64} {
		assert.NoError(t, quick.CheckEqual(
			func(v uint64) string { return string(appendHex([]byte("="), v, bits)) },
			func(v uint64) string { return fmt.Sprintf("=%0*x", bits/4, v<<(64-bits)>>(64-bits)) },
			&quick.Config{Rand: rand.New(rand.NewSource(1))}))
	}
}
