package csr

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

func newFile(xlen int) *File {
	f := New(&state.CPU{}, &param.Hart{
		XLEN: xlen, Extensions: param.I | param.F | param.C | param.S | param.U | param.N, Priv111: true,
		AddressBits: 34, ASIDBits: 4, SvModes: 0x103, PMPRegisters: 16, PMPGrain: 1, MstatusFS: 1, MIPS: 100,
	})
	f.Reset()
	return f
}

const x0, t0 = 0, 5

func instruction(t *testing.T, mnemonic string, rd int32, n Number, source int32) *isa.Inst {
	raw, err := decode.Encode(mnemonic, 64, rd, int32(n), source)
	require.NoError(t, err)
	in := decode.Decode(raw, 64)
	return &in
}

func TestTheNamedNumbersAreThoseOfTheRows(t *testing.T) {
	for name, n := range map[string]Number{
		"fflags": Fflags, "frm": Frm, "fcsr": Fcsr, "satp": Satp, "mstatus": Mstatus, "misa": Misa,
		"medeleg": Medeleg, "mideleg": Mideleg, "mie": Mie, "mtvec": Mtvec, "mcounteren": Mcounteren,
		"mcountinhibit": Mcountinhibit, "mscratch": Mscratch, "mepc": Mepc, "mcause": Mcause, "mtval": Mtval,
		"mip": Mip, "pmpcfg0": Pmpcfg0, "pmpaddr0": Pmpaddr0, "mcycle": Mcycle, "minstret": Minstret,
		"cycle": Cycle, "time": Time, "instret": Instret, "mhartid": Mhartid,
	} {
		assert.Equal(t, name, n.String())
	}
}

// A debugger, or a context switch, saves registers and puts them back.
func TestWritingWhatWasReadChangesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, xlen := range []int{32, 64} {
		for range 20 {
			f := newFile(xlen)
			for _, n := range f.Present() {
				f.Write(n, rng.Uint64())
				v, _ := f.Read(n)
				f.Write(n, v)
				again, _ := f.Read(n)
				require.Equal(t, v, again, n)
				require.Zero(t, v&^f.state.XLENMask(), n)
			}
		}
	}
}

func TestTheNumberDecidesWhoHasAccess(t *testing.T) {
	f := newFile(32)
	f.Write(Mcounteren, 1<<32-1)
	const scounteren = 0x106
	f.Write(scounteren, 1<<32-1)
	for _, n := range f.Present() {
		assert.False(t, strings.HasPrefix(n.String(), "0x"), "%v has no name", n)
		for _, mode := range []Privilege{User, Supervisor, Machine} {
			f.state.Privilege = state.Privilege(mode)
			_, _, read := f.Execute(instruction(t, "csrrs", x0, n, x0))
			_, _, write := f.Execute(instruction(t, "csrrs", x0, n, t0))
			assert.Equal(t, Number(mode) < n>>8&3, read.IsIllegal(), "%v reads %v", mode, n)
			assert.Equal(t, read.IsIllegal() || n >= 0xc00, write.IsIllegal(), "%v writes %v", mode, n)
		}
	}
}

func TestAnExternalLineDoesNotStickInMip(t *testing.T) {
	const seip, ssip = 1 << 9, 1 << 1
	f := newFile(64)
	f.state.Lines = seip
	old, _, _ := f.Execute(instruction(t, "csrrsi", t0, Mip, ssip))
	f.state.Lines = 0
	now, _ := f.Read(Mip)
	assert.Equal(t, []uint64{seip, ssip}, []uint64{old, now})
}

func TestACustomRegisterSeesOnlyTheAccessesThatAnInstructionMakes(t *testing.T) {
	var accesses string
	f := newFile(64)
	f.Add(Mscratch, func() uint64 { accesses += "r"; return 0 }, func(uint64) { accesses += "w" })
	for _, in := range []*isa.Inst{
		instruction(t, "csrrw", x0, Mscratch, x0), instruction(t, "csrrw", t0, Mscratch, x0),
		instruction(t, "csrrs", x0, Mscratch, x0), instruction(t, "csrrc", x0, Mscratch, t0),
	} {
		f.Execute(in)
		accesses += " "
	}
	assert.Equal(t, "w rw r rw ", accesses)
}

func TestTimeAtAFractionalSpeed(t *testing.T) {
	f := newFile(32)
	f.state.Params.MIPS, f.state.Executed, f.state.Slept = 0.5, 1<<31, 3
	low, _ := f.Read(Time)
	high, _ := f.Read(Time + ext.HighHalf)
	assert.Equal(t, []uint64{1, 6}, []uint64{high, low})
}
