package main

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/rvsim-project/rvsim/internal/test/asm"
)

const (
	globalWords = 512
	dataAddress = 0x10000000 // The data lies far from the code.
)

// scratchRegisters are the registers that generated code computes in. Compressed
// instructions can reach all of them.
var scratchRegisters = [...]string{"a0", "a1", "a2", "a3", "a4", "a5"}

// A model is what the generated program has computed so far, in 32 bits on either width.
type model struct {
	registers [len(scratchRegisters)]uint32
	globals   [globalWords]uint32
	sum       uint32 // The program keeps this in s1.
}

// A codeGenerator writes loop-free functions with the instruction mix of compiled
// code. The functions run in the order written, so it can work out their results as
// it goes.
type codeGenerator struct {
	model
	text strings.Builder
	// size is the length of the code so far, in bytes.
	size int
	// w is the suffix of 32-bit arithmetic instructions: "w" on RV64.
	w    string
	rand *rand.Rand
}

// largeCode returns the source of a program that runs through size bytes of code, passes
// times, and exits with status 0 if each pass gives the right checksum.
func largeCode(xlen, size, passes int) string {
	g := &codeGenerator{rand: rand.New(rand.NewPCG(1, 2))}
	if xlen == 64 {
		g.w = "w"
	}
	g.text.WriteString(".org 0x10000\n")
	functions := 0
	for ; g.size < size; functions++ {
		g.function(functions)
	}

	fmt.Fprintf(&g.text, `
_start:	li gp, %[1]d; li sp, %[1]d+4096; li s2, %[2]d
pass:	mv t0, gp; addi t1, gp, 4*%[3]d-4
clear:	sw zero, 0(t0); addi t0, t0, 4; bgeu t1, t0, clear
	li s1, 0; li %[4]s, 0
`, dataAddress, passes, globalWords, strings.Join(scratchRegisters[:], ", 0; li "))
	for n := range functions {
		fmt.Fprintf(&g.text, "call fn%d\n", n)
	}
	fmt.Fprintf(&g.text, `
	li t0, %d; sub a0, s1, t0; snez a0, a0; bnez a0, done
	addi s2, s2, -1; beqz s2, done
	la t0, pass; jr t0
done:	li a7, 93; ecall
	.org %d; .zero 4096
`, int32(g.sum), dataAddress)
	return g.text.String()
}

func (g *codeGenerator) emit(format string, args ...any) {
	fmt.Fprintf(&g.text, format+"\n", args...)
	g.size += 4
	if strings.HasPrefix(format, "c.") {
		g.size -= 2
	}
}

func (g *codeGenerator) function(n int) {
	fmt.Fprintf(&g.text, "fn%d:\n", n)
	g.emit("c.addi sp, -16")
	g.emit("sx ra, 8(sp)")
	for part := range 2 + g.rand.IntN(8) {
		g.statements(2 + g.rand.IntN(7))
		g.conditional(fmt.Sprintf("fn%d_%d", n, part))
	}
	for i, name := range scratchRegisters[:2] {
		g.emit("c.add"+g.w+" s1, %s", name)
		g.sum += g.registers[i]
	}
	g.emit("lx ra, 8(sp)")
	g.emit("c.addi sp, 16")
	g.emit("c.jr ra")
}

// conditional writes a few statements and a branch around them.
func (g *codeGenerator) conditional(end string) {
	a, x := g.pick()
	b, y := g.pick()
	g.emit("bltu %s, %s, %s", a, b, end)
	taken, before := *x < *y, g.model
	g.statements(1 + g.rand.IntN(5))
	if taken {
		g.model = before
	}
	g.text.WriteString(end + ":\n")
}

func (g *codeGenerator) pick() (name string, value *uint32) {
	i := g.rand.IntN(len(scratchRegisters))
	return scratchRegisters[i], &g.registers[i]
}

func (g *codeGenerator) statements(count int) {
	for range count {
		rd, d := g.pick()
		rs, s := g.pick()
		global, imm, shift := g.rand.IntN(globalWords), g.rand.Int32N(4096)-2048, 1+g.rand.IntN(15)
		switch g.rand.IntN(16) {
		case 0, 1, 2, 3:
			g.emit("lw %s, %d(gp)", rd, 4*global)
			*d = g.globals[global]
		case 4, 5:
			g.emit("sw %s, %d(gp)", rs, 4*global)
			g.globals[global] = *s
		case 6, 7, 8:
			g.emit("addi%s %s, %s, %d", g.w, rd, rs, imm)
			*d = *s + uint32(imm)
		case 9, 10:
			g.emit("c.add"+g.w+" %s, %s", rd, rs)
			*d += *s
		case 11:
			g.emit("c.xor %s, %s", rd, rs)
			*d ^= *s
		case 12:
			g.emit("c.mv %s, %s", rd, rs)
			*d = *s
		case 13:
			g.emit("slli%s %s, %s, %d", g.w, rd, rs, shift)
			*d = *s << shift
		case 14:
			g.emit("srli%s %s, %s, %d", g.w, rd, rs, shift)
			*d = *s >> shift
		case 15:
			g.emit("mul%s %s, %[2]s, %s", g.w, rd, rs)
			*d *= *s
		}
	}
}

// writeAssembled assembles source into a new ELF file in dir.
func writeAssembled(dir string, xlen int, source string) (string, error) {
	image, err := asm.Assemble(xlen, source)
	if err != nil {
		return "", fmt.Errorf("assembling a generated program: %w", err)
	}
	return writeExecutable(dir, image.ELF())
}
