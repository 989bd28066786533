package coverage

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/sim"
)

type bins = map[string]uint64

var engines = []sim.Engine{sim.Closure, sim.Native, sim.Auto}

func boot(t *testing.T, config sim.Config, im *asm.Image) *sim.Machine {
	t.Helper()
	config.Overrides = append([]string{"defaultsemihost=F", "simulateexceptions=T"}, config.Overrides...)
	m, err := sim.New(config)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, m.Close()) })
	require.NoError(t, m.Load(im.File(t)))
	return m
}

// collect runs source to its end on every engine, and checks that they agree. The
// processor is a variant, or an ISA string in lower case.
func collect(t *testing.T, name string, options Options, source string) (d *Data) {
	t.Helper()
	config := sim.Config{Variant: name}
	if strings.HasPrefix(name, "rv") {
		config = sim.Config{ISA: name}
	}
	var xlen int
	_, err := fmt.Sscanf(strings.ToUpper(name), "RV%2d", &xlen)
	require.NoError(t, err)
	im := asm.Must(t, xlen, source+"\ndone: nop")
	for _, engine := range engines {
		config.Engine = engine
		m := boot(t, config, im)
		m.OnReach(im.Symbols["done"], m.Finish)
		c := Attach(m, options)
		require.Equal(t, sim.Finished, m.Run(t.Context(), 1e6).Reason)
		require.NoError(t, m.Close())
		if d != nil {
			require.Equal(t, d, c.Data(), engine)
		}
		d = c.Data()
	}
	return d
}

func assertCounts(t *testing.T, d *Data, want counts) {
	t.Helper()
	for group, wanted := range want {
		got := bins{}
		for bin, n := range d.counts[group] {
			if n != 0 {
				got[bin] = n
			}
		}
		assert.Equal(t, wanted, got, group)
	}
}

func TestIntegerOperands(t *testing.T) {
	d := collect(t, "RV64IMC", Options{}, `
	addi a0, zero, -1; addi a1, zero, 3
1:	add a0, a0, a1; c.addi a1, -1; bnez a1, 1b
	addi t0, zero, 1; slli t0, t0, 31; subw t1, t0, t0; sub zero, t0, a1`)
	assertCounts(t, d, counts{
		"retired":               {"addi": 3, "add": 3, "c.addi": 3, "bne": 3, "slli": 1, "subw": 1, "sub": 1},
		"addi rd":               {"a0": 1, "a1": 1, "t0": 1},
		"addi rs2":              {},
		"addi immediate sign":   {"negative": 1, "positive": 2},
		"add rs1 sign":          {"negative": 1, "positive": 2}, // The source is read before rd overwrites it.
		"add rd sign":           {"positive": 3},
		"add rs1 value":         {"-1": 1},
		"add rs1/rs2 signs":     {"negative/positive": 1, "positive/positive": 2},
		"add same register":     {"rd=rs1": 3},
		"c.addi rd sign":        {"positive": 2, "zero": 1},
		"bne branch":            {"taken": 2, "not taken": 1},
		"subw rs1 value":        {"minimum": 1},
		"sub rs1 sign":          {"positive": 1},
		"sub rd sign":           {},
		"c.addi immediate sign": {"negative": 3},
	})
}

func TestFloatOperands(t *testing.T) {
	d := collect(t, "RV64GC", Options{}, `
	lui t0, 2; csrs mstatus, t0
	fmv.d.x f0, zero; addi t0, zero, -2; fcvt.s.w f1, t0; fadd.s f2, f0, f1, rtz; fcvt.d.s f3, f1; fmadd.d f4, f3, f3, f0`)
	assertCounts(t, d, counts{
		"fadd.s rs1 value":   {"qNaN": 1}, // The value is not NaN-boxed.
		"fadd.s rs1 sign":    {},
		"fadd.s rs2 value":   {"-normal": 1},
		"fadd.s rounding":    {"rtz": 1},
		"fcvt.s.w rs1 sign":  {"negative": 1},
		"fcvt.d.s rs1 value": {"-normal": 1},
		"fmadd.d rs3":        {"ft0": 1},
		"fmadd.d rs3 value":  {"+0": 1},
		"fmadd.d rd sign":    {"positive": 1},
	})
}

func TestFloatClasses(t *testing.T) {
	for name, v := range map[string]float64{"infinity": math.Inf(1), "normal": 0x1p-126, "0": 0} {
		for sign, v := range map[string]float64{"+": v, "-": -v} {
			assert.Equal(t, sign+name, classes[classifyFloat(math.Float64bits(v), 64)].name)
			assert.Equal(t, sign+name, classes[classifyFloat(uint64(math.Float32bits(float32(v))), 32)].name)
		}
	}
	for bits, want := range map[uint64]class{0x007fffff: positiveSubnormal, 0x80000001: negativeSubnormal, 0x7fbfffff: signallingNaN, 0xffc00000: quietNaN} {
		assert.Equal(t, want, classifyFloat(bits, 32))
	}
}

