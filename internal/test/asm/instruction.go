package asm

import (
	"cmp"
	"errors"
	"math/bits"
	"strconv"
	"strings"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// aliases expands pseudo-instructions, by name and number of operands.
var aliases = map[string]string{
	"nop/0": "addi x0,x0,0", "c.nop/0": "c.addi x0,0", "unimp/0": "csrrw x0,cycle,x0",
	"mv/2": "addi $1,$2,0", "not/2": "xori $1,$2,-1", "sext.w/2": "addiw $1,$2,0",
	"neg/2": "sub $1,x0,$2", "negw/2": "subw $1,x0,$2",
	"seqz/2": "sltiu $1,$2,1", "snez/2": "sltu $1,x0,$2",

	"beqz/2": "beq $1,x0,$2", "bnez/2": "bne $1,x0,$2", "bltz/2": "blt $1,x0,$2",
	"bgez/2": "bge $1,x0,$2", "blez/2": "bge x0,$1,$2", "bgtz/2": "blt x0,$1,$2",
	"bgt/3": "blt $2,$1,$3", "ble/3": "bge $2,$1,$3", "bgtu/3": "bltu $2,$1,$3", "bleu/3": "bgeu $2,$1,$3",
	"j/1": "jal x0,$1", "jal/1": "jal ra,$1", "jr/1": "jalr x0,0,$1", "jalr/1": "jalr ra,0,$1", "ret/0": "jalr x0,0,ra",

	"csrr/2": "csrrs $1,$2,x0", "csrw/2": "csrrw x0,$1,$2", "csrs/2": "csrrs x0,$1,$2", "csrc/2": "csrrc x0,$1,$2",
	"csrwi/2": "csrrwi x0,$1,$2", "csrsi/2": "csrrsi x0,$1,$2", "csrci/2": "csrrci x0,$1,$2",
	"fence/0": "fence 0xff", "sfence.vma/0": "sfence.vma x0,x0", "sfence.vma/1": "sfence.vma $1,x0",

	"fmv.s/2": "fsgnj.s $1,$2,$2", "fneg.s/2": "fsgnjn.s $1,$2,$2", "fabs.s/2": "fsgnjx.s $1,$2,$2",
	"fmv.d/2": "fsgnj.d $1,$2,$2", "fneg.d/2": "fsgnjn.d $1,$2,$2", "fabs.d/2": "fsgnjx.d $1,$2,$2",
}

// instruction emits a real instruction or a pseudo-instruction.
func (a *assembler) instruction(name string, operands []string) {
	key := name + "/" + strconv.Itoa(len(operands))
	if alias, ok := aliases[key]; ok {
		name, operands = expand(alias, operands)
	}
	values := a.operandValues(name, operands)
	switch key {
	case "li/2":
		a.loadImmediate(values[0], a.signExtend(values[1]))
	case "la/2":
		a.relative(values[0], values[1], func(low int64) { a.encode("addi", values[0], values[0], low) })
	case "call/1":
		a.relative(int64(isa.RA), values[0], func(low int64) { a.encode("jalr", int64(isa.RA), low, int64(isa.RA)) })
	case "lx/2", "sx/2":
		a.encode(name[:1]+map[int]string{32: "w", 64: "d"}[a.xlen], values...)
	default:
		a.encode(name, values...)
	}
}

// expand puts the given operands in the places of an alias's $1, $2 and so on.
func expand(alias string, given []string) (name string, operands []string) {
	name, list, _ := strings.Cut(alias, " ")
	operands = strings.Split(list, ",")
	for i, operand := range operands {
		if operand[0] == '$' {
			operands[i] = given[operand[1]-'1']
		}
	}
	return name, operands
}

// operandValues evaluates the operands of a statement. An address gives its offset
// and then its base, but only its base if the instruction has no offset.
func (a *assembler) operandValues(name string, operands []string) (values []int64) {
	for _, operand := range operands {
		offset, base, isAddress := cutBase(operand)
		switch {
		case !isAddress:
			values = append(values, a.eval(operand))
		case a.takesOffset(name):
			values = append(values, a.eval(cmp.Or(offset, "0")), a.eval(base))
		case offset == "":
			values = append(values, a.eval(base))
		default:
			a.fail(errors.New("it takes no offset"))
		}
	}
	return values
}

// takesOffset is true of an unknown name too, which is reported later.
func (a *assembler) takesOffset(name string) bool {
	e, isKnown := encoders()[mnemonic{name, a.xlen}]
	return !isKnown || Find(e.row, ext.RoleOffset) != nil
}

func (a *assembler) signExtend(v int64) int64 { return v << (64 - a.xlen) >> (64 - a.xlen) }

// relative emits the auipc for target. It then has finish emit the instruction that
// adds the low bits.
func (a *assembler) relative(rd, target int64, finish func(low int64)) {
	offset := a.signExtend(target - int64(a.pc()))
	if upper := offset - lo(offset); a.xlen == 64 && upper != int64(int32(upper)) {
		a.fail(errors.New("the target is over 2 GiB away"))
	}
	a.encode("auipc", rd, hi(offset))
	finish(lo(offset))
}

func (a *assembler) loadImmediate(rd, v int64) {
	add := "addi"
	switch {
	case v == lo(v):
		a.encode(add, rd, 0, v)
		return
	case v == int64(int32(v)):
		a.encode("lui", rd, hi(v))
		if a.xlen == 64 {
			add = "addiw"
		}
	default:
		upper := v - lo(v)
		shift := int64(bits.TrailingZeros64(uint64(upper)))
		a.loadImmediate(rd, upper>>shift)
		a.encode("slli", rd, rd, shift)
	}
	if lo(v) != 0 {
		a.encode(add, rd, rd, lo(v))
	}
}
