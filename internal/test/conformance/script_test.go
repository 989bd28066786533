package conformance

// The files testdata/*.s hold directed cases in assembly. A case begins with
//
//	test NAME
//
// and, as needed,
//
//	on VARIANT...       in place of RV32GC and RV64GC
//	with OVERRIDE...    always applied
//	vary OVERRIDE...    the case runs once with these and once without
//	paged               the case runs under Sv32, Sv39 and Sv48
//
// A line that starts with rv32, rv64, sv32, sv39, sv48, set or unset (for
// vary) applies only then. Lines after "aside" lie out of the path of execution.
// Any line may end in what must hold after it:
//
//	addi a0, zero, 1    => a0=1, mstatus&FS=0
//	lw a0, 1(s0)        => cause=4, tval=DATA+1
//	mret                => illegal, from=U
//
// With cause or illegal, the line traps once: at its last instruction unless
// epc says otherwise, and into M mode unless "in" does. The case goes on at the
// next line, whose address is `next`. Any other trap is a failure.
//
// testdata/harness.inc surrounds each case, and owns t0 to t2, gp and tp.

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

func TestDirected(t *testing.T) {
	files, err := filepath.Glob("testdata/*.s")
	require.NoError(t, err)
	require.NotEmpty(t, files)
	frame, err := os.ReadFile("testdata/harness.inc")
	require.NoError(t, err)
	for _, file := range files {
		for _, s := range readScripts(t, file) {
			t.Run(strings.TrimSuffix(filepath.Base(file), ".s")+"/"+s.name, func(t *testing.T) {
				t.Parallel()
				for _, setting := range s.settings() {
					t.Run(strings.Join(setting.tags, ","), func(t *testing.T) { s.build(t, string(frame), setting).run(t) })
				}
			})
		}
	}
}

type script struct {
	name                   string
	variants, with, varied []string
	paged                  bool
	lines                  []line
}

type line struct{ place, text string }

func readScripts(t *testing.T, file string) (scripts []*script) {
	source, err := os.ReadFile(file)
	require.NoError(t, err)
	var s *script
	for n, text := range strings.Split(string(source), "\n") {
		text, _, _ = strings.Cut(text, "#")
		words := strings.Fields(text)
		if len(words) == 0 {
			continue
		}
		switch words[0] {
		case "test":
			s = &script{name: strings.Join(words[1:], " "), variants: []string{"RV32GC", "RV64GC"}}
			scripts = append(scripts, s)
		case "on":
			s.variants = words[1:]
		case "with":
			s.with = words[1:]
		case "vary":
			s.varied = words[1:]
		case "paged":
			s.paged = true
		default:
			s.lines = append(s.lines, line{fmt.Sprintf("%s:%d", file, n+1), strings.Join(words, " ")})
		}
	}
	return scripts
}

// A setting is one processor that a script runs on.
type setting struct {
	variant   string
	xlen, sv  int
	overrides []string
	tags      []string
}

func (s *script) settings() (all []setting) {
	for _, variant := range s.variants {
		xlen, schemes := 32, []int{32}
		if strings.Contains(variant, "64") {
			xlen, schemes = 64, []int{39, 48}
		}
		if !s.paged {
			schemes = schemes[:1]
		}
		for _, sv := range schemes {
			tags := []string{variant, fmt.Sprint("rv", xlen), fmt.Sprint("sv", sv)}
			all = append(all, setting{variant, xlen, sv, s.with, slices.Concat(tags, []string{"unset"})})
			if s.varied != nil {
				all = append(all, setting{variant, xlen, sv, slices.Concat(s.with, s.varied), slices.Concat(tags, []string{"set"})})
			}
		}
	}
	return all
}

// selects strips a line's conditions, and reports whether they all hold.
func (s setting) selects(text string) (string, bool) {
	for {
		word, rest, _ := strings.Cut(text, " ")
		if !slices.Contains([]string{"rv32", "rv64", "sv32", "sv39", "sv48", "set", "unset"}, word) {
			return text, true
		}
		if text = rest; !slices.Contains(s.tags, word) {
			return "", false
		}
	}
}

