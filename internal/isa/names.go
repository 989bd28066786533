package isa

import "strconv"

var regNames = [NumRegs]string{
	"zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1", "a0", "a1", "a2", "a3", "a4", "a5",
	"a6", "a7", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
	"ft0", "ft1", "ft2", "ft3", "ft4", "ft5", "ft6", "ft7", "fs0", "fs1", "fa0", "fa1", "fa2", "fa3", "fa4", "fa5",
	"fa6", "fa7", "fs2", "fs3", "fs4", "fs5", "fs6", "fs7", "fs8", "fs9", "fs10", "fs11", "ft8", "ft9", "ft10", "ft11",
}

// String returns the register's ABI name.
func (r Reg) String() string { return regNames[r] }

// csrNames holds runs of CSRs with consecutive numbers.
var csrNames = [...]struct {
	first uint16
	names []string
}{
	{0x000, []string{"ustatus", "fflags", "frm", "fcsr", "uie", "utvec"}},
	{0x040, []string{"uscratch", "uepc", "ucause", "utval", "uip"}},
	{0x100, []string{"sstatus"}},
	{0x102, []string{"sedeleg", "sideleg", "sie", "stvec", "scounteren"}},
	{0x140, []string{"sscratch", "sepc", "scause", "stval", "sip"}},
	{0x180, []string{"satp"}},
	{0x300, []string{"mstatus", "misa", "medeleg", "mideleg", "mie", "mtvec", "mcounteren"}},
	{0x320, []string{"mcountinhibit"}},
	{0x340, []string{"mscratch", "mepc", "mcause", "mtval", "mip"}},
	{0x7a0, []string{"tselect", "tdata1", "tdata2", "tdata3"}},
	{0x7b0, []string{"dcsr", "dpc", "dscratch"}},
	{0xb00, []string{"mcycle"}},
	{0xb02, []string{"minstret"}},
	{0xb80, []string{"mcycleh"}},
	{0xb82, []string{"minstreth"}},
	{0xc00, []string{"cycle", "time", "instret"}},
	{0xc80, []string{"cycleh", "timeh", "instreth"}},
	{0xf11, []string{"mvendorid", "marchid", "mimpid", "mhartid"}},
}

// csrFamilies holds the numbered CSRs: member n is at base+n.
var csrFamilies = [...]struct {
	base, first, last uint16
	prefix, suffix    string
}{
	{0x320, 3, 31, "mhpmevent", ""},
	{0x3a0, 0, 3, "pmpcfg", ""},
	{0x3b0, 0, 15, "pmpaddr", ""},
	{0xb00, 3, 31, "mhpmcounter", ""},
	{0xb80, 3, 31, "mhpmcounter", "h"},
	{0xc00, 3, 31, "hpmcounter", ""},
	{0xc80, 3, 31, "hpmcounter", "h"},
}

// CSRName returns the name of a standard CSR, and otherwise its number as
// three hex digits after "0x".
func CSRName(number uint16) string {
	for _, run := range csrNames {
		if n := int(number - run.first); n < len(run.names) {
			return run.names[n]
		}
	}
	for _, f := range csrFamilies {
		if n := number - f.base; n >= f.first && n <= f.last {
			return f.prefix + strconv.Itoa(int(n)) + f.suffix
		}
	}
	return "0x" + strconv.FormatUint(uint64(number)|0x1000, 16)[1:]
}
