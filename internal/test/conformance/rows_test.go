package conformance

// This file checks that every engine does what each row's own meaning does. It finds a
// row whose Op, closure or native code disagrees with that meaning.

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/sim"
)

// A row's program is a loop over a table of records. Its body has several instances of
// the instruction, each with other operands. A record holds the inputs of one iteration,
// and then a cell for the results of each instance.
const (
	instances, records = 12, 40
	rowTable           = 0x80010000

	// These are the offsets in a record. There is one input for each source register.
	maxSources                            = 3
	intInputs, floatInputs, roundingInput = 0, 8 * maxSources, 16 * maxSources
	firstCell, cellSize                   = 64, 48
	recordSize                            = firstCell + instances*cellSize
)

// cellFields names the 8-byte words of a cell.
var cellFields = []string{"rd", "fflags or the sign of rd", "the mark of a branch that is not taken", "the trap", "memory", "memory"}

// rowLoop surrounds the instances. No instance names t3 to t6. They hold a temporary, the
// address at which to go on after a trap, that of the cell, and that of the record. An
// xRET goes to address 0.
const rowLoop = `
	.org 0; ecall
	.org 0x80000000
	handler:
		csrr t3, mcause; sb t3, 24(t5); csrr t3, mepc; sh t3, 26(t5); csrr t3, mtval; sw t3, 28(t5)
		csrr t3, mstatus; srli t3, t3, 7; sb t3, 25(t5); csrw mepc, zero; jr t4
	_start:
		la t3, handler; csrw mtvec, t3; li t3, 0x6000; csrs mstatus, t3; li t6, TABLE
	loop:
		%s
		addi t6, t6, RECORD_SIZE; li t3, TABLE_END; beq t6, t3, done; j loop
	done:
		j done`

const firstLoopRegister = 28

func TestEveryEngineFollowsEachRow(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		for row := range asm.Rows(xlen) {
			t.Run(fmt.Sprintf("RV%d/%s", xlen, row.Name), func(t *testing.T) {
				t.Parallel()
				rng := rand.New(rand.NewPCG(*firstSeed, uint64(crc32.ChecksumIEEE([]byte(t.Name())))))
				newRowProgram(t, rng, row, processorWith(t, row.Requires(xlen))).run(t)
			})
		}
	}
}

// processorWith returns GC with more extensions. If they conflict with GC, it adds them
// to a smaller base.
func processorWith(t *testing.T, more ext.Set) (set ext.Set) {
	var names string
	for e := range more.All() {
		names += "_" + e.Name
	}
	var err error
	for _, base := range []string{"gc", "g", "imac", "i"} {
		set, err = ext.Parse(fmt.Sprintf("rv%d%s%s", more.XLEN, base, names), more.XLEN)
		if err == nil {
			break
		}
	}
	require.NoError(t, err)
	return set
}

type rowProgram struct {
	rng *rand.Rand
	row *ext.Inst
	// long is the row's expansion.
	long *ext.Inst
	set  ext.Set

	// sources holds the source text of each instance.
	sources []string
	image   *asm.Image
	table   []byte
}

func newRowProgram(t *testing.T, rng *rand.Rand, row *ext.Inst, set ext.Set) *rowProgram {
	p := &rowProgram{rng: rng, row: row, long: row.Expansion(set.XLEN), set: set}
	body := ""
	if p.long.UsesFPU {
		body = fmt.Sprintf("lw t3, %d(t6); csrw frm, t3\n", roundingInput)
	}
	for i := range instances {
		p.sources = append(p.sources, p.instance(p.drawOperands()))
		body += fmt.Sprintf("addi t5, t6, %d; la t4, 2f; %s; 2:\n", firstCell+i*cellSize, p.sources[i])
	}
	constants := fmt.Sprintf(".equ TABLE, %d; .equ RECORD_SIZE, %d; .equ TABLE_END, %d", rowTable, recordSize, rowTable+records*recordSize)
	p.image = asm.Must(t, set.XLEN, constants+fmt.Sprintf(rowLoop, body))
	for range records {
		p.addRecord()
	}
	p.image.Segments = append(p.image.Segments, asm.Segment{Addr: rowTable, Data: p.table})
	return p
}

