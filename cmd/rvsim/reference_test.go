package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

const updateReference = "UPDATE_DOCS=1 go test ./cmd/rvsim -run TestReference"

func TestReferenceIsCurrent(t *testing.T) {
	path := filepath.Join(testenv.Root(t), "docs", "reference.md")
	want := reference(t)
	if os.Getenv("UPDATE_DOCS") != "" {
		require.NoError(t, os.WriteFile(path, []byte(want), 0o644))
	}
	got := strings.ReplaceAll(testenv.ReadFile(t, path), "\r\n", "\n")
	assert.Equal(t, want, got, "docs/reference.md is stale; run: %s", updateReference)
}

type page struct{ strings.Builder }

func (p *page) section(heading, introduction string, columns ...string) {
	fmt.Fprintf(p, "\n%s\n\n", heading)
	if introduction != "" {
		fmt.Fprintf(p, "%s\n\n", introduction)
	}
	if len(columns) > 0 {
		p.row(columns...)
		p.row(slices.Repeat([]string{"---"}, len(columns))...)
	}
}

func (p *page) row(cells ...string) { fmt.Fprintf(p, "| %s |\n", strings.Join(cells, " | ")) }

func code(text string) string {
	if text == "" {
		return ""
	}
	return "`" + text + "`"
}

func reference(t *testing.T) string {
	var p page
	fmt.Fprintf(&p, "# Reference: flags, overrides and variants\n\n<!-- Generated; do not edit. Refresh with: %s -->\n", updateReference)
	p.flags()
	p.overrides(t)
	var variants []variantFacts
	for _, name := range sim.Variants() {
		variants = append(variants, examine(t, name))
	}
	p.variants(variants)
	p.csrs(variants)
	p.traps(variants)
	return p.String()
}

func (p *page) flags() {
	p.section("## Flags", "[The command line](command-line.md#grammar) describes the syntax of flags. In the fifth column,\nP marks a flag that may name the processor, "+
		code(string(processorScope))+",\nand M marks a flag that may name the platform, "+code(string(platformScope))+".\nA plus sign marks a flag whose values accumulate when it is repeated.",
		"Group", "Flag", "Short", "Argument", "", "Description")
	parser, _ := recorder()
	for _, f := range tableOf(parser.flags) {
		marks := map[scope]string{processorScope: "P", platformScope: "M"}[f.scope]
		if f.syntax != oneValue && f.syntax != restOfWords {
			marks += "+"
		}
		p.row(f.group, code("--"+f.name), code(f.shortSpelling()), f.arg, marks, f.help)
	}
}

func parametersOf(t *testing.T, c sim.Config) []sim.Parameter {
	list, err := c.Parameters()
	require.NoError(t, err)
	return list
}

func (p *page) overrides(t *testing.T) {
	p.section("## Overrides", "Set an override with `--override riscvOVPsim/cpu/NAME=VALUE`. The defaults are those of RV32I.\n"+
		"[Variants](#variants) lists the defaults that depend on the variant.\n"+
		"The prefixes `riscv32Newlib/`, `riscv64Newlib/` and `pk/` are interchangeable.\n"+
		"`(null)` means unset. Setting an override to `(null)` leaves it as if it had never been given.",
		"Name", "Type", "Range", "Default", "Effect")
	underRun := parametersOf(t, sim.Config{Variant: "RV32I", RunDefaults: true})
	for i, o := range parametersOf(t, sim.Config{}) {
		if o.Name == "variant" {
			o.Range = "see below"
		}
		if run := underRun[i].Default; run != o.Default {
			o.Default += "; " + run + " under `run`"
		}
		p.row(code(o.Name), o.Type, o.Range, o.Default, o.Description)
	}
}

// variantFacts is what a machine of one variant says about itself.
type variantFacts struct {
	name       string
	xlen, flen int
	extensions param.Extensions
	defaults   map[string]string
	csrs       []uint16
}

const csrCount = 1 << 12

func examine(t *testing.T, name string) variantFacts {
	config := sim.Config{Variant: name, Overrides: []string{"mstatus_FS=1"}}
	m, err := sim.New(config)
	require.NoError(t, err)
	v := variantFacts{name: name, xlen: m.XLEN(), flen: m.FLEN(), defaults: map[string]string{}}
	for _, o := range parametersOf(t, config) {
		v.defaults[o.Name] = o.Default
	}
	extensions, err := strconv.ParseUint(v.defaults["misa_Extensions"], 0, 32)
	require.NoError(t, err)
	v.extensions = param.Extensions(extensions)
	for number := range uint16(csrCount) {
		if _, ok := m.CSR(csr.Number(number)); ok {
			v.csrs = append(v.csrs, number)
		}
	}
	require.NoError(t, m.Close())
	return v
}