func TestNaNBoxing(t *testing.T) {
	const halfOne = 0x3c00
	for _, c := range []struct {
		valueType
		v    uint64
		want class
	}{
		{valueType{bits: 32, float: true, boxBits: 32}, 1, positiveSubnormal},
		{valueType{bits: 32, float: true, boxBits: 64}, 0x7fffffff_00000001, quietNaN},
		{valueType{bits: 16, float: true, boxBits: 32}, 0xffff0000 | halfOne, positiveNormal},
		{valueType{bits: 16, float: true, boxBits: 64}, 0xffff0000 | halfOne, quietNaN},
	} {
		assert.Equal(t, c.want, c.classify(c.v), c)
	}
}

func TestOnlyAProcessorWithAnExtensionDecodesIt(t *testing.T) {
	const source = "la t0, next; csrw mtvec, t0; addi a1, zero, -5; czero.eqz a0, a1, a1; next:"
	assertCounts(t, collect(t, "rv32i_zicond", Options{}, source), counts{
		"other":                   {},
		"czero.eqz rd":            {"a0": 1},
		"czero.eqz rd sign":       {"negative": 1},
		"czero.eqz same register": {"rs1=rs2": 1},
	})
	assertCounts(t, collect(t, "RV32I", Options{}, source), counts{"other": {"undecoded": 1}, "trapped": {}, "czero.eqz rd": {}})
}

func TestTrapsCSRsAndModes(t *testing.T) {
	d := collect(t, "RV32I", Options{Start: "measured"}, `
	la t0, handler; csrw mtvec, t0; la t0, vector; addi t1, zero, -1; csrw pmpaddr0, t1; csrwi pmpcfg0, 31
	la t1, user; csrw mepc, t1; j measured
handler: csrr t1, mepc; addi t1, t1, 4; csrw mepc, t1; mret
measured: csrrw t0, mscratch, t0; mret
user:	ecall; mul a0, a0, a0; .word 0; lw a0, 1(zero); csrr a0, mstatus
vector:`)
	assertCounts(t, d, counts{
		"retired":     {"csrrw": 6, "csrrs": 5, "addi": 5, "mret": 6, "ecall": 1},
		"trapped":     {"mul": 1, "lw": 1, "csrrs": 1},
		"other":       {"undecoded": 1},
		"mul rd":      {},
		"csr read":    {"mscratch": 1, "mepc": 5},
		"csr written": {"mscratch": 1, "mepc": 5},
		"exception":   {"environment call from U-mode": 1, "illegal instruction": 3, "load address misaligned": 1},
		"mode":        {"Machine": 22, "User": 5},
	})
}

func TestInterrupts(t *testing.T) {
	d := collect(t, "RV64I", Options{}, "la t0, taken; csrw mtvec, t0; csrsi mie, 2; csrsi mip, 2; csrsi mstatus, 8; ebreak; taken: nop")
	assertCounts(t, d, counts{"interrupt": {"supervisor software interrupt": 1}, "exception": {}})
}

func TestStartAndFinishSymbols(t *testing.T) {
	const source = "li s0, 3000; loop: xor a0, a0, a0; from: and a0, a0, a0; or a0, a0, a0; to: addi s0, s0, -1; bnez s0, loop"
	assertCounts(t, collect(t, "RV32I", Options{Start: "from", Finish: "to"}, source), counts{"retired": {"and": 3000, "or": 3000}})
	assertCounts(t, collect(t, "RV32I", Options{Start: "from", Finish: "from"}, source), counts{"retired": {}})
	assertCounts(t, collect(t, "RV32I", Options{Start: "absent", Finish: "from"}, source), counts{"retired": {"lui": 1, "addi": 1, "xor": 1}})
}

func TestEveryInstructionCountsOnceAndChangesNothing(t *testing.T) {
	for seed := range uint64(6) {
		p, err := randprog.Generate(randprog.Options{Seed: seed, XLEN: 32 << (seed % 2), Scope: randprog.Full, Iterations: 50})
		require.NoError(t, err)
		config := sim.Config{Variant: p.Variant, ISA: p.ISA, Overrides: p.Overrides}
		plain, m := boot(t, config, p.Image), boot(t, config, p.Image)
		c := Attach(m, Options{})
		for _, m := range []*sim.Machine{plain, m} {
			m.OnReach(p.Done, m.Finish)
			require.Equal(t, sim.Finished, m.Run(t.Context(), 1e7).Reason)
		}
		d := c.Data()
		assert.Equal(t, plain.Instructions(), d.Summarise(1).Executed)
		assert.Equal(t, plain.Instructions(), d.counts.total(groupMode))
		for name, retired := range d.counts[groupRetired] {
			for _, kind := range []string{"rd", "rs1", "rs2", "rs3", "rounding"} {
				if group := name + " " + kind; d.counts[group] != nil {
					assert.Equal(t, retired, d.counts.total(group), group)
				}
			}
		}
	}
}