// drawOperands returns an encoding of the row. It favours what translators treat
// specially: x0, one register in two places, and immediates at the ends of their range.
func (p *rowProgram) drawOperands() uint32 {
	decoder := codec.For(p.set)
	for {
		raw, previous, usable := asm.RandomEncoding(p.rng, p.row, p.set.XLEN), int32(0), true
		for i := range p.row.Format {
			o := &p.row.Format[i]
			special := []int32{0, 1, -1, o.Extract(o.Mask() &^ (o.Mask() >> 1))}
			if asm.IsRegister(o) {
				special = []int32{0, previous, previous}
			}
			if p.rng.IntN(3) == 0 {
				raw = raw&^o.Mask() | o.Insert(special[p.rng.IntN(len(special))])
			}
			if v := o.Extract(raw); asm.IsRegister(o) {
				isLoopRegister := v >= firstLoopRegister && !asm.IsFloat(o)
				previous, usable = v, usable && !isLoopRegister && (o.Role != ext.RoleBase || v != 0)
			}
		}
		if usable && decoder.Mnemonic(raw) == p.row.Name {
			return raw
		}
	}
}

// instance returns code that sets up the sources of an encoding, runs it, and stores its
// results in the cell. A jump or a branch goes to the label 1.
func (p *rowProgram) instance(raw uint32) string {
	statement := asm.Statement(p.row, func(o *ext.Operand) any {
		switch {
		case o.Role == ext.RoleTarget:
			return "1f"
		case o.Role == ext.RoleCSR:
			return []string{"mscratch", "mscratch", "sscratch", "0x7c0", "fflags", "mhartid"}[p.rng.IntN(6)]
		case o.Role == ext.RoleRM && p.rng.IntN(2) == 0:
			return "dyn"
		}
		return asm.Spell(o, raw)
	})
	code := slices.Concat(p.setSources(raw), p.setAddress(raw), []string{statement, "sw t5, 16(t5); 1:"})
	switch rd := asm.Destination(p.row); {
	case rd == nil:
	case asm.IsFloat(rd):
		code = append(code, fmt.Sprintf("fsd %s, 0(t5)", asm.Spell(rd, raw)))
	default:
		// On RV32, the comparison shows whether the register has stayed sign-extended.
		code = append(code, fmt.Sprintf("sx %[1]s, 0(t5); slti t3, %[1]s, 0; sb t3, 9(t5)", asm.Spell(rd, raw)))
	}
	if p.long.UsesFPU {
		code = append(code, "csrrw t3, fflags, zero; sb t3, 8(t5)")
	}
	return strings.Join(code, "; ")
}

// setSources loads each source register from the record, or now and then with a constant.
func (p *rowProgram) setSources(raw uint32) (code []string) {
	input := p.rng.IntN(maxSources)
	for i := range p.row.Format {
		o := &p.row.Format[i]
		if !asm.IsRegister(o) || o.Role == ext.RoleRd {
			continue
		}
		input = (input + 1) % maxSources
		switch name := asm.Spell(o, raw); {
		case asm.IsFloat(o):
			code = append(code, fmt.Sprintf("fld %s, %d(t6)", name, floatInputs+8*input))
		case p.rng.IntN(4) == 0:
			code = append(code, fmt.Sprintf("li %s, %d", name, int64(randprog.Integer(p.rng))))
		default:
			code = append(code, fmt.Sprintf("lx %s, %d(t6)", name, intInputs+8*input))
		}
	}
	return code
}

// setAddress aims an indirect jump at the label 1, and any other address at the cell.
func (p *rowProgram) setAddress(raw uint32) []string {
	var offset int32
	if o := asm.Find(p.row, ext.RoleOffset); o != nil {
		offset = o.Extract(raw)
	}
	base := asm.Find(p.row, ext.RoleBase)
	switch {
	case p.long.Op == isa.Jalr:
		base = asm.Find(p.row, ext.RoleBase, ext.RoleRs1)
		return []string{fmt.Sprintf("la %s, 1f + %d - (%d)", asm.Spell(base, raw), p.rng.IntN(2), offset)}
	case base == nil:
		return nil
	}
	code := []string{fmt.Sprintf("li t3, 32 - (%d); add %s, t5, t3", offset, asm.Spell(base, raw))}
	if p.long.Op == isa.Sc && p.rng.IntN(4) != 0 {
		code = append(code, fmt.Sprintf("lr.w t3, (%s)", asm.Spell(base, raw)))
	}
	return code
}

