package asm

import (
	"strconv"
	"strings"
	"sync"
)

// builtins returns the names that need no definition: registers (f0 is 32),
// rounding modes and CSRs. They are written out from the specifications rather
// than taken from the simulator, so that a test can catch a wrong number there.
var builtins = sync.OnceValue(func() map[string]uint64 {
	names := map[string]uint64{"fp": 8}
	for first, list := range map[uint64]string{
		0: `zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6
			ft0 ft1 ft2 ft3 ft4 ft5 ft6 ft7 fs0 fs1 fa0 fa1 fa2 fa3 fa4 fa5 fa6 fa7
			fs2 fs3 fs4 fs5 fs6 fs7 fs8 fs9 fs10 fs11 ft8 ft9 ft10 ft11`,
		0x040: "uscratch uepc ucause utval uip",
		0x100: "sstatus _ sedeleg sideleg sie stvec scounteren",
		0x140: "sscratch sepc scause stval sip",
		0x180: "satp",
		0x300: "mstatus misa medeleg mideleg mie mtvec mcounteren",
		0x320: "mcountinhibit",
		0x340: "mscratch mepc mcause mtval mip",
		0x7a0: "tselect tdata1 tdata2 tdata3",
		0x7b0: "dcsr dpc dscratch",
		0xb00: "mcycle _ minstret",
		0xb80: "mcycleh _ minstreth",
		0xc00: "cycle time instret",
		0xc80: "cycleh timeh instreth",
		0xf11: "mvendorid marchid mimpid mhartid",
	} {
		number(names, first, list)
	}
	number(names, 0, "ustatus fflags frm fcsr uie utvec")
	number(names, 0, "rne rtz rdn rup rmm _ _ dyn")
	for _, series := range []struct {
		name, suffix    string
		base, from, end uint64
	}{
		{"x", "", 0, 0, 32}, {"f", "", 32, 0, 32}, {"pmpcfg", "", 0x3a0, 0, 4}, {"pmpaddr", "", 0x3b0, 0, 16},
		{"mhpmevent", "", 0x320, 3, 32}, {"mhpmcounter", "", 0xb00, 3, 32}, {"hpmcounter", "", 0xc00, 3, 32},
		{"mhpmcounter", "h", 0xb80, 3, 32}, {"hpmcounter", "h", 0xc80, 3, 32},
	} {
		for n := series.from; n < series.end; n++ {
			names[series.name+strconv.FormatUint(n, 10)+series.suffix] = series.base + n
		}
	}
	delete(names, "_")
	return names
})

// number gives the words of list consecutive values.
func number(names map[string]uint64, first uint64, list string) {
	for i, name := range strings.Fields(list) {
		names[name] = first + uint64(i)
	}
}