// macros are the statements that cases have besides instructions.
var macros = map[string]string{
	"machine":    "li gp, 1; ecall",
	"supervisor": "li t0, S; jal t2, descend",
	"user":       "li t0, U; jal t2, descend",
	// The page tables map the program, and VIRTUAL through the entries at LEAF.
	"paging": "jal t2, start_paging",
	"map":    "li t0, ($2)>>2 | $3; li t1, LEAF; sx t0, ($1)*XBYTES(t1)",
	"poke":   "li t0, $2; li t1, $1; sx t0, 0(t1)",
	"write":  "li t0, $2; csrw $1, t0",
	"raise":  "li t0, $2; csrs $1, t0",
	"clear":  "li t0, $2; csrc $1, t0",
	// Both load 64 bits into an f register.
	"double": "li t1, SCRATCH; li t0, $2; sw t0, 0(t1); li t0, ($2)>>32; sw t0, 4(t1); fld $1, 0(t1)",
	"single": "li t0, $2; fmv.w.x $1, t0",
}

func expand(statement string) string {
	if label, rest, ok := strings.Cut(statement, ":"); ok {
		return label + ":" + expand(rest)
	}
	name, operands, _ := strings.Cut(strings.TrimSpace(statement), " ")
	text, ok := macros[name]
	if !ok {
		return statement
	}
	for i, operand := range strings.Split(operands, ",") {
		text = strings.ReplaceAll(text, fmt.Sprint("$", i+1), operand)
	}
	return text
}

// The guest keeps two journals of 8-byte words: of values, and of traps.
const (
	valueJournal, trapJournal = 0x80008000, 0x8000a000
	trapRecordSize            = 5 * 8
)

var trapFields = []string{"in", "cause", "epc", "tval", "from"}

// An expectation is one word of a journal.
type expectation struct {
	what          string
	addr          uint64
	want, mask    string // expressions
	isInstruction bool   // want is the address of an instruction, whose bits are meant
}

type builder struct {
	setting
	code          strings.Builder
	values, traps uint64
	expectations  []expectation
}

// A guest is an assembled case.
type guest struct {
	*builder
	image *asm.Image
	words []uint64 // want and mask of each expectation
}

func (s *script) build(t *testing.T, frame string, setting setting) guest {
	b := &builder{setting: setting}
	ending := "j finish\n"
	for n, l := range s.lines {
		if text, ok := setting.selects(l.text); text == "aside" {
			b.code.WriteString(ending)
			ending = ""
		} else if ok {
			b.addLine(n, l.place, text)
		}
	}
	source := fmt.Sprintf(".equ SV, %d; .equ VALUES, %d; .equ TRAPS, %d; %s%s%s.org 0x1000; expected:",
		setting.sv, valueJournal, trapJournal, frame, &b.code, ending)
	for _, e := range b.expectations {
		source += fmt.Sprintf("\n.dword %s, %s", e.want, e.mask)
	}
	require.NotEmpty(t, b.expectations)
	g := guest{builder: b, image: asm.Must(t, setting.xlen, source)}
	table := slices.IndexFunc(g.image.Segments, func(s asm.Segment) bool { return s.Addr == g.image.Symbols["expected"] })
	for word := range slices.Chunk(g.image.Segments[table].Data, 8) {
		g.words = append(g.words, binary.LittleEndian.Uint64(word))
	}
	g.image.Segments = slices.Delete(g.image.Segments, table, table+1)
	return g
}

func (b *builder) addLine(n int, place, text string) {
	here, next := fmt.Sprint("line_", n), fmt.Sprint("after_", n)
	code, claims, _ := strings.Cut(strings.NewReplacer("here", here, "next", next).Replace(text), "=>")
	statements := strings.Split(code, ";")
	for i := range statements {
		statements[i] = expand(statements[i])
	}
	statements[len(statements)-1] = here + ": " + statements[len(statements)-1]
	trap, checks := map[string]string{}, ""
	for claim := range strings.SplitSeq(strings.ReplaceAll(claims, " ", ""), ",") {
		switch key, want, _ := strings.Cut(claim, "="); {
		case key == "illegal":
			trap["cause"], trap["illegal"] = "2", "yes"
		case slices.Contains(trapFields, key):
			trap[key] = want
		case key != "":
			checks += b.expectValue(place, key, want)
		}
	}
	if len(trap) > 0 {
		b.expectTrap(place, here, trap)
		fmt.Fprintf(&b.code, "la gp, %s; ", next)
	}
	fmt.Fprintf(&b.code, "%s; %s: %s\n", strings.Join(statements, ";"), next, checks)
}