// addRecord draws the inputs of one iteration, and the values that its cells start with.
func (p *rowProgram) addRecord() {
	words := make([]uint64, recordSize/8)
	for i := range words {
		words[i] = randprog.Integer(p.rng)
	}
	// Most f registers get the format of the row. A conversion needs the other one.
	single := (p.long.Width != 8) != (p.long.Op == isa.FCvtFloat)
	for i := range maxSources {
		words[floatInputs/8+i] = randprog.Float(p.rng, single != (p.rng.IntN(16) == 0))
	}
	if p.rng.IntN(4) == 0 {
		words[intInputs/8+1], words[floatInputs/8+1] = words[intInputs/8], words[floatInputs/8]
	}
	const roundingModes = 5
	words[roundingInput/8] = p.rng.Uint64N(roundingModes)
	for _, word := range words {
		p.table = binary.LittleEndian.AppendUint64(p.table, word)
	}
}

// run compares every engine with the interpreter, on cold code and on hot code.
func (p *rowProgram) run(t *testing.T) {
	reference, want := newInterpreter(p.set), make([]byte, len(p.table))
	count := reference.run(t, p.image)
	require.NoError(t, reference.memory.Read(rowTable, want))
	for _, engine := range engines {
		m := boot(t, bare(p.set.String(), engine, interpreterOverrides...), p.image)
		defer m.Close()
		last := max(passes(engine)/records, 2)
		for pass := 1; pass <= last; pass++ {
			m.Reset()
			m.SetPC(p.image.Entry)
			require.NoError(t, m.WritePhysical(rowTable, p.table))
			start := m.Instructions()
			require.Equal(t, sim.Paused, m.Run(t.Context(), 2*count).Reason)
			if diff := p.diffTable(want, readPhysical(t, m, rowTable, uint64(len(want)))); diff != "" {
				t.Fatalf("%v, pass %d: %s", engine, pass, diff)
			}
			require.Equal(t, count, m.Instructions()-start, "instructions on %v", engine)
		}
		require.Empty(t, diffRegisters(reference, m), engine)
	}
}

// diffTable describes the first word of a cell that is wrong, or returns "".
func (p *rowProgram) diffTable(want, got []byte) string {
	if slices.Equal(want, got) {
		return ""
	}
	word := func(table []byte, at int) uint64 { return binary.LittleEndian.Uint64(table[at:]) }
	at := 0
	for word(want, at) == word(got, at) {
		at += 8
	}
	record, inCells := at-at%recordSize, at%recordSize-firstCell
	if inCells < 0 {
		return "the inputs have been overwritten"
	}
	text := fmt.Sprintf("%s is %#x, but the row's meaning gives %#x\n%s\nwhere",
		cellFields[inCells%cellSize/8], word(got, at), word(want, at), p.sources[inCells/cellSize])
	for offset := 0; offset <= roundingInput; offset += 8 {
		text += fmt.Sprintf(" %d(t6)=%#x", offset, word(want, record+offset))
	}
	return text
}

// diffRegisters lists the registers that differ. It skips the counters, which the
// interpreter does not advance.
func diffRegisters(want *interpreter, got *sim.Machine) (diffs []string) {
	compare := func(name any, want, got uint64) {
		if want != got {
			diffs = append(diffs, fmt.Sprintf("%v is %#x, not %#x", name, got, want))
		}
	}
	for r := range isa.F0 {
		compare(r, want.Get(r), got.X(int(r)))
		if got.FLEN() != 0 {
			compare(isa.F0+r, want.Get(isa.F0+r), got.F(int(r)))
		}
	}
	const firstMachineCounter, lastUserCounter = 0xb00, 0xcff
	for _, n := range got.CSRs() {
		if n < firstMachineCounter || n > lastUserCounter {
			w, _ := want.CSRs().Read(n)
			g, _ := got.CSR(n)
			compare(n, w, g)
		}
	}
	return diffs
}
