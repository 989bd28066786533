package mem

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/state"
)

// onBoth runs a test with and without the flat window.
func onBoth(t *testing.T, limit uint64, test func(t *testing.T, m *Memory)) {
	for name, flat := range map[string]bool{"flat": true, "sparse": false} {
		t.Run(name, func(t *testing.T) {
			layout := state.NewLayout(flat)
			defer layout.Close()
			test(t, New(layout, 56, limit))
		})
	}
}

func store(t *testing.T, m *Memory, pa uint64, size int, v uint64) {
	t.Helper()
	ok, err := m.Store(pa, size, v)
	require.NoError(t, err)
	require.True(t, ok)
}

func TestMemoryIsAMapOfBytes(t *testing.T) {
	onBoth(t, 1<<30, func(t *testing.T, m *Memory) {
		rng, model := rand.New(rand.NewPCG(1, 2)), map[uint64]byte{}
		edges := []uint64{pageSize, 1 << 32, state.FlatSize, 1<<56 - pageSize}
		for range 2000 {
			pa, p := edges[rng.IntN(len(edges))]-64+rng.Uint64N(128), make([]byte, rng.IntN(40))
			want := make([]byte, len(p))
			switch rng.IntN(3) {
			case 0:
				m.Zero(pa, uint64(len(p)))
			case 1:
				for i := range want {
					want[i] = byte(rng.Uint32())
				}
				require.NoError(t, m.Write(pa, want))
			default:
				for i := range want {
					want[i] = model[pa+uint64(i)]
				}
			}
			require.NoError(t, m.Read(pa, p))
			require.Equal(t, want, p, "at %#x", pa)
			for i, b := range want {
				model[pa+uint64(i)] = b
			}
		}
		assert.Error(t, m.Read(1<<56-1, make([]byte, 2)))
		assert.Error(t, m.Write(^uint64(0), make([]byte, 2)))
	})
}

func TestOnlyWrittenPagesCountTowardsTheLimit(t *testing.T) {
	onBoth(t, 2*pageSize, func(t *testing.T, m *Memory) {
		m.Load(0x5000, 8)
		m.Zero(0, 1<<40)
		m.MarkCode(0x5000, 4, true)
		assert.False(t, m.IsWritten(0x5000))
		store(t, m, 0, 1, 0)
		store(t, m, 1<<40, 8, 1)
		store(t, m, pageSize-8, 8, 1)
		_, err := m.Store(pageSize, 1, 1)
		assert.ErrorIs(t, err, ErrLimit)
		assert.EqualValues(t, 2*pageSize, m.Written())
	})
}

func TestOnlyAChangeToMarkedCodeIsReported(t *testing.T) {
	onBoth(t, 1<<30, func(t *testing.T, m *Memory) {
		var reported []uint64
		m.OnCodeWrite(func(pa, _ uint64) { reported = append(reported, pa) })
		m.MarkCode(0x1006, 4, true)
		store(t, m, 0x1004, 2, 1)
		store(t, m, 0x100a, 2, 1)
		store(t, m, 0x1008, 2, 0)
		store(t, m, 0x1000, 8, 1<<48)
		require.NoError(t, m.Write(0x1009, []byte{1}))
		m.Zero(0x1006, 1)
		m.MarkCode(0x1006, 4, false)
		store(t, m, 0x1008, 2, 7)
		assert.Equal(t, []uint64{0x1000, 0x1009, 0x1006}, reported)
	})
}

func TestAGranuleIsPlainWhenWrittenAndUnmarked(t *testing.T) {
	layout := state.NewLayout(true)
	defer layout.Close()
	require.NotNil(t, layout.Plain)
	const yes = state.IsPlain
	m, plain := New(layout, 34, 1<<30), layout.Plain[pageSize>>state.GranuleShift-1:][:4]
	m.MarkCode(pageSize+60, 8, true)
	assert.Equal(t, []byte{0, 0, 0, 0}, plain)
	store(t, m, pageSize, 1, 0)
	assert.Equal(t, []byte{0, 0, 0, yes}, plain)
	remove := m.Watch(pageSize+64, 1, nil)
	m.MarkCode(pageSize+60, 8, false)
	assert.Equal(t, []byte{0, yes, 0, yes}, plain)
	remove()
	assert.Equal(t, []byte{0, yes, yes, yes}, plain)
}

func TestAWatchOutlivesOneThatOverlapsIt(t *testing.T) {
	onBoth(t, 1<<30, func(t *testing.T, m *Memory) {
		var seen []uint64
		m.Watch(pageSize-2, 4, func(_ uint64, _ int, v uint64) { seen = append(seen, v) })
		m.Watch(pageSize, 8, nil)()
		store(t, m, pageSize+1, 1, 0x101)
		store(t, m, pageSize+2, 1, 2)
		store(t, m, pageSize-8, 8, 3)
		require.NoError(t, m.Write(pageSize, []byte{4}))
		assert.Equal(t, []uint64{1, 3}, seen)
	})
}

// echo reads as the complement of the offset.
type echo struct{}

func (echo) Load(offset uint64, _ int) (uint64, bool) { return ^offset, true }
func (echo) Store(_ uint64, _ int, v uint64) bool     { return v == 0xff }

func TestADeviceTakesWholeGuestAccessesOnly(t *testing.T) {
	onBoth(t, 1<<30, func(t *testing.T, m *Memory) {
		m.Unmap(0x2000, 0x1000)
		require.NoError(t, m.AddDevice(0x2004, 8, echo{}))
		assert.Error(t, m.AddDevice(0x200b, 8, echo{}))
		assert.Error(t, m.AddDevice(1<<56-4, 8, echo{}))
		assert.False(t, m.IsFlat())

		v, _ := m.Load(0x2006, 2)
		assert.EqualValues(t, 0xfffd, v)
		store(t, m, 0x2004, 1, 0x1ff)
		for _, pa := range []uint64{0x2000, 0x2008, 0x2ff8} {
			_, ok := m.Load(pa, 8)
			assert.False(t, ok, "at %#x", pa)
		}
		_, ok := m.LoadRAM(0x2004, 4)
		assert.False(t, ok)
		assert.Error(t, m.Read(0x2004, make([]byte, 1)))
		data, _, _ := m.View(0x2000)
		assert.Nil(t, data)
	})
}
