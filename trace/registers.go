package trace

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/param"
)

// registerNames caches the names of CSRs, because making some of them allocates.
type registerNames map[Register]string

func (names *registerNames) of(r Register) string {
	if r < CSR0 {
		return r.String()
	}
	name, ok := (*names)[r]
	if !ok {
		if *names == nil {
			*names = registerNames{}
		}
		name = r.String()
		(*names)[r] = name
	}
	return name
}

// width returns the size of a register in bits.
func (t *Tracer) width(r Register) int {
	if r >= F0 && r < CSR0 {
		return t.flen
	}
	return t.xlen
}

// appendChanges appends lines such as "Info   a1 00000000 -> 0000002a".
func (t *Tracer) appendChanges(b []byte, changes []Change) []byte {
	for i := range changes {
		c := &changes[i]
		bits := t.width(c.Register)
		b = append(append(b, "Info   "...), t.names.of(c.Register)...)
		b = appendHex(append(b, ' '), c.Old, bits)
		b = appendHex(append(b, " -> "...), c.New, bits)
		b = append(b, '\n')
	}
	return b
}

// appendRegisters appends the x registers, the PC and the f registers, four to a line.
func (t *Tracer) appendRegisters(b []byte) []byte {
	b = append(b, "Info '"+cpuName+"' REGISTERS"...)
	pairs := 0
	pair := func(name string, v uint64, bits int) {
		if pairs%4 == 0 {
			b = append(b, "\nInfo  "...)
		}
		b = appendHex(append(append(append(b, ' '), name...), '='), v, bits)
		pairs++
	}
	xs := 32
	if misa, _ := t.m.CSR(csr.Misa); param.Extensions(misa).Has(param.E) {
		xs = 16
	}
	for n := range xs {
		pair((X0 + Register(n)).String(), t.m.X(n), t.xlen)
	}
	pair("pc", t.m.PC(), t.xlen)
	for n := 0; n < 32 && t.flen != 0; n++ {
		pair((F0 + Register(n)).String(), t.m.F(n), t.flen)
	}
	return append(b, '\n')
}
