package csr

import "github.com/rvsim-project/rvsim/internal/param"

const (
	tselect Number = 0x7a0 // then tdata1 to tdata3
	dcsr    Number = 0x7b0 // then dpc and dscratch

	mvendorid, marchid, mimpid Number = 0xf11, 0xf12, 0xf13
)

// addIdentity adds the registers that describe the hart, and the absent debug unit.
func (t *table) addIdentity() {
	t.add(Misa, always, (*File).readMisa, (*File).writeMisa)
	t.add(mvendorid, always, func(f *File) uint64 { return f.params.Mvendorid }, ignore)
	t.add(marchid, always, func(f *File) uint64 { return f.params.Marchid }, ignore)
	t.add(mimpid, always, func(f *File) uint64 { return f.params.Mimpid }, ignore)
	t.add(Mhartid, always, func(f *File) uint64 { return f.params.Mhartid }, ignore)
	for _, n := range []Number{tselect, tselect + 1, tselect + 2, tselect + 3, dcsr, dcsr + 1, dcsr + 2} {
		t.add(n, always, zero, ignore).wired = true
	}
}

func (f *File) readMisa() uint64 {
	mxl := uint64(f.params.XLEN / 32)
	return mxl<<(f.params.XLEN-2) | uint64(f.cpu.Misa)
}

func (f *File) writeMisa(v uint64) {
	const fd = param.F | param.D
	built, writable := f.params.Extensions, f.params.ExtensionsMask
	next := f.cpu.Misa&^writable | param.Extensions(v)&writable
	if leader := writable & fd; leader == param.F || leader == param.D {
		if next &^= fd; param.Extensions(v).Has(leader) {
			next |= built & fd
		}
	}
	if f.params.DRequiresF && !next.Has(param.F) {
		next &^= param.D
	}
	// From 1.11, clearing U also clears the letters that need it.
	if f.params.Priv111 && (built &^ next).Has(param.U) {
		next &^= (param.S | param.N) & writable
	}
	// A CSR instruction has four bytes, so the next PC is aligned as this one is.
	if !next.Has(param.C) && f.cpu.PC%4 != 0 {
		return
	}
	f.cpu.Misa = next
}
