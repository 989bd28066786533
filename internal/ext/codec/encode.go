package codec

import "fmt"

// Encodings returns one valid encoding of every instruction.
func (d *Decoder) Encodings() []uint32 {
	var all []uint32
	for i := range d.patterns {
		all = append(all, d.patterns[i].row.Example())
	}
	return all
}

// Encode assembles one instruction. The comment on decode.Encode describes the values.
func (d *Decoder) Encode(mnemonic string, values ...int32) (uint32, error) {
	p := d.named(mnemonic)
	if p == nil {
		return 0, fmt.Errorf("RV%d has no instruction %q", d.set.XLEN, mnemonic)
	}
	raw, used := p.match, 0
	for _, o := range p.format {
		if o.Mask() == 0 {
			continue
		}
		if used == len(values) {
			return 0, fmt.Errorf("%s needs more than %d operands", mnemonic, used)
		}
		raw |= o.Insert(values[used])
		if o.Extract(raw) != values[used] {
			return 0, fmt.Errorf("%s: operand %d cannot be %d", mnemonic, used+1, values[used])
		}
		used++
	}
	if used != len(values) {
		return 0, fmt.Errorf("%s takes %d operands, not %d", mnemonic, used, len(values))
	}
	if d.find(raw) != p {
		return 0, fmt.Errorf("%s is reserved with operands %v", mnemonic, values)
	}
	return raw, nil
}
