package conformance

import (
	"encoding/binary"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// An operand is the low bits of a register, read in both ways.
type operand struct {
	signed, unsigned *big.Int
	shift            uint
}

func newOperand(v int64, width int) operand {
	spare := 64 - width
	return operand{big.NewInt(v << spare >> spare), new(big.Int).SetUint64(uint64(v) << spare >> spare), uint(v) % uint(width)}
}

// meaning returns the specification's result, before that is cut to width bits.
func meaning(op string, a, b operand, width int) *big.Int {
	z, truth := new(big.Int), map[bool]int64{true: 1}
	x, y := a.signed, b.signed
	if strings.HasSuffix(op, "u") {
		x, y = a.unsigned, b.unsigned
	}
	switch strings.TrimSuffix(op, "u") {
	case "add":
		return z.Add(x, y)
	case "sub":
		return z.Sub(x, y)
	case "and":
		return z.And(x, y)
	case "or":
		return z.Or(x, y)
	case "xor":
		return z.Xor(x, y)
	case "sll":
		return z.Lsh(x, b.shift)
	case "srl":
		return z.Rsh(a.unsigned, b.shift)
	case "sra":
		return z.Rsh(x, b.shift)
	case "slt", "blt":
		return z.SetInt64(truth[x.Cmp(y) < 0])
	case "bge":
		return z.SetInt64(truth[x.Cmp(y) >= 0])
	case "beq":
		return z.SetInt64(truth[x.Cmp(y) == 0])
	case "bne":
		return z.SetInt64(truth[x.Cmp(y) != 0])
	case "mul":
		return z.Mul(x, y)
	case "mulh":
		return z.Rsh(z.Mul(x, y), uint(width))
	case "mulhs":
		return z.Rsh(z.Mul(a.signed, y), uint(width))
	case "div":
		if y.Sign() == 0 {
			return z.SetInt64(-1)
		}
		return z.Quo(x, y)
	case "rem":
		if y.Sign() == 0 {
			return x
		}
		return z.Rem(x, y)
	}
	panic("no meaning for " + op)
}

// An operation is an instruction that computes op in the given width.
type operation struct {
	mnemonic, op string
	width        int
	immediate    bool
}

func operations(xlen int) (all []operation) {
	for op := range strings.FieldsSeq("add sub and or xor sll srl sra slt sltu mul mulh mulhu mulhsu div divu rem remu beq bne blt bge bltu bgeu") {
		all = append(all, operation{op, op, xlen, false})
	}
	for op := range strings.FieldsSeq("add and or xor sll srl sra slt") {
		all = append(all, operation{op + "i", op, xlen, true})
	}
	all = append(all, operation{"sltiu", "sltu", xlen, true})
	if xlen == 64 {
		for op := range strings.FieldsSeq("add sub sll srl sra mul div divu rem remu") {
			all = append(all, operation{op + "w", op, 32, false})
		}
		for op := range strings.FieldsSeq("add sll srl sra") {
			all = append(all, operation{op + "iw", op, 32, true})
		}
	}
	return all
}

func (o operation) result(a, b int64) uint64 {
	z := meaning(o.op, newOperand(a, o.width), newOperand(b, o.width), o.width)
	low := new(big.Int).And(z, new(big.Int).SetUint64(1<<64-1)).Uint64()
	return uint64(newOperand(int64(low), o.width).signed.Int64())
}

// code computes rd from a0 and a1, or from a0 and b.
func (o operation) code(rd string, b int64) string {
	switch {
	case o.op[0] == 'b':
		return fmt.Sprintf("li a3, 1; %s a0, a1, 1f; li a3, 0; 1: mv %s, a3", o.mnemonic, rd)
	case o.immediate:
		return fmt.Sprintf("%s %s, a0, %d", o.mnemonic, rd, b)
	}
	return fmt.Sprintf("%s %s, a0, a1", o.mnemonic, rd)
}

func (o operation) secondOperands(values []int64) []int64 {
	switch {
	case !o.immediate:
		return values
	case o.op == "sll" || o.op == "srl" || o.op == "sra":
		return []int64{0, 1, 16, 31, int64(o.width) / 2, int64(o.width) - 1}
	}
	return []int64{0, 1, -1, 127, 128, 255, 2047, -2048}
}

// A translator has special code for a constant operand, and for a destination that is
// also a source. So every pair of values comes in each of those forms.
func TestIntegerOperations(t *testing.T) {
	values := []int64{0, 1, -1, 2, -7, 10, 32, 63, 1<<31 - 1, -1 << 31, 1 << 31, 1<<32 - 1, 1 << 32, 1<<63 - 1, -1 << 63, 0x123456789abcdef1}
	for _, xlen := range []int{32, 64} {
		for _, o := range operations(xlen) {
			t.Run(fmt.Sprintf("RV%d/%s", xlen, o.mnemonic), func(t *testing.T) {
				t.Parallel()
				o.check(t, xlen, values)
			})
		}
	}
}

// A division by a constant may become a multiplication, which errs first at the
// multiples of the divisor that are nearest to the ends of the range.
func TestDivisionByConstants(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		for _, o := range operations(xlen) {
			if !strings.HasPrefix(o.op, "div") && !strings.HasPrefix(o.op, "rem") {
				continue
			}
			t.Run(fmt.Sprintf("RV%d/%s", xlen, o.mnemonic), func(t *testing.T) {
				t.Parallel()
				for _, d := range []int64{3, 7, 641, 1 << 16, 1e9 + 7, 1<<30 + 1, 1<<31 - 2} {
					signed, unsigned := (1<<(o.width-1)-1)/d*d, int64((1<<o.width-1)/uint64(d)*uint64(d))
					o.check(t, xlen, []int64{d, -d, signed, signed - 1, -signed, 1 - signed, unsigned, unsigned - 1})
				}
			})
		}
	}
}

