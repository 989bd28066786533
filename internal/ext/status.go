package csr

import (
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// addStatus adds mstatus and its views.
func (t *table) addStatus() {
	view := func(p Privilege, present func(*File) bool, visible uint64) {
		t.add(Mstatus.in(p), present,
			func(f *File) uint64 { return f.readStatus(visible) },
			func(f *File, v uint64) { f.writeStatus(v, visible) },
		).cell = func(f *File) *state.Cell {
			if p == User {
				return nil // it shows no FS
			}
			return &state.Cell{Field: &f.cpu.Mstatus, Mask: visible, Enable: 1 << p}
		}
	}
	view(Machine, always, ^uint64(0))
	view(Supervisor, anyOf(param.S), 0x3000de133)
	view(User, anyOf(param.N), state.UIE|state.UPIE)
}

func (f *File) readStatus(visible uint64) uint64 {
	v := f.cpu.Mstatus & visible
	if v&state.FS == state.FS {
		v |= 1 << (f.params.XLEN - 1) // SD
	}
	return v
}

func (f *File) writeStatus(v, visible uint64) {
	writable := state.MIE | state.MPIE |
		f.with(param.U, state.MPRV) |
		f.with(param.S, state.SIE|state.SPIE|state.SUM|state.MXR|state.TVM|state.TW|state.TSR|f.with(param.U, state.SPP)) |
		f.with(param.F|param.D, state.FS) |
		f.with(param.N, state.UIE|state.UPIE)
	if f.params.Priv111 {
		writable |= f.with(param.U, state.TW) // 1.10 has TW only with S mode
	}
	if f.Implements(Privilege(v & state.MPP >> state.MPPShift)) {
		writable |= state.MPP
	}
	if f.params.FSAlwaysDirty && v&state.FS != 0 {
		v |= state.FS
	}
	merge(&f.cpu.Mstatus, v, writable&visible)
}

// addFloat adds fcsr and its fields. A write to any of them dirties FS.
func (t *table) addFloat() {
	const fflagsMask, frmMask, frmShift = 0x1f, 7, 5
	read := func(f *File) uint64 { return uint64(f.cpu.Frm)<<frmShift | uint64(f.cpu.Fflags) }
	field := func(n Number, shift int, mask uint64) {
		t.add(n, anyOf(param.F|param.D),
			func(f *File) uint64 { return read(f) >> shift & mask },
			func(f *File, v uint64) {
				fcsr := read(f)
				merge(&fcsr, v<<shift, mask<<shift)
				f.cpu.Frm, f.cpu.Fflags = uint8(fcsr>>frmShift), uint8(fcsr&fflagsMask)
				if f.cpu.Mstatus&state.FS != 0 {
					f.cpu.Mstatus |= state.FS
				}
			})
	}
	field(Fflags, 0, fflagsMask)
	field(Frm, frmShift, frmMask)
	field(Fcsr, 0, frmMask<<frmShift|fflagsMask)
}
