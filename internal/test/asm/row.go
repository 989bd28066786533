package asm

// This file helps a test to write source text for a row that it knows only by its Format.

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// Rows yields the instructions that any extension has on a base of xlen bits.
func Rows(xlen int) iter.Seq[*ext.Inst] {
	return func(yield func(*ext.Inst) bool) {
		for e := range ext.All() {
			for i := range e.Insts {
				if row := &e.Insts[i]; row.ExistsOn(xlen) && !yield(row) {
					return
				}
			}
		}
	}
}

// Statement returns a row's instruction as source text. It calls operand for each
// operand in order, the implied ones included, and prints the result.
func Statement(row *ext.Inst, operand func(o *ext.Operand) any) string {
	var text strings.Builder
	text.WriteString(row.Name)
	separator := " "
	for i := range row.Format {
		o := &row.Format[i]
		layout := "%s%v"
		if o.Role == ext.RoleBase {
			layout = "%s(%v)"
		}
		fmt.Fprintf(&text, layout, separator, operand(o))
		separator = ", "
		if o.Role == ext.RoleOffset {
			separator = ""
		}
	}
	return text.String()
}

// Spell returns the source text for the value that an operand has in an encoding.
// A target is relative to the statement.
func Spell(o *ext.Operand, raw uint32) string {
	switch v := o.Extract(raw); {
	case IsFloat(o):
		return fmt.Sprint("f", v-int32(isa.F0))
	case IsRegister(o):
		return fmt.Sprint("x", v)
	case o.Role == ext.RoleUpper:
		return fmt.Sprint(uint32(v) >> 12)
	case o.Role == ext.RoleTarget:
		return fmt.Sprintf(". + (%d)", v)
	default:
		return fmt.Sprint(v)
	}
}

// Find returns the row's first operand that has one of the roles, or nil.
func Find(row *ext.Inst, roles ...ext.Role) *ext.Operand {
	for i := range row.Format {
		if slices.Contains(roles, row.Format[i].Role) {
			return &row.Format[i]
		}
	}
	return nil
}

// Destination returns the operand that names the register which a row writes, or nil.
func Destination(row *ext.Inst) *ext.Operand { return Find(row, ext.RoleRd, ext.RoleRdRs1) }

// IsRegister reports whether an operand names an x or f register.
func IsRegister(o *ext.Operand) bool {
	return slices.Contains([]ext.Role{ext.RoleRd, ext.RoleRs1, ext.RoleRs2, ext.RoleRs3, ext.RoleRdRs1, ext.RoleBase}, o.Role)
}

// IsFloat reports whether an operand names an f register.
func IsFloat(o *ext.Operand) bool { return IsRegister(o) && isa.Reg(o.Extract(0)).IsFloat() }

// RandomEncoding returns an encoding of a row with random operands. It avoids
// those that are reserved or belong to another row.
func RandomEncoding(rng *rand.Rand, row *ext.Inst, xlen int) uint32 {
	var operands uint32
	for i := range row.Format {
		operands |= row.Format[i].Mask()
	}
	decoder := encoders()[mnemonic{row.Name, xlen}].decoder
	for range 1000 {
		if raw := row.Match | rng.Uint32()&operands; decoder.Mnemonic(raw) == row.Name {
			return raw
		}
	}
	panic("asm: the encodings of " + row.Name + " decode as something else")
}
