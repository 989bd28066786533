package compare

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestThresholdIsExact(t *testing.T) {
	for _, c := range []struct {
		threshold    string
		old, allowed uint64
	}{
		{"0", 0, 0}, {"0%", 1 << 63, 1 << 63}, {"0.1", 1000, 1001}, {".3 %", 1e18, 1003e15}, {"010", 100, 110}, {"250", 2, 7},
	} {
		threshold, err := ParseThreshold(c.threshold)
		require.NoError(t, err)
		assert.False(t, threshold.exceededBy(Change{Old: c.old, New: c.allowed}), c)
		assert.True(t, threshold.exceededBy(Change{Old: c.old, New: c.allowed + 1}), c)
	}
	for _, text := range []string{"", ".", "-1", "1,5", "1/2", "1e999999999", "NaN"} {
		_, err := ParseThreshold(text)
		assert.Error(t, err, text)
	}
}

func TestPercent(t *testing.T) {
	for c, want := range map[Change]string{
		{Old: 0, New: 0}: "0%", {Old: 0, New: 1}: "new", {Old: 1, New: 0}: "-100.00%", {Old: 3, New: 4}: "+33.33%", {Old: 5e8, New: 5e8 + 1}: "+0.0000002%",
	} {
		assert.Equal(t, want, c.Percent())
	}
}

func TestManyFunctionsAreAddedUp(t *testing.T) {
	before, after := Run{Functions: map[string]uint64{}}, Run{Functions: map[string]uint64{"\x1bnew": 500}}
	for i := range uint64(30) {
		before.Functions[fmt.Sprint("f", i)], after.Functions[fmt.Sprint("f", i)] = 100, 100+i
	}
	var short, long strings.Builder
	Options{}.Programs(&short, before, after)
	Options{All: true}.Programs(&long, before, after)
	assert.Regexp(t, `(?s)Function\n +0 +500 +\+500 +new  \\x1bnew\n.*f29\n.*f6\n500 +515 +\+15 +\+3.00%  \(5 more`, short.String())
	assert.Contains(t, short.String(), "1 function with no change")
	assert.Contains(t, long.String(), "  f0\n")
}
