package conformance

// This file checks the rows of extensions that a processor lacks.

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// Each extension is taken from a processor that has all the others. The instructions and
// CSRs that go with it become directed cases, which run on every engine, cold and hot.
func TestRowsAreIllegalWithoutTheirExtension(t *testing.T) {
	// The journal of traps has room for about twice as many.
	const linesPerCase = 100
	for _, xlen := range []int{32, 64} {
		for e := range ext.All() {
			if e.Base || e.Always {
				continue
			}
			set := without(ext.Max(xlen), e)
			s := script{processors: []string{set.String()}, with: []string{"mstatus_FS=1"}}
			// An ISA string has all the modes, so only an override can take one away.
			for mode := range ext.Max(xlen).All() {
				if mode.Mode && !set.Has(mode) {
					s.with = append(s.with, "sub_Extensions="+strings.ToUpper(mode.Name))
				}
			}
			for lines := range slices.Chunk(illegalLines(e, set), linesPerCase) {
				s := s
				s.lines = lines
				t.Run(fmt.Sprintf("RV%d/%s", xlen, e), s.run)
			}
		}
	}
}

// without removes an extension from a set, with all those that imply it.
func without(set ext.Set, e *ext.Extension) ext.Set {
	set = set.Without(e)
	for other := range ext.All() {
		if set.Has(other) && slices.Contains(other.Implies, e.Name) {
			set = without(set, other)
		}
	}
	return set
}

// illegalLines claims that the rows which need e are illegal on a processor that lacks it.
func illegalLines(e *ext.Extension, set ext.Set) (lines []line) {
	rng := rand.New(rand.NewPCG(*firstSeed, 1))
	for row := range asm.Rows(set.XLEN) {
		if !row.Requires(set.XLEN).Has(e) {
			continue
		}
		raw := asm.RandomEncoding(rng, row, set.XLEN)
		if owner := rowWithEncoding(set, raw); owner != nil && owner != row {
			continue // Two extensions may share an encoding.
		}
		// A compressed instruction fills a word here, to keep the next line aligned.
		lines = append(lines, line{row.Name, fmt.Sprintf(".word %#[1]x => cause=2, tval=%#[1]x", raw)})
	}
	for _, row := range ext.CSRs().Of(e) {
		if !set.Letters().Has(row.AlsoWith) {
			lines = append(lines, line{row.Name, fmt.Sprintf("csrr a0, %#x => illegal", row.Number)})
		}
	}
	return lines
}

// rowWithEncoding returns the row of a set that has an encoding, or nil.
func rowWithEncoding(set ext.Set, raw uint32) *ext.Inst {
	for row := range set.Insts() {
		isReserved := slices.ContainsFunc(row.Format, func(o ext.Operand) bool { return o.Nonzero && o.Extract(raw) == 0 })
		if raw&row.Mask() == row.Match && !isReserved {
			return row
		}
	}
	return nil
}

// A program that was written for a released variant may use any other encoding for an
// instruction of its own.
func TestACustomInstructionMayOwnTheEncodingsOfAnAbsentExtension(t *testing.T) {
	onEach(t, func(t *testing.T, xlen int, config sim.Config) {
		gc, rng := processorWith(t, ext.Set{XLEN: xlen}), rand.New(rand.NewPCG(*firstSeed, 1))
		var rows []*ext.Inst
		var encodings []uint32
		var body strings.Builder
		for row := range asm.Rows(xlen) {
			if raw := asm.RandomEncoding(rng, row, xlen); rowWithEncoding(gc, raw) == nil {
				rows, encodings = append(rows, row), append(encodings, raw)
				fmt.Fprintf(&body, "%s %#x; add a1, a1, a0\n", map[uint64]string{2: ".half", 4: ".word"}[isa.Size(raw)], raw)
			}
		}
		require.NotEmpty(t, rows)
		m := boot(t, config, asm.Must(t, xlen, fmt.Sprintf("li s0, %d; 1: %s addi s0, s0, -1; beqz s0, done; j 1b; done: nop", hot, &body)))
		defer m.Close()
		var calls []uint32
		for _, row := range rows {
			m.AddInstruction(row.Mask(), row.Match, func(raw uint32) bool {
				calls = append(calls, raw)
				m.SetX(a0, 3)
				return true
			})
		}
		require.Equal(t, sim.Paused, m.Run(t.Context(), uint64(10*hot*len(rows))).Reason)
		assert.True(t, slices.Equal(slices.Repeat(encodings, hot), calls), "each encoding is offered once in each iteration")
		assert.EqualValues(t, 3*hot*len(rows), m.X(a1))
	})
}
