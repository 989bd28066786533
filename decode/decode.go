// Package decode decodes, encodes and disassembles RISC-V instructions from
// one table of encodings. An xlen is 32 or 64.
//
// Other modules may rely on all of it but [Decode], whose result is an internal
// type and may change.
package decode

import (
	"fmt"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// Decode decodes the instruction that starts in the low bits of raw. It knows
// every supported extension; whether one is on is the hart's business.
func Decode(raw uint32, xlen int) isa.Inst {
	if isa.Size(raw) == 2 {
		raw &= 0xffff
	}
	r := indexFor(xlen).find(raw)
	if r == nil {
		return isa.Inst{Raw: raw}
	}
	in := isa.Inst{Raw: raw, Op: r.op, Width: r.width, Needs: r.needs}
	for i := range r.operands {
		o := &r.operands[i]
		o.assign(&in, o.extract(raw))
	}
	return in
}

// Mnemonic returns the specification's name for raw, such as "c.addi", or ""
// if it is no instruction.
func Mnemonic(raw uint32, xlen int) string {
	if r := indexFor(xlen).find(raw); r != nil {
		return r.name
	}
	return ""
}

// Encodings returns one valid encoding of every instruction.
func Encodings(xlen int) []uint32 {
	var all []uint32
	for _, r := range indexFor(xlen).rows {
		raw := r.match
		for i := range r.operands {
			if o := &r.operands[i]; o.nonzero {
				raw |= o.insert(-1)
			}
		}
		all = append(all, raw)
	}
	return all
}

// Encode assembles one instruction. Its operands come in assembly order, as in
// ("lw", rd, offset, base), and leave out implied registers. The f registers
// are 32 to 63, targets are relative, and lui's and auipc's value is already
// shifted. A rounding mode, or an atomic's aq and rl bits, come last.
func Encode(mnemonic string, xlen int, values ...int32) (uint32, error) {
	ix := indexFor(xlen)
	r := ix.byName[mnemonic]
	if r == nil {
		return 0, fmt.Errorf("RV%d has no instruction %q", xlen, mnemonic)
	}
	raw, used := r.match, 0
	for i := range r.operands {
		o := &r.operands[i]
		if len(o.slices) == 0 {
			continue
		}
		if used == len(values) {
			return 0, fmt.Errorf("%s needs more than %d operands", mnemonic, used)
		}
		raw |= o.insert(values[used])
		if o.extract(raw) != values[used] {
			return 0, fmt.Errorf("%s: operand %d cannot be %d", mnemonic, used+1, values[used])
		}
		used++
	}
	if used != len(values) {
		return 0, fmt.Errorf("%s takes %d operands, not %d", mnemonic, used, len(values))
	}
	if ix.find(raw) != r {
		return 0, fmt.Errorf("%s is reserved with operands %v", mnemonic, values)
	}
	return raw, nil
}
