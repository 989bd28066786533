package gdb_test

import (
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/sim"
)

type describedRegister struct {
	Name   string `xml:"name,attr"`
	Bits   int    `xml:"bitsize,attr"`
	Number int    `xml:"regnum,attr"`
}

func (g *target) describe() (architecture string, registers map[string]describedRegister) {
	var text string
	for piece := "m"; piece[0] == 'm'; text += piece[1:] {
		piece = g.Ask("qXfer:features:read:target.xml:%x,fff", len(text))
	}
	var description struct {
		Architecture string              `xml:"architecture"`
		Registers    []describedRegister `xml:"feature>reg"`
	}
	require.NoError(g.t, xml.Unmarshal([]byte(text), &description))
	registers = map[string]describedRegister{}
	for _, r := range description.Registers {
		registers[r.Name] = r
	}
	require.Len(g.t, registers, len(description.Registers), "a name is used twice")
	return description.Architecture, registers
}

func TestDescriptionOfEveryVariant(t *testing.T) {
	check := func(t *testing.T, config sim.Config, flen int) {
		g := setup{config: config}.debug(t, endless)
		xlen, xCount := g.image.XLEN, 32
		if strings.Contains(config.Variant, "E") {
			xCount = 16
		}
		architecture, registers := g.describe()
		assert.Equal(t, "riscv:rv"+strings.TrimLeft(config.Variant, "RVB")[:2], architecture)
		for name, number := range map[string]int{"a0": a0, "pc": pc, "mscratch": mscratch, "priv": priv} {
			assert.Equal(t, describedRegister{name, xlen, number}, registers[name])
		}
		assert.Equal(t, flen, registers["ft1"].Bits)
		assert.Equal(t, xCount == 32, registers["a6"].Bits != 0)
		assert.Len(t, g.Ask("g"), ((xCount+1)*xlen+32*flen)/4)
		for _, r := range registers {
			require.Regexp(t, fmt.Sprintf("^[0-9a-f]{%d}$", r.Bits/4), g.Ask("p%x", r.Number), r.Name)
		}
	}
	for _, variant := range sim.Variants() {
		t.Run(variant, func(t *testing.T) { check(t, sim.Config{Variant: variant}, 64*strings.Count(variant, "G")) })
	}
	check(t, sim.Config{Variant: "RV64IMAC", Overrides: []string{"add_Extensions=F"}}, 32)
}

func TestRegisters(t *testing.T) {
	g := setup{}.debug(t, "csrr a1, mscratch; add a0, a0, a1; fcvt.w.d a1, f1; add a0, a0, a1"+exit)
	all := g.Ask("g")
	assert.Equal(t, "00000080", all[8*pc:][:8])
	g.Do("G%s", all[:8*a0]+"01000000"+all[8*a0+8:])
	g.setRegister(mscratch, 0x20)
	g.Do("P%x=0000000000001040", f1) // 4.0
	g.setRegister(0, 9)
	assert.Zero(t, g.register(0))

	assert.EqualValues(t, 3, g.register(priv))
	g.setRegister(priv, 1)
	assert.EqualValues(t, 1, g.register(priv))
	assert.Equal(t, "E01", g.Ask("P%x=02000000", priv))
	assert.Equal(t, "E01", g.Ask("P%x=01000000", mhartid))
	g.setRegister(priv, 3)

	full := g.register(misa)
	g.setRegister(misa, 0)
	assert.Equal(t, "xxxxxxxx", g.Ask("p%x", fflags))
	g.setRegister(misa, full)
	assert.Equal(t, "W25", g.Ask("c"))
}

func TestLoadingAProgram(t *testing.T) {
	g := setup{}.debug(t, endless)
	g.Do("X1000,0:")
	g.Do("M1000,4:1305a002")                         // li a0, 42
	g.Do("X1004,8:\x93\x08\xd0\x05\x73\x00\x00\x00") // li a7, 93; ecall
	g.Do("X2000,3:}\x03}]\x03")
	assert.Equal(t, "237d03", g.Ask("m2000,3"))
	assert.Equal(t, "W2a", g.Ask("c1000"))
}

func TestReadsStopShort(t *testing.T) {
	g := setup{}.debug(t, endless)
	assert.Equal(t, "0000", g.Ask("mfffffffe,8"))
	assert.Len(t, g.Ask("m0,ffffffffffffffff"), 0x4000)
}

// paged runs in S mode under Sv32. Its code is mapped in place, and virtual page 0 is
// data, read-only and never accessed.
const paged = `
	li t0, -1; csrw pmpaddr0, t0; li t0, 0x1f; csrw pmpcfg0, t0
	li t0, 1<<31 | root>>12; csrw satp, t0
	la t0, handler; csrw mtvec, t0
	li t0, 0x800; csrw mstatus, t0; la t0, supervisor; csrw mepc, t0; mret
supervisor: nop
handler: j handler
function: li a0, 5; ret
	.org 0x80001000
root:	.word leaves>>12<<10 | 1
	.org 0x80001800
	.word 0x80000000>>12<<10 | 0xcf
	.org 0x80002000
leaves:	.word data>>12<<10 | 3
	.org 0x80003000
data:	.word 0x11223344`

func TestVirtualAddresses(t *testing.T) {
	g := setup{}.debug(t, paged)
	g.Do("Z0,%x,4", g.at("supervisor"))
	g.expect("c", "T05swbreak:;", "supervisor")
	entry, tlb := g.Ask("m%x,4", g.at("leaves")), g.Monitor("dumpTLB")
	assert.Contains(t, tlb, "VA 0x80000000:0x803fffff PA 0x80000000:0x803fffff rwx")

	assert.Equal(t, "44332211", g.Ask("m0,4"))
	g.Do("M0,1:55")
	assert.Equal(t, "55332211", g.Ask("m%x,4", g.at("data")))
	assert.Equal(t, "0000", g.Ask("mffe,4"))
	assert.Equal(t, "E0e", g.Ask("m1000,4"))
	assert.Equal(t, "E0e", g.Ask("M1000,1:00"))

	assert.Equal(t, entry, g.Ask("m%x,4", g.at("leaves")), "A and D stay clear")
	assert.Equal(t, tlb, g.Monitor("tlb"))
	assert.Zero(t, g.register(mcause))
}

func TestACallReturnsToAStackThatIsNotExecutable(t *testing.T) {
	g := setup{}.debug(t, paged)
	g.Do("Z0,%x,4", g.at("supervisor"))
	g.Do("Z0,%x,4", g.at("handler"))
	g.expect("c", "T05swbreak:;", "supervisor")
	g.setRegister(ra, 0x100)
	g.setRegister(pc, g.at("function"))
	g.Do("Z0,100,4")
	g.expect("c", "T05swbreak:;", "0x100")
	assert.EqualValues(t, 5, g.register(a0))
	assert.Zero(t, g.register(mcause))
}
