package mmu

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mem"
)

const root, everything = 0x10000, pteV | pteR | pteW | pteX | pteA | pteD

// sv32 returns the MMU of a hart in supervisor mode, with an empty page table.
func sv32(params param.Hart) *MMU {
	params.XLEN, params.AddressBits, params.ASIDBits = 32, 34, 9
	layout := state.NewLayout(false)
	layout.CPU.CSRs = state.CSRs{Misa: param.S | param.U, Privilege: state.Supervisor}
	m := New(layout.CPU, &params, mem.New(layout, params.AddressBits, 1<<30))
	m.switchTo(1)
	return m
}

func (m *MMU) switchTo(asid uint64) {
	m.cpu.Satp = 1<<31 | asid<<22 | root>>12
	m.Select()
}

// mapPage maps a page if va is below 4 MiB, and otherwise a megapage.
func (m *MMU) mapPage(t *testing.T, va, pa, flags uint64) {
	const leaves = root + state.PageSize
	entries := map[uint64]uint64{root + va>>22*4: pa>>2 | flags}
	if va < 1<<22 {
		entries = map[uint64]uint64{root: leaves>>2 | pteV, leaves + va>>12*4: pa>>2 | flags}
	}
	for at, pte := range entries {
		_, err := m.memory.Store(at, 4, pte)
		require.NoError(t, err)
	}
}

func TestEveryLeafInEveryContext(t *testing.T) {
	for bits := range uint64(1 << 12) {
		flags, has := bits&0xff, func(mask uint64) bool { return bits&mask != 0 }
		user, sum, mxr, priv111 := has(1<<8), has(1<<9), has(1<<10), has(1<<11)
		m := New(&state.CPU{}, &param.Hart{Priv111: priv111}, mem.New(state.NewLayout(false), 34, 1<<30))
		m.params.XLEN = 32
		m.mapPage(t, 0, 0x5000, flags)
		c := context{root: root, levels: 2, mode: csr.Supervisor, sum: sum && !user, mxr: mxr}
		if user {
			c.mode = csr.User
		}
		valid := has(pteV) && has(pteA) && (has(pteR) || !has(pteW))
		own := user == has(pteU)
		for access, want := range map[Access]bool{
			Load:  (own || c.sum) && (has(pteR) || mxr && has(pteX)),
			Store: (own || c.sum) && has(pteW) && has(pteD),
			Fetch: (own || c.sum && !priv111) && has(pteX),
		} {
			_, d := m.walk(&c, 0, access, true)
			require.Equal(t, valid && want, !d.denies(), "flags %#x, %+v, access %d", flags, c, access)
		}
	}
}

func TestAFenceForOneAddressDropsAllOfItsSuperpage(t *testing.T) {
	m := sv32(param.Hart{})
	m.mapPage(t, 1<<22, 1<<30, everything)
	m.Translate(1<<22+0x3000, 1, Load)
	m.Locate(1<<22+0x5000, false)
	m.mapPage(t, 1<<22, 1<<33, everything)
	va := uint64(1<<22 + 0x3ff000)
	m.Fence(&va, nil)
	pa, _ := m.Translate(1<<22+0x3000, 1, Load)
	mapping, _ := m.Locate(1<<22+0x5000, false)
	assert.Equal(t, []uint64{1<<33 + 0x3000, 1<<33 + 0x5000}, []uint64{pa, mapping.Range.Frame()})
}

func TestARecycledSpaceForgetsItsTranslations(t *testing.T) {
	m := sv32(param.Hart{})
	for asid := range uint64(3 * maxSpaces) {
		m.mapPage(t, 0, asid<<20, everything)
		m.switchTo(asid)
		pa, _ := m.Translate(4, 4, Load)
		require.Equal(t, asid<<20+4, pa)
	}
}

func TestLookingLeavesNoTrace(t *testing.T) {
	m := sv32(param.Hart{UpdatePTEA: true})
	m.mapPage(t, 0x1000, 0x5000, pteV|pteX)
	pa, ok := m.Probe(0x1004)
	assert.True(t, ok)
	assert.EqualValues(t, 0x5004, pa)
	_, fault := m.Locate(0x1004, true)
	assert.Equal(t, PageFault, fault, "the A bit is still clear")
	assert.Equal(t, "TLB CONTENTS:\n", m.Dump())

	m.Locate(0x1004, false)
	assert.Equal(t, "TLB CONTENTS:\nVA 0x00001000:0x00001fff PA 0x00005000:0x00005fff --x U=0 G=0 A=1 D=0 ASID=1\n", m.Dump())
}