func (v variantFacts) having(letters string) string {
	return strings.Map(func(letter rune) rune {
		if v.extensions.Has(1 << (letter - 'A')) {
			return letter
		}
		return -1
	}, letters)
}

func (p *page) variants(variants []variantFacts) {
	varying := []string{"misa_MXL", "misa_Extensions", "misa_Extensions_mask", "ASID_bits", "Sv_modes", "PMP_registers"}
	columns := []string{"Variant", "Extensions", "Modes", "Registers"}
	for _, name := range varying {
		columns = append(columns, code(name))
	}
	p.section("## Variants", "Every variant has the CSR instructions and `fence.i`. Paging needs S mode.\n"+
		"The last six columns give each variant's defaults for those overrides.", columns...)
	for _, v := range variants {
		registers := fmt.Sprintf("x0-x31 of %d bits", v.xlen)
		if v.extensions.Has(param.E) {
			registers = strings.Replace(registers, "x31", "x15", 1)
		}
		if v.flen > 0 {
			registers += fmt.Sprintf(", f0-f31 of %d", v.flen)
		}
		cells := []string{v.name, v.having("IEMAFDCN"), "M" + v.having("SU"), registers}
		for _, name := range varying {
			cells = append(cells, v.defaults[name])
		}
		p.row(cells...)
	}
}

// variantsWhere names the variants that pass a test, or the exceptions if they are far
// fewer.
func variantsWhere(variants []variantFacts, test func(variantFacts) bool) string {
	var with, without []string
	for _, v := range variants {
		if test(v) {
			with = append(with, v.name)
		} else {
			without = append(without, v.name)
		}
	}
	switch {
	case len(without) == 0:
		return "all"
	case len(without) < len(with)/2:
		return "all but " + strings.Join(without, ", ")
	}
	return strings.Join(with, ", ")
}

func (p *page) csrs(variants []variantFacts) {
	p.section("### CSRs", "The floating-point CSRs can be used only while mstatus.FS is not 0. `priv_version=1.11` adds mcountinhibit.", "Variants", "CSRs")
	var owners []string
	names := map[string][]string{}
	for number := range uint16(csrCount) {
		owner := variantsWhere(variants, func(v variantFacts) bool { return slices.Contains(v.csrs, number) })
		if owner == "" {
			continue
		}
		if names[owner] == nil {
			owners = append(owners, owner)
		}
		names[owner] = append(names[owner], ext.CSRName(number))
	}
	for _, owner := range owners {
		p.row(owner, joinRuns(names[owner]))
	}
}

// joinRuns lists names, shortening three or more of a family to "pmpaddr0 to pmpaddr15".
func joinRuns(names []string) string {
	digits := regexp.MustCompile(`\d+`)
	var parts []string
	for len(names) > 0 {
		family := digits.ReplaceAllString(names[0], "#")
		n := slices.IndexFunc(names, func(name string) bool { return digits.ReplaceAllString(name, "#") != family })
		if n < 0 {
			n = len(names)
		}
		if n >= 3 {
			parts = append(parts, names[0]+" to "+names[n-1])
		} else {
			parts = append(parts, names[:n]...)
		}
		names = names[n:]
	}
	return strings.Join(parts, ", ")
}

func (p *page) traps(variants []variantFacts) {
	p.section("### Exceptions and interrupts", "`local_int_num` adds machine interrupts from 16 upward.", "Kind", "Codes", "Meaning", "Variants")
	for _, trap := range []struct{ kind, codes, meaning, needs string }{
		{"exception", "0, 4, 6", "Misaligned jump target, load, store or AMO", ""},
		{"exception", "1, 5, 7", "Access fault on a fetch, load, store or AMO", ""},
		{"exception", "2", "Illegal instruction", ""},
		{"exception", "3", "Breakpoint", ""},
		{"exception", "8", "`ecall` from U mode", "U"},
		{"exception", "9", "`ecall` from S mode", "S"},
		{"exception", "11", "`ecall` from M mode", ""},
		{"exception", "12, 13, 15", "Page fault on a fetch, load, store or AMO", "S"},
		{"interrupt", "0, 4, 8", "User software, timer, external", "N"},
		{"interrupt", "1, 5, 9", "Supervisor software, timer, external", "S"},
		{"interrupt", "3, 7, 11", "Machine software, timer, external", ""},
	} {
		p.row(trap.kind, trap.codes, trap.meaning,
			variantsWhere(variants, func(v variantFacts) bool { return v.having(trap.needs) == trap.needs }))
	}
}
