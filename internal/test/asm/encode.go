package asm

// This file encodes an instruction from its row in package ext. It knows the
// roles of operands, but no mnemonic.

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/isa"
)

type mnemonic struct {
	name string
	xlen int
}

// An encoder is a row, with a decoder that knows it.
type encoder struct {
	row     *ext.Inst
	decoder *codec.Decoder
}

// encoders has every row, even those of extensions that conflict with each other.
var encoders = sync.OnceValue(func() map[mnemonic]encoder {
	all := map[mnemonic]encoder{}
	for _, xlen := range []int{32, 64} {
		for row := range Rows(xlen) {
			all[mnemonic{row.Name, xlen}] = encoder{row, codec.For(row.Requires(xlen))}
		}
	}
	return all
})

// omitted holds the values of the operands that may be left off the end of a statement.
var omitted = map[ext.Role]int64{ext.RoleRM: isa.Dynamic, ext.RoleOrdering: 0, ext.RoleReserved: 0}

// encode emits one real instruction. Its values are the operands as they are
// written, with an address as its offset and then its base.
func (a *assembler) encode(name string, values ...int64) {
	e, ok := encoders()[mnemonic{name, a.xlen}]
	if !ok {
		a.fail(fmt.Errorf("RV%d has no instruction %q", a.xlen, name))
		return
	}
	raw, err := a.insertOperands(e.row, values)
	a.fail(err)
	if e.decoder.Mnemonic(raw) != name {
		a.fail(errors.New("the encoding with these operands is reserved"))
	}
	a.emitInt(uint64(raw), int(isa.Size(e.row.Match)))
}

// insertOperands returns a row's encoding. The values include either all of the
// row's implied operands, such as the sp of c.lwsp, or none of them.
func (a *assembler) insertOperands(row *ext.Inst, values []int64) (uint32, error) {
	raw, format := row.Match, row.Format
	if len(values) < len(format) {
		format = slices.DeleteFunc(slices.Clone(format), func(o ext.Operand) bool { return o.Mask() == 0 })
	}
	if len(values) > len(format) {
		return raw, fmt.Errorf("it takes %d operands, not %d", len(format), len(values))
	}
	for i := range format {
		o := &format[i]
		v, isOptional := omitted[o.Role]
		switch {
		case i < len(values):
			v = a.fieldValue(o.Role, values[i])
		case !isOptional:
			return raw, fmt.Errorf("it needs more than %d operands", len(values))
		}
		raw |= o.Insert(int32(v))
		if int64(o.Extract(raw)) != v {
			return raw, fmt.Errorf("operand %d is out of range: %d", i+1, v)
		}
	}
	return raw, nil
}

// fieldValue turns an operand as it is written into the value that is encoded.
func (a *assembler) fieldValue(role ext.Role, written int64) int64 {
	const upperBits = 20
	switch {
	case role == ext.RoleTarget:
		return a.signExtend(written - int64(a.pc()))
	case role == ext.RoleUpper && written >= 1<<(upperBits-1):
		return (written - 1<<upperBits) << (32 - upperBits)
	case role == ext.RoleUpper:
		return written << (32 - upperBits)
	}
	return written
}
