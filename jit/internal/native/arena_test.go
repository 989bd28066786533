package native

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFreedCodeSpaceIsUsedAgainAndNeverShared(t *testing.T) {
	a := &arena{memory: make([]byte, 1<<20), free: map[int][]int{}}
	rng, owned := rand.New(rand.NewPCG(1, 2)), make([]bool, len(a.memory)/CodeAlignment)
	var live [32]struct{ offset, size int }
	own := func(offset, size int, on bool) {
		for i := offset / CodeAlignment; i <= (offset+size-1)/CodeAlignment; i++ {
			require.NotEqual(t, on, owned[i])
			owned[i] = on
		}
	}
	for range 2000 { // Together these fill the arena several times.
		c := &live[rng.IntN(len(live))]
		if c.size > 0 {
			own(c.offset, c.size, false)
			a.release(c.offset, c.size)
		}
		c.size = 1 + rng.IntN(4096)
		var err error
		c.offset, err = a.allocate(c.size)
		require.NoError(t, err)
		require.Zero(t, c.offset%CodeAlignment)
		own(c.offset, c.size, true)
	}
	_, err := a.allocate(len(a.memory))
	assert.ErrorIs(t, err, ErrFull)
	for _, c := range live {
		a.release(c.offset, c.size)
	}
	_, err = a.allocate(len(a.memory))
	assert.NoError(t, err, "an empty arena is one piece again")
}
