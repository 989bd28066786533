package csr

import (
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// addProtection adds satp and the PMP registers.
func (t *table) addProtection() {
	t.add(Satp, anyOf(param.S), func(f *File) uint64 { return f.cpu.Satp }, (*File).writeSatp)
	for i := range state.PMPEntries / 4 {
		t.add(Pmpcfg0+Number(i), func(f *File) bool { return i%2 == 0 || rv32(f) },
			func(f *File) (v uint64) {
				for b := range f.params.XLEN / 8 {
					v |= uint64(f.cpu.PMP.Cfg[4*i+b]) << (8 * b)
				}
				return v
			},
			func(f *File, v uint64) {
				for b := range f.params.XLEN / 8 {
					f.writePMPCfg(4*i+b, uint8(v>>(8*b)))
				}
			})
	}
	for i := range state.PMPEntries {
		t.add(Pmpaddr0+Number(i), always,
			func(f *File) uint64 { return f.cpu.PMP.Address(i, f.params.PMPGrain) },
			func(f *File, v uint64) { f.writePMPAddr(i, v) })
	}
}

func (f *File) supportsSatp(v uint64) bool {
	mode, _, _ := state.SplitSatp(v, f.params.XLEN)
	return f.params.SvModes>>mode&1 != 0
}

func (f *File) writeSatp(v uint64) {
	if !f.supportsSatp(v) {
		return
	}
	ppnBits, modeShift := 44, 60
	if rv32(f) {
		ppnBits, modeShift = 22, 31
	}
	ppn := uint64(1)<<min(ppnBits, max(f.params.AddressBits-state.PageShift, 0)) - 1
	asid := (uint64(1)<<f.params.ASIDBits - 1) << ppnBits
	f.cpu.Satp = v>>modeShift<<modeShift | v&(asid|ppn)
}

func (f *File) writePMPCfg(i int, v uint8) {
	cfg := &f.cpu.PMP.Cfg[i]
	if i >= f.params.PMPRegisters || *cfg&state.PMPLock != 0 {
		return
	}
	if f.params.Priv111 && v&state.PMPRead == 0 {
		v &^= state.PMPWrite // W without R is reserved
	}
	if f.params.PMPGrain > 0 && v&state.PMPMatch == state.PMPNA4 {
		v = v&^state.PMPMatch | *cfg&state.PMPMatch // finer than the grain
	}
	*cfg = v & 0x9f
}

func (f *File) writePMPAddr(i int, v uint64) {
	const lockedTOR = state.PMPLock | state.PMPTOR
	pmp := &f.cpu.PMP
	locked := pmp.Cfg[i]&state.PMPLock != 0 ||
		i+1 < state.PMPEntries && pmp.Cfg[i+1]&(state.PMPLock|state.PMPMatch) == lockedTOR
	if i < f.params.PMPRegisters && !locked {
		pmp.Addr[i] = v & (1<<(f.params.AddressBits-2) - 1)
	}
}
