package coverage

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/isa"
)

func extensions(t *testing.T, list string) Extensions {
	t.Helper()
	e, err := ParseExtensions(list)
	require.NoError(t, err)
	return e
}

func find(t *testing.T, s Summary, name string) Item {
	t.Helper()
	for _, section := range s.Sections {
		if i := slices.IndexFunc(section.Items, func(item Item) bool { return item.Name == name }); i >= 0 {
			return section.Items[i]
		}
	}
	require.Fail(t, "no item "+name)
	return Item{}
}

func TestExtensionNames(t *testing.T) {
	for list, want := range map[string]string{
		"I": "I", "RVI,RVM,RVIC": "I,M,C", "RVIC,RV32IC": "C", "RVZicsr": "Zicsr", "zifencei": "Zifencei", "RV64M": "M", "RV32E": "I",
		"rv32imac_zicsr": "I,M,A,C,Zicsr", "GC": "I,M,A,F,D,C,Zicsr,Zifencei", "I, privilege": "I,Privileged",
		"D": "D", "SM": "M,Privileged", "CMSI": "I,M,C,Privileged", "N": "Privileged", "rv32ic_zicsr": "C,Zicsr",
		"Zicond,Priv,RVI": "I,Privileged,Zicond", "rv32i2p1_m2p0_c2p0_zicsr2p0_zmmul1p0": "I,M,C,Zicsr", "rv64i2m2zicond1p0": "I,M,Zicond",
		"rv64imafdc_zicntr_zicond_zicsr_zifencei_zihpm": "I,M,A,F,D,C,Zicsr,Zifencei,Zicond",
	} {
		assert.Equal(t, want, extensions(t, list).String(), list)
	}
	for _, list := range []string{"", ",", "RV", "W", "Wm", "I,Y", "Znone", "é", "2p0", "I64", "RV128I"} {
		_, err := ParseExtensions(list)
		assert.Error(t, err, list)
	}
}

func TestLaterExtensionsComeLast(t *testing.T) {
	_, err := ParseExtensions("")
	assert.ErrorContains(t, err, "expected a list from I,M,A,F,D,C,Zicsr,Zifencei,Privileged,")
}

// sectionNamed returns the section with a name, which is empty if there is none.
func sectionNamed(s Summary, name string) Section {
	if i := slices.IndexFunc(s.Sections, func(section Section) bool { return section.Name == name }); i >= 0 {
		return s.Sections[i]
	}
	return Section{}
}

func TestEveryRowIsReportedAndStored(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		for e := range ext.All() {
			set := ext.Set{XLEN: xlen}.With(ext.I, ext.F, ext.D, e)
			p := newProcessor(xlen, set.Letters(), set)
			var read processor
			require.NoError(t, read.UnmarshalText([]byte(p.String())))
			assert.Equal(t, p, read)

			if len(e.Insts) == 0 {
				continue
			}
			name := sectionName(sectionOf(e))
			d := Data{Level: Extended, Extensions: extensions(t, name), processors: []processor{p}}
			items := sectionNamed(d.Summarise(1), "Extension "+name).Items
			for row := range set.Insts() {
				isReported := slices.ContainsFunc(items, func(item Item) bool { return item.Name == row.Name })
				assert.True(t, isReported || row.Extension != e, row.Name)
			}
		}
	}
}

func TestAnExtensionHasASectionIfPresentOrChosen(t *testing.T) {
	points := func(name string, options Options) Ratio {
		return sectionNamed(collect(t, name, options, "").Summarise(1), "Extension Zicond").Points
	}
	likeTwoAdds := Ratio{0, 2 * (1 + 3*32 + 3*3)}
	assert.Equal(t, likeTwoAdds, points("rv64i_zicond", Options{}))
	assert.Equal(t, likeTwoAdds, points("RV64I", Options{Extensions: extensions(t, "Zicond")}))
	assert.Zero(t, points("RV64I", Options{}))
}

// The numbers are those of the specification's instruction listings.
func TestInstructionsOfEachExtension(t *testing.T) {
	for variant, sizes := range map[string]map[string]int{
		"RV32GC":  {"I": 40, "M": 8, "A": 11, "F": 26, "D": 26, "Zicsr": 6, "Zifencei": 1, "C": 34, "Privileged": 4},
		"RV64GC":  {"I": 52, "M": 13, "A": 22, "F": 30, "D": 32},
		"RV32IMC": {"C": 26, "A": 11},
	} {
		d := collect(t, variant, Options{}, "")
		for list, want := range sizes {
			d.Extensions = extensions(t, list)
			assert.Equal(t, Ratio{0, want}, d.Summarise(1).Instructions, variant+" "+list)
		}
	}
}

