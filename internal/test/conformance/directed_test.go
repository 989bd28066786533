package conformance

// This file turns a directed case into a program, runs it and checks its claims.

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

func TestDirected(t *testing.T) {
	for _, s := range readAllScripts(t) {
		t.Run(s.name, s.run)
	}
}

// run runs a case on each of its processors, in parallel with other cases.
func (s *script) run(t *testing.T) {
	t.Parallel()
	for _, setting := range s.settings() {
		t.Run(strings.Join(setting.tags, ","), func(t *testing.T) { s.build(t, setting).run(t) })
	}
}

// macros holds the statements that a case may use besides instructions.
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
	// These two load a constant into an f register.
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

// The guest keeps two journals of 8-byte words, one for values and one for traps.
const (
	valueJournal, trapJournal = 0x80008000, 0x8000a000
	trapRecordSize            = 5 * 8
)

// tp is the register that points to the end of the journal of values.
const tp = 4

var trapFields = []string{"in", "cause", "epc", "tval", "from"}

// An expectation is one word of a journal.
type expectation struct {
	what string
	addr uint64
	// want and mask are expressions for the assembler.
	want, mask string
	// If isInstruction is true, want is an address, and the word must hold the
	// instruction that is there.
	isInstruction bool
}

// A builder gathers the code and the expectations of a case.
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
	// words holds the value of each expectation's want, and then that of its mask.
	words []uint64
}

func (s *script) build(t *testing.T, setting setting) guest {
	b := &builder{setting: setting}
	ending := "j finish\n"
	for n, l := range s.lines {
		switch text, applies := setting.selects(l.text); {
		case text == "aside":
			b.code.WriteString(ending)
			ending = ""
		case applies:
			b.addLine(n, l.place, text)
		}
	}
	harness := testenv.ReadFile(t, "testdata/harness.inc")
	source := fmt.Sprintf(".equ SV, %d; .equ VALUES, %d; .equ TRAPS, %d; %scase_start: %s%s.org 0x1000; expected:",
		setting.sv, valueJournal, trapJournal, harness, &b.code, ending)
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
				what: fmt.Sprintf("%s: the trap's %q", place, field),
				addr: trapJournal + trapRecordSize*b.traps + 8*uint64(i),
				want: want, mask: "ONES", isInstruction: field == "tval" && !explicit,
			})
		}
	}
	b.traps++
}

func (g guest) boot(t *testing.T, engine sim.Engine) *sim.Machine {
	return boot(t, bare(g.processor, engine, append([]string{"verbose=F"}, g.overrides...)...), g.image)
}

// run checks the first two passes on every engine. On Auto it goes on until the code
// is hot, which works because Reset leaves translations in place.
func (g guest) run(t *testing.T) {
	for _, engine := range engines {
		m := g.boot(t, engine)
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

// check describes the first expectation that does not hold, or returns "".
func (g guest) check(t *testing.T, m *sim.Machine, stop sim.Stop) string {
	journals := readPhysical(t, m, valueJournal, trapJournal-valueJournal+trapRecordSize*(g.traps+1))
	word := func(addr uint64) uint64 { return binary.LittleEndian.Uint64(journals[addr-valueJournal:]) }
	trapsEnd := binary.LittleEndian.Uint64(readPhysical(t, m, g.image.Symbols["traps_end"], 8))
	ended := fmt.Sprintf("the run ended (%v) after %d of %d values and %d of %d traps", cmp.Or[any](stop.Err, stop.Reason),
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
