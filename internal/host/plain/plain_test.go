package plain

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEscapes(t *testing.T) {
	const text = "é 日本\\\t\x1b[0m\x00\xff\u202e\ufffe\r\nend\r"
	assert.Equal(t, `é 日本\\t\x1b[0m\x00\xff\u202e\ufffe\r\nend\r`, Line(text))
	assert.Equal(t, "é 日本\\\t"+`\x1b[0m\x00\xff\u202e\ufffe`+"\n"+`end\r`, Text(text))
	assert.Equal(t, Line(text), Line(Line(text)), "results are escaped again when they are read")
}

func TestCounts(t *testing.T) {
	for n, want := range map[uint64]string{0: "0 tests", 1: "1 test", 999: "999 tests", 1000: "1,000 tests", 1<<64 - 1: "18,446,744,073,709,551,615 tests"} {
		assert.Equal(t, want, Plural(n, "test"))
	}
}