// expectValue returns the code that puts a register or CSR in the journal.
func (b *builder) expectValue(place, key, want string) string {
	name, mask, masked := strings.Cut(key, "&")
	if !masked {
		mask = "-1"
	}
	store := "csrr t0, " + name + "; sx t0"
	switch {
	case strings.HasPrefix(name, "fa"):
		store = "fsd " + name
	case len(name) == 2 || name == "zero" || name[0] == 'x':
		store = "sx " + name
	}
	if !strings.HasPrefix(store, "fsd") {
		mask = "(" + mask + ") & ONES"
	}
	b.expectations = append(b.expectations, expectation{what: place + ": " + key, addr: valueJournal + 8*b.values, want: want, mask: mask})
	b.values++
	return store + ", 0(tp); addi tp, tp, 8; "
}

func (b *builder) expectTrap(place, here string, given map[string]string) {
	fields := map[string]string{"in": "M", "epc": here}
	if given["illegal"] != "" {
		fields["tval"] = here
	}
	for i, field := range trapFields {
		want, explicit := given[field]
		if !explicit {
			want = fields[field]
		}
		if want != "" {
			b.expectations = append(b.expectations, expectation{
				what: place + ": " + field, addr: trapJournal + trapRecordSize*b.traps + 8*uint64(i),
				want: want, mask: "ONES", isInstruction: field == "tval" && !explicit,
			})
		}
	}
	b.traps++
}

// run checks the first two passes on every engine. Auto goes on until the code
// is hot. Reset leaves translations in place.
func (g guest) run(t *testing.T) {
	for _, engine := range engines {
		m := boot(t, bare(g.variant, engine, append([]string{"verbose=F"}, g.overrides...)...), g.image)
		defer m.Close()
		for pass := 1; pass <= passes(engine); pass++ {
			m.Reset()
			m.SetPC(g.image.Entry)
			stop := m.Run(t.Context(), 1e6)
			if pass <= 2 || pass%50 == 0 || stop.Reason != sim.Paused {
				if fault := g.check(t, m, stop); fault != "" {
					t.Fatalf("%v, pass %d: %s", engine, pass, fault)
				}
			}
		}
	}
}

// check returns the first broken expectation.
func (g guest) check(t *testing.T, m *sim.Machine, stop sim.Stop) string {
	const tp = 4
	journals := readPhysical(t, m, valueJournal, trapJournal-valueJournal+trapRecordSize*(g.traps+1))
	word := func(addr uint64) uint64 { return binary.LittleEndian.Uint64(journals[addr-valueJournal:]) }
	trapsEnd := binary.LittleEndian.Uint64(readPhysical(t, m, g.image.Symbols["traps_end"], 8))
	ended := fmt.Sprintf("the run ended with %v after %d of %d values and %d of %d traps", stop,
		(m.X(tp)-valueJournal)/8, g.values, (trapsEnd-trapJournal)/trapRecordSize, g.traps)
	if trapsEnd > trapJournal && trapsEnd <= trapJournal+trapRecordSize*(g.traps+1) {
		last := trapsEnd - trapRecordSize
		ended += fmt.Sprintf(", the last with cause %d at %#x, tval %#x", word(last+8), word(last+16), word(last+24))
	}
	for i, e := range g.expectations {
		want, mask := g.words[2*i], g.words[2*i+1]
		if e.isInstruction {
			want = instructionAt(t, m, want)
		}
		if e.addr >= trapsEnd || e.addr < trapJournal && e.addr >= m.X(tp) {
			return fmt.Sprintf("%s was not recorded; %s", e.what, ended)
		}
		if got := word(e.addr) & mask; got != want&mask {
			return fmt.Sprintf("%s is %#x, not %#x", e.what, got, want&mask)
		}
	}
	if stop.Reason != sim.Paused || trapsEnd != trapJournal+trapRecordSize*g.traps {
		return ended
	}
	return ""
}

func instructionAt(t *testing.T, m *sim.Machine, addr uint64) uint64 {
	raw := binary.LittleEndian.Uint32(readPhysical(t, m, addr, 4))
	if raw&3 != 3 {
		raw &= 0xffff
	}
	return uint64(raw)
}