func (o operation) check(t *testing.T, xlen int, values []int64) {
	const results = 0x90000000
	var source strings.Builder
	var want []uint64
	var cases []string
	fmt.Fprintf(&source, "values: .dword %s; _start: li s1, %d\n", strings.Trim(strings.ReplaceAll(fmt.Sprint(values), " ", ","), "[]"), results)
	// add appends a loop that runs the instruction once for each value, which s2 points to.
	// Its function operands says which two operands the instruction gets from that value.
	add := func(setUp, rd string, b int64, operands func(v int64) (a, b int64)) {
		code := setUp + "; " + o.code(rd, b)
		fmt.Fprintf(&source, "la s2, values; la s3, _start; 2: %s; sx %s, 0(s1); addi s1, s1, 8; addi s2, s2, 8; bne s2, s3, 2b\n", code, rd)
		for _, v := range values {
			want, cases = append(want, o.result(operands(v))), append(cases, fmt.Sprintf("%s, with %#x at s2", code, v))
		}
	}
	for i, k := range o.secondOperands(values) {
		rd := []string{"a0", "a1", "a2"}[i%3]
		add(fmt.Sprintf("lx a0, 0(s2); li a1, %d", k), rd, k, func(v int64) (int64, int64) { return v, k })
		if !o.immediate {
			add(fmt.Sprintf("li a0, %d; lx a1, 0(s2)", k), rd, k, func(v int64) (int64, int64) { return k, v })
			add(fmt.Sprintf("lx a0, 0(s2); lx a1, %d(s3)", 8*(i-len(values))), rd, k, func(v int64) (int64, int64) { return v, k })
		}
		a := values[(5*i+9)%len(values)]
		add(fmt.Sprintf("li a0, %d; li a1, %d", a, k), rd, k, func(int64) (int64, int64) { return a, k })
	}
	image := asm.Must(t, xlen, source.String()+"done: j done")
	for _, engine := range engines {
		m := boot(t, bare(fmt.Sprintf("RV%dGC", xlen), engine), image)
		defer m.Close()
		for range max(passes(engine)/len(values), 1) {
			m.SetPC(image.Entry)
			require.Equal(t, sim.Paused, m.Run(t.Context(), longest).Reason)
		}
		memory := readPhysical(t, m, results, 8*uint64(len(want)))
		for i, w := range want {
			if got, w := binary.LittleEndian.Uint64(memory[8*i:]), w<<(64-xlen)>>(64-xlen); got != w {
				t.Fatalf("%v: %s gives %#x, not %#x", engine, cases[i], got, w)
			}
		}
	}
}
