package conformance

// This file checks that the directed cases leave out no row of any extension. The other
// tests of rows only compare rvsim with itself, so they cannot find a wrong meaning.

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

const howToCover = `No test case checks these rows of %s on RV%d: %v.
Add cases with values from the specification to testdata/%s.s; script_test.go has the notation.
A claim must name the register that the instruction has written, or the CSR. An instruction that
writes no register must be followed by a claim.`

func TestEveryRowHasADirectedCase(t *testing.T) {
	scripts := readAllScripts(t)
	for _, xlen := range []int{32, 64} {
		t.Run(fmt.Sprint("RV", xlen), func(t *testing.T) {
			t.Parallel()
			checked := checkedRows(t, scripts, xlen)
			for e := range ext.All() {
				var missing []string
				for i := range e.Insts {
					if row := &e.Insts[i]; row.ExistsOn(xlen) && !checked[row.Name] {
						missing = append(missing, row.Name)
					}
				}
				for _, row := range ext.CSRs().Of(e) {
					if (row.XLEN == 0 || row.XLEN == xlen) && !checked[row.Name] {
						missing = append(missing, row.Name)
					}
				}
				if len(missing) > 0 {
					t.Errorf(howToCover, e, xlen, missing, e.Name)
				}
			}
		})
	}
}

// checkedRows returns the names of the instructions and CSRs whose results are compared
// with values that do not come from rvsim.
func checkedRows(t *testing.T, scripts []*script, xlen int) map[string]bool {
	checked, rows := map[string]bool{}, map[string]*ext.Inst{}
	for _, o := range operations(xlen) {
		checked[o.mnemonic] = true
	}
	for row := range asm.Rows(xlen) {
		rows[row.Name] = row
	}
	for _, s := range scripts {
		for _, setting := range s.settings() {
			if setting.xlen != xlen {
				continue
			}
			g := s.build(t, setting)
			m := g.boot(t, sim.Closure)
			tracker := claimTracker{decoder: decoderFor(setting), rows: rows, caseStart: g.image.Symbols["case_start"], checked: checked}
			m.OnStep(tracker.step)
			require.Equal(t, sim.Paused, m.Run(t.Context(), 1e6).Reason, s.name)
			require.NoError(t, m.Close())
		}
	}
	return checked
}

func decoderFor(s setting) *codec.Decoder {
	set, err := ext.Parse(s.processor, s.xlen)
	if err != nil {
		set = ext.Set{XLEN: s.xlen}.With(ext.Sm, ext.Zicsr, ext.Zifencei) // Every decoder adds the letters of the variants.
	}
	return codec.For(set)
}

// A claimTracker follows a case, to find which rows its claims are about.
type claimTracker struct {
	decoder *codec.Decoder
	rows    map[string]*ext.Inst
	// The harness lies between asm.Origin and caseStart. Its instructions do not count.
	caseStart uint64
	checked   map[string]bool

	// producers names the instruction that last wrote each register, and any CSR that it read.
	producers [isa.NumRegs][]string
	// pending names the instructions without a destination that have run since the last claim.
	pending []string
}

func (c *claimTracker) step(s *trace.Step) {
	row, in := c.rows[c.decoder.Mnemonic(s.Raw)], c.decoder.Decode(s.Raw)
	switch {
	case row == nil:
	case asm.Origin <= s.PC && s.PC < c.caseStart:
		c.producers[in.Rd] = nil
	case s.Exception != nil:
		// A fault says nothing about a row, unless raising it is all that the row does.
		if isa.IsSystem(in.Op) && s.Exception.Cause != hart.IllegalInstruction {
			c.mark([]string{row.Name})
		}
	case in.Op.IsStore() && in.Rs1 == tp:
		// This store puts a value in the journal, for a claim.
		c.mark(c.producers[in.Rs2])
		c.mark(c.pending)
		c.pending = nil
	case asm.Destination(row) == nil:
		c.pending = append(c.pending, row.Name)
	case in.Rd == isa.Zero:
	case row.CSR != nil:
		c.producers[in.Rd] = []string{row.Name, ext.CSRName(in.CSR)}
	default:
		c.producers[in.Rd] = []string{row.Name}
	}
}

func (c *claimTracker) mark(names []string) {
	for _, name := range names {
		c.checked[name] = true
	}
}
