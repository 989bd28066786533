package coverage

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/param"
)

// letterOrder is the order of misa's letters in a processor's name.
const letterOrder = "IEMAFDCNSU"

// A processor decides which points there are to hit.
type processor struct {
	xlen int
	misa param.Extensions
}

func letter(c rune) param.Extensions { return 1 << (c - 'A') }

func processorOf(m Machine) processor {
	misa, _ := m.CSR(csr.Misa)
	p := processor{xlen: m.XLEN()}
	for _, c := range letterOrder {
		p.misa |= param.Extensions(misa) & letter(c)
	}
	return p
}

func (p processor) String() string {
	name := "RV" + strconv.Itoa(p.xlen)
	for _, c := range letterOrder {
		if p.misa.Has(letter(c)) {
			name += string(c)
		}
	}
	return name
}

func (p processor) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

func (p *processor) UnmarshalText(text []byte) error {
	for _, xlen := range []int{32, 64} {
		letters, ok := strings.CutPrefix(string(text), "RV"+strconv.Itoa(xlen))
		if ok && strings.Trim(letters, letterOrder) == "" {
			*p = processor{xlen: xlen}
			for _, c := range letters {
				p.misa |= letter(c)
			}
			return nil
		}
	}
	return fmt.Errorf("%q is not a processor", text)
}

func sortedSet(list []processor) []processor {
	slices.SortFunc(list, func(a, b processor) int { return cmp.Or(a.xlen-b.xlen, cmp.Compare(a.misa, b.misa)) })
	return slices.Compact(list)
}

// declare enters, as not yet hit, the processor's modes and traps and the given CSRs.
func (p processor) declare(c counts, csrs []csr.Number) {
	modes := []struct {
		csr.Privilege
		present, takesTraps bool
	}{
		{csr.Machine, true, true},
		{csr.Supervisor, p.misa.Has(param.S), p.misa.Has(param.S)},
		{csr.User, p.misa.Has(param.U), p.misa.Has(param.N)},
	}
	causes := []hart.Cause{
		hart.InstructionAccessFault, hart.IllegalInstruction, hart.Breakpoint,
		hart.LoadMisaligned, hart.LoadAccessFault, hart.StoreMisaligned, hart.StoreAccessFault,
	}
	if !p.misa.Has(param.C) {
		causes = append(causes, hart.InstructionMisaligned)
	}
	if p.misa.Has(param.S) {
		causes = append(causes, hart.InstructionPageFault, hart.LoadPageFault, hart.StorePageFault)
	}
	for _, mode := range modes {
		if mode.present {
			c.add(groupMode, mode.String(), 0)
			causes = append(causes, hart.EcallFromU+hart.Cause(mode.Privilege))
		}
		if mode.takesTraps {
			const software, timer, external = 0, 4, 8
			for _, kind := range []hart.Cause{software, timer, external} {
				c.add(groupInterrupt, hart.Trap{Interrupt: true, Cause: kind + hart.Cause(mode.Privilege)}.String(), 0)
			}
		}
	}
	for _, cause := range causes {
		c.add(groupException, hart.Trap{Cause: cause}.String(), 0)
	}
	for _, n := range slices.DeleteFunc(slices.Clone(csrs), isPlaceholder) {
		c.add(groupCSRRead, n.String(), 0)
		if readOnly := n>>10 == 3; !readOnly {
			c.add(groupCSRWritten, n.String(), 0)
		}
	}
}

// isPlaceholder recognises the debug and performance-monitor CSRs. They are wired
// to zero, and so many that they would hide the real gaps.
func isPlaceholder(n csr.Number) bool {
	const firstDebug, lastDebug = 0x7a0, 0x7bf
	return n >= firstDebug && n <= lastDebug || strings.Contains(n.String(), "hpm")
}