func TestPointsOfAnInstruction(t *testing.T) {
	basic := collect(t, "RV64GC", Options{}, "").Summarise(1)
	for name, want := range map[string]int{
		"add": 1 + 3*32 + 3*3, "sltu": 1 + 3*32 + 2*3 + 2, "slli": 1 + 2*32 + 2*3 + 2, "lbu": 1 + 2*32 + 2 + 3, "sd": 1 + 2*32 + 3 + 3,
		"beq": 1 + 2*32 + 2*3 + 2 + 2, "jal": 1 + 32 + 2, "c.lui": 1 + 31 + 2, "c.sub": 1 + 2*8 + 8 + 3*3, "c.addi16sp": 1 + 2,
		"c.jr": 1 + 31, "fmadd.d": 1 + 4*32 + 4*3, "fence": 1, "mhartid": 1, "mscratch": 2,
	} {
		assert.Equal(t, want, find(t, basic, name).Points.Of, name)
	}
	extended := collect(t, "RV64GC", Options{Level: Extended}, "").Summarise(1)
	assert.Equal(t, 106+2*4+9+3, find(t, extended, "add").Points.Of)
	assert.Equal(t, 106+2*10+9+3+6, find(t, extended, "fadd.s").Points.Of)
	assert.Equal(t, 1+3*16+3*3, find(t, collect(t, "RV32E", Options{}, "").Summarise(1), "add").Points.Of)
}

func TestModelsHoldEveryCompressedEncoding(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		type operands struct {
			registers [numFields]bitSet
			immediate bitSet
		}
		p := processor{ext.Set{XLEN: xlen}.With(ext.I, ext.F, ext.D, ext.C)}
		decoder := codec.For(p.set)
		seen := map[string]operands{}
		for raw := range uint32(1 << 16) {
			if isa.Size(raw) != 2 {
				continue
			}
			name, in := decoder.Mnemonic(raw), decoder.Decode(raw)
			o := seen[name]
			for i, r := range fields(&in) {
				o.registers[i] |= 1 << r
			}
			o.immediate |= 1 << signOf(in.Imm)
			seen[name] = o
		}
		for row := range p.set.Insts() {
			if row.Extension != ext.C {
				continue
			}
			m := newModel(row, p, decoder)
			for i, all := range seen[row.Name].registers {
				if bits.OnesCount64(uint64(all)) == 1 {
					all = 0 // The register is absent or implied.
				}
				assert.Equal(t, all, m.registers[i], row.Name)
			}
			assert.Equal(t, seen[row.Name].immediate|1<<zero, m.immediateSigns|1<<zero, row.Name)
		}
	}
}

func TestAThoroughTestReachesEveryPoint(t *testing.T) {
	var source strings.Builder
	for _, op := range strings.Fields("mul mulh mulhsu mulhu div divu rem remu") {
		for r := range 32 {
			fmt.Fprintf(&source, "%s x%d, x%[2]d, x%[2]d\n", op, r)
		}
		values := strings.Fields("0 1 -1 7 0x7fffffff 0x80000000")
		for _, a := range values {
			for _, b := range values {
				fmt.Fprintf(&source, "li a1, %s; li a2, %s; %s a0, a1, a2\n", a, b, op)
			}
		}
	}
	s := collect(t, "RV32IM", Options{Level: Extended, Extensions: extensions(t, "M")}, source.String()).Summarise(1)
	assert.Equal(t, []string{"Unique instructions : 8/8 : 100.00%", "Coverage points hit : 1008/1008 : 100.00%"}, s.Totals())
}

func TestThresholdAndReport(t *testing.T) {
	d, err := readFile("testdata/version1.json")
	require.NoError(t, err)
	assert.Equal(t, Ratio{9, 8 * 106}, d.Summarise(0).Points)
	assert.Equal(t, Ratio{7, 8 * 106}, d.Summarise(2).Points)
	assert.Equal(t, Ratio{0, 8}, d.Summarise(4).Instructions)

	var short, long strings.Builder
	require.NoError(t, d.Summarise(1).WriteText(&short, false))
	require.NoError(t, d.Summarise(1).WriteText(&long, true))
	assert.Equal(t, content(t, "testdata/version1.txt"), long.String())
	assert.NotContains(t, short.String(), "missed")
	assert.NotContains(t, short.String(), "div")
	assert.InDelta(t, 99.99, Ratio{99999, 100000}.Percent(), 1e-9)
}
