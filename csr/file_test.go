package csr

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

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
				require.Zero(t, v&^f.xlenMask(), n)
			}
		}
	}
}

func TestTheNumberDecidesWhoHasAccess(t *testing.T) {
	f := newFile(32)
	f.Write(Mcounteren, 1<<32-1)
	f.Write(Mcounteren.in(Supervisor), 1<<32-1)
	for _, n := range f.Present() {
		assert.False(t, strings.HasPrefix(n.String(), "0x"), "%v has no name", n)
		for _, mode := range []Privilege{User, Supervisor, Machine} {
			f.cpu.Privilege = uint8(mode)
			_, _, read := f.Execute(&isa.Inst{Op: isa.Csrrs, CSR: uint16(n)})
			_, _, write := f.Execute(&isa.Inst{Op: isa.Csrrs, CSR: uint16(n), Rs1: isa.T0})
			assert.Equal(t, Number(mode) < n>>8&3, read.IsIllegal(), "%v reads %v", mode, n)
			assert.Equal(t, read.IsIllegal() || n >= 0xc00, write.IsIllegal(), "%v writes %v", mode, n)
		}
	}
}

func TestAnExternalLineDoesNotStickInMip(t *testing.T) {
	const seip, ssip = 1 << 9, 1 << 1
	f := newFile(64)
	f.cpu.Lines = seip
	old, _, _ := f.Execute(&isa.Inst{Op: isa.Csrrs, CSR: uint16(Mip), Rd: isa.T0, Imm: ssip})
	f.cpu.Lines = 0
	now, _ := f.Read(Mip)
	assert.Equal(t, []uint64{seip, ssip}, []uint64{old, now})
}

func TestACustomRegisterSeesOnlyTheAccessesThatAnInstructionMakes(t *testing.T) {
	var accesses string
	f := newFile(64)
	f.Add(Mscratch, func() uint64 { accesses += "r"; return 0 }, func(uint64) { accesses += "w" })
	for _, in := range []isa.Inst{{Op: isa.Csrrw}, {Op: isa.Csrrw, Rd: isa.T0}, {Op: isa.Csrrs}, {Op: isa.Csrrc, Rs1: isa.T0}} {
		in.CSR = uint16(Mscratch)
		f.Execute(&in)
		accesses += " "
	}
	assert.Equal(t, "w rw r rw ", accesses)
}

func TestTimeAtAFractionalSpeed(t *testing.T) {
	f := newFile(32)
	f.params.MIPS, f.cpu.Executed, f.cpu.Slept = 0.5, 1<<31, 3
	low, _ := f.Read(Time)
	high, _ := f.Read(Time + highHalf)
	assert.Equal(t, []uint64{1, 6}, []uint64{high, low})
}
