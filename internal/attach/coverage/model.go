package coverage

import (
	"math"
	"slices"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// The register fields of an instruction.
const (
	rd = iota
	rs1
	rs2
	rs3
	numFields
)

var fieldNames = [numFields]string{"rd", "rs1", "rs2", "rs3"}

func fields(in *isa.Inst) [numFields]isa.Reg {
	return [...]isa.Reg{in.Rd, in.Rs1, in.Rs2, in.Rs3}
}

// A bitSet holds numbers below 64.
type bitSet uint64

func (s bitSet) has(n int) bool { return s>>n&1 != 0 }

const (
	nonNegative bitSet = 1<<zero | 1<<positive
	anySign     bitSet = 1<<negative | nonNegative

	// x16ToX31 holds the registers that the E base lacks.
	x16ToX31 bitSet = 0xffff << 16
)

// A model is the coverage model of one mnemonic on one processor: the operands
// and results that it can have. It is derived from the instruction's row.
type model struct {
	// expansion is the row that gives the instruction its meaning. It is the
	// mnemonic's own row, unless the instruction is compressed.
	expansion *ext.Inst
	// example is one decoded instance of the instruction.
	example isa.Inst

	// registers holds the registers that each field can name. It is empty for a
	// field that is absent or implied.
	registers [numFields]bitSet
	// types says how each field's value is classified. It is the zero valueType for
	// a value that has no points.
	types                       [numFields]valueType
	resultSigns, immediateSigns bitSet
	hasRounding                 bool
}

// newModel builds the model of a row, which the decoder must know.
func newModel(row *ext.Inst, p processor, decoder *codec.Decoder) *model {
	// Special cases take the encodings in which an operand is zero, so the example
	// has every operand bit set.
	raw := row.Match
	for _, o := range row.Format {
		raw |= o.Mask()
	}
	m := &model{expansion: row.Expansion(p.set.XLEN), example: decoder.Decode(raw)}

	// A row does not say which of its encodings another row takes, as c.addi16sp
	// takes those of c.lui with rd=sp. So the decoder has the last word.
	allows := func(o *ext.Operand, v int32) bool {
		changed := raw&^o.Mask() | o.Insert(v)
		return o.Extract(changed) == v && decoder.Mnemonic(changed) == row.Name
	}
	for i := range row.Format {
		if o := &row.Format[i]; o.Mask() != 0 {
			m.addOperand(o, allows)
		}
	}
	if m.registers[rd] != 0 {
		m.resultSigns = m.possibleResultSigns(p.set.XLEN)
	}
	for field := range numFields {
		if p.has(ext.E) {
			m.registers[field] &^= x16ToX31
		}
		if m.hasValuePoints(field) {
			m.types[field] = m.typeOf(field, p)
		}
	}
	return m
}

// addOperand records the values that an operand in the encoding can have.
func (m *model) addOperand(o *ext.Operand, allows func(*ext.Operand, int32) bool) {
	registers := func() (allowed bitSet) {
		for r := range int32(isa.NumRegs) {
			if allows(o, r) {
				allowed |= 1 << r
			}
		}
		return allowed
	}
	switch o.Role {
	case ext.RoleRd:
		m.registers[rd] = registers()
	case ext.RoleRs1, ext.RoleBase:
		m.registers[rs1] = registers()
	case ext.RoleRs2:
		m.registers[rs2] = registers()
	case ext.RoleRs3:
		m.registers[rs3] = registers()
	case ext.RoleRdRs1:
		m.registers[rd] = registers()
		m.registers[rs1] = m.registers[rd]
	case ext.RoleImm, ext.RoleShamt, ext.RoleUpper, ext.RoleOffset, ext.RoleTarget:
		// With all its bits set, an immediate is negative if it is signed.
		m.immediateSigns = 1<<positive | 1<<signOf(o.Extract(o.Mask()))
		// A jump or a branch to itself would loop for ever.
		if o.Role != ext.RoleTarget && allows(o, 0) {
			m.immediateSigns |= 1 << zero
		}
	case ext.RoleRM:
		m.hasRounding = true
	case ext.RoleCSR, ext.RoleOrdering, ext.RoleFence, ext.RoleReserved:
	}
}

// operand returns the expansion's operand that has one of the roles, or nil.
func (m *model) operand(roles ...ext.Role) *ext.Operand {
	for i := range m.expansion.Format {
		if o := &m.expansion.Format[i]; slices.Contains(roles, o.Role) {
			return o
		}
	}
	return nil
}

func (m *model) isBranch() bool { return m.expansion.Branch != nil }

// hasValuePoints reports whether the value in a register field is worth covering.
// An address is not, because its sign is the linker's choice. Neither are the
// address and the address space that sfence.vma takes.
func (m *model) hasValuePoints(field int) bool {
	switch {
	case m.registers[field] == 0, m.example.Op == isa.SfenceVma:
		return false
	case field == rd:
		return m.resultSigns != 0
	case field == rs1:
		return m.operand(ext.RoleBase) == nil
	}
	return true
}

// typeOf returns the type of the value in a register field.
func (m *model) typeOf(field int, p processor) valueType {
	op, width := m.example.Op, 8*int(m.example.Width)
	convertedBits, _ := op.IntegerFormat()
	switch {
	case m.registers[field]>>isa.F0 != 0:
		return floatType(op, field, width, p)
	case field == rd:
		return valueType{bits: p.set.XLEN}
	case convertedBits != 0:
		return valueType{bits: convertedBits}
	}
	return valueType{bits: width}
}

// floatType returns the type of the value in an f register, for an instruction
// whose floating-point format has width bits.
func floatType(op isa.Op, field, width int, p processor) valueType {
	const single, double = 32, 64
	t := valueType{bits: width, float: true, boxBits: single}
	if op == isa.FCvtFloat && field == rs1 {
		// The source has the other of the two formats.
		t.bits = single + double - width
	}
	switch {
	case op == isa.FStore || op == isa.FMvToX:
		// These copy the bits without checking the NaN-boxing.
		t.boxBits = 0
	case p.has(ext.D):
		t.boxBits = double
	}
	return t
}

// limitedResultSigns holds the operations whose results cannot have every sign,
// although their rows do not show that. The mask from fclass has no sign points.
var limitedResultSigns = map[isa.Op]bitSet{
	isa.Loadu: nonNegative, isa.Sc: nonNegative,
	isa.FEq: nonNegative, isa.FLt: nonNegative, isa.FLe: nonNegative,
	isa.FSqrt: nonNegative, isa.FCvtFromWU: nonNegative, isa.FCvtFromLU: nonNegative,
	isa.FClass: 0,
}

// possibleResultSigns returns the signs of rd that are points. If nothing is known
// about the result it returns all three, so that a report never hides a gap.
func (m *model) possibleResultSigns(xlen int) bitSet {
	limited, isLimited := limitedResultSigns[m.example.Op]
	switch {
	case isLimited:
		return limited
	case m.example.Op.IsControl(), m.operand(ext.RoleUpper, ext.RoleCSR) != nil:
		// The result is an address, the upper part of one, or the fields of a CSR.
		return 0
	case m.expansion.Int != nil:
		return m.sampleResultSigns(xlen)
	}
	return anySign
}

// edgeValues are the register values on which sampleResultSigns tries a function.
var edgeValues = []int64{0, 1, 2, -1, -2, math.MinInt32, math.MaxInt32, math.MinInt64, math.MaxInt64}

// sampleResultSigns returns the signs that the row's integer function gives for
// edge values. A test can therefore reach every sign that it returns.
func (m *model) sampleResultSigns(xlen int) (signs bitSet) {
	// samples returns the values of a source register. An absent one reads as zero.
	samples := func(role ext.Role) []int64 {
		if m.operand(role) == nil {
			return []int64{0}
		}
		return edgeValues
	}
	immediates := []int32{0}
	if o := m.operand(ext.RoleImm, ext.RoleShamt); o != nil {
		immediates = append(immediates, o.Extract(o.Insert(1)), o.Extract(o.Mask()))
	}
	inRegister := func(v int64) uint64 { return ext.SignExtend(uint64(v), uint8(xlen/8)) }
	compute := ext.Integer(&m.example)
	for _, a := range samples(ext.RoleRs1) {
		for _, b := range samples(ext.RoleRs2) {
			for _, immediate := range immediates {
				result := compute(inRegister(a), inRegister(b)+uint64(immediate))
				signs |= 1 << classes[classifyInteger(result, xlen)].sign
			}
		}
	}
	return signs
}