func TestAFullTLBKeepsTheFirstPageOfWhatCrossesTwo(t *testing.T) {
	const other, first, second = 0, 2 * state.PageSize, 3 * state.PageSize
	for _, access := range []Access{Load, Fetch} {
		m := sv32(param.Hart{})
		use := func(va uint64) (fault Fault) {
			if access == Fetch {
				_, fault = m.Locate(va, false)
			} else {
				_, fault = m.Translate(va, 2, access)
			}
			return fault
		}
		m.data.dataTranslations.walks, m.fetch.fetchTranslations.walks = maxWalks-2, maxWalks-2
		for _, va := range []uint64{other, second - 2, second} {
			m.mapPage(t, va&^(state.PageSize-1), 0x5000, everything)
			require.Equal(t, NoFault, use(va))
			m.mapPage(t, va&^(state.PageSize-1), 0, 0)
		}
		assert.Equal(t, []Fault{PageFault, NoFault, NoFault}, []Fault{use(other), use(first), use(second)}, access)
	}
}

func TestEachFaultHasItsReason(t *testing.T) {
	const entry, frame = root + state.PageSize, 0x5000
	for _, c := range []struct {
		params param.Hart
		flags  uint64
		access Access
		why    isa.Denial
		pa     uint64
	}{
		{param.Hart{}, 0, Load, isa.PageNotMapped, 0},
		{param.Hart{}, everything &^ pteW, Store, isa.PageForbids, entry},
		{param.Hart{}, everything &^ pteA, Fetch, isa.PageNotAccessed, entry},
		{param.Hart{}, everything &^ pteD, Store, isa.PageNotDirty, entry},
		{param.Hart{Priv111: true}, everything | pteU, Fetch, isa.UserPageUnder111, entry},
		{param.Hart{PMPRegisters: 1}, everything, Load, isa.NoPMPEntry, root},
		{param.Hart{}, everything, Fetch, isa.NoMemory, frame},
	} {
		m := sv32(c.params)
		m.cpu.Mstatus = state.SUM
		m.Select()
		m.memory.Unmap(frame, state.PageSize)
		m.mapPage(t, 0, frame, c.flags)
		if c.access == Fetch {
			m.Locate(0, false)
		} else {
			m.Translate(0, 4, c.access)
		}
		m.Locate(1<<30, true)
		why, pa := m.Denied()
		assert.Equal(t, denial{c.why, c.pa}, denial{why, pa})
	}
}

// matches follows the specification's table of address-matching modes, for one word.
func matches(p *state.PMP, i int, word uint64) bool {
	switch addr := p.Addr[i]; p.Cfg[i] & state.PMPMatch {
	case state.PMPTOR:
		return word < addr && (i == 0 || p.Addr[i-1] <= word)
	case state.PMPNA4:
		return word == addr
	case state.PMPNAPOT:
		return (word^addr)&^(addr^(addr+1)) == 0
	}
	return false
}

func permittedByWords(p *state.PMP, mode csr.Privilege, first, last uint64) Access {
	for i, cfg := range p.Cfg {
		switch low, high := matches(p, i, first), matches(p, i, last); {
		case low != high:
			return 0
		case low && (mode != csr.Machine || cfg&state.PMPLock != 0):
			return Access(cfg & 7)
		case low:
			return anyAccess
		}
	}
	return map[csr.Privilege]Access{csr.Machine: anyAccess}[mode]
}

func TestRandomPMPRules(t *testing.T) {
	const words = 64
	rng := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		var registers state.PMP
		for i := range rng.IntN(state.PMPEntries + 1) {
			registers.Cfg[i], registers.Addr[i] = uint8(rng.Uint32())&0x9f, rng.Uint64N(words)
		}
		var p pmp
		p.decode(&registers, &param.Hart{PMPRegisters: state.PMPEntries, AddressBits: 34})
		for word := range uint64(words) {
			for _, mode := range []csr.Privilege{csr.User, csr.Machine} {
				one, two := permittedByWords(&registers, mode, word, word), permittedByWords(&registers, mode, word, word+1)
				lo, hi := p.uniformAround(4 * word)
				if p.permitted(mode, 4*word, 4) != one || p.permitted(mode, 4*word, 8) != two || p.permitted(mode, lo, hi-lo) != one {
					t.Fatalf("%v at word %d under %x", mode, word, registers)
				}
			}
		}
	}
}
