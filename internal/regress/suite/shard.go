package suite

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

// MaxShards is the largest number of shards that a suite can be divided into.
const MaxShards = 1 << 20

// BazelJUnitVariable names the file in which Bazel looks for a test's JUnit XML.
const BazelJUnitVariable = "XML_OUTPUT_FILE"

// Shard is one of Count parts of a suite. Index counts from 1.
type Shard struct{ Index, Count int }

// Whole is the shard that has every test.
var Whole = Shard{1, 1}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Valid reports whether there is such a shard.
func (s Shard) Valid() bool { return 1 <= s.Index && s.Index <= s.Count && s.Count <= MaxShards }

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	s := Shard{number(index), number(count)}
	if !s.Valid() {
		return Shard{}, errors.New("expected I/N with I from 1 to N, such as 2/8")
	}
	return s, nil
}

// number parses a natural number that fits in an int32. It returns -1 for anything
// else.
func number(text string) int {
	n, err := usertext.Uint(strings.TrimSpace(text))
	if err != nil || n > math.MaxInt32 {
		return -1
	}
	return int(n)
}

// Select returns a shard's tests. They are dealt out in the order of their
// names, so neighbours, which tend to take equally long, go to different shards.
func (s Suite) Select(shard Shard) Suite {
	if shard == Whole {
		return s
	}
	chosen := make([]bool, len(s))
	for rank, i := range s.byName() {
		chosen[i] = rank%shard.Count == shard.Index-1
	}
	var part Suite
	for i, t := range s {
		if chosen[i] {
			part = append(part, t)
		}
	}
	return part
}
