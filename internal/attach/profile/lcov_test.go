package profile

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// RequireConsistent holds a tracefile to the rules that lcov 2.0 to 2.5 check.
func RequireConsistent(t *testing.T, tracefile string) {
	t.Helper()
	for record := range strings.SplitSeq(tracefile, "end_of_record\n") {
		firstLines, functionRan, lineRan := map[string]int{}, map[int]bool{}, map[int]bool{}
		for entry := range strings.Lines(record) {
			kind, fields, _ := strings.Cut(strings.TrimSuffix(entry, "\n"), ":")
			first, second, _ := strings.Cut(fields, ",")
			number, _ := strconv.Atoi(first)
			switch kind {
			case "FN":
				require.Zero(t, firstLines[second], "%s is defined twice in\n%s", second, record)
				firstLines[second] = number
			case "FNDA":
				line := firstLines[second]
				require.Positive(t, line, "%s has no first line in\n%s", second, record)
				// Functions that start on the same line are aliases.
				functionRan[line] = functionRan[line] || first != "0"
			case "DA":
				require.Positive(t, number, record)
				lineRan[number] = second != "0"
			}
		}
		// A function reaches to the next, and its first line must be listed.
		bodyRan, start := map[int]bool{}, 0
		for _, line := range slices.Sorted(maps.Keys(lineRan)) {
			if _, ok := functionRan[line]; ok {
				start = line
			}
			if start != 0 {
				bodyRan[start] = bodyRan[start] || lineRan[line]
			}
		}
		require.Equal(t, functionRan, bodyRan, record)
	}
}

func TestAnyCoverageIsConsistentAndKeepsItsCounts(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		l := Lines{}
		f := l.file("a.c")
		for range random.IntN(12) {
			f.lines[1+random.IntN(12)] = random.Uint64N(3)
		}
		for range random.IntN(6) {
			l.addCalls(function{string(rune('a' + random.IntN(6))), position{"a.c", 1 + random.IntN(12)}}, random.Uint64N(2))
		}
		var b strings.Builder
		require.NoError(t, l.WriteLcov(&b))
		RequireConsistent(t, b.String())

		functions, lines := f.records()
		listed, starts := map[functionKey]uint64{}, map[int]bool{}
		for _, r := range functions {
			if name, _, _ := strings.Cut(r.name, "@"); !strings.HasPrefix(name, "[") {
				listed[functionKey{name, r.line}] = r.count
				starts[r.line] = starts[r.line] || r.count > 0
			}
		}
		require.Equal(t, f.functions, listed)
		for line, count := range f.lines {
			if count > 0 || !starts[line] {
				require.Equal(t, count, lines[line])
			}
		}
	}
}
