package asm

import (
	"errors"
	"strconv"
)

// maxFill bounds the size of .zero and of an alignment. Their operand may be
// garbage until the labels have settled.
const maxFill = 1 << 26

func (a *assembler) directive(name string, operands []string) {
	if size := a.dataSize(name); size != 0 {
		for _, operand := range operands {
			a.emitInt(uint64(a.eval(operand)), size)
		}
		return
	}
	switch name + "/" + strconv.Itoa(len(operands)) {
	case ".org/1":
		a.segments = append(a.segments, Segment{Addr: uint64(a.eval(operands[0]))})
	case ".equ/2":
		a.constants[operands[0]] = uint64(a.eval(operands[1]))
	case ".zero/1":
		a.emit(make([]byte, a.fillSize(a.eval(operands[0]))))
	case ".align/1":
		a.align(1 << (a.eval(operands[0]) & 63))
	case ".balign/1":
		a.align(a.eval(operands[0]))
	case ".ascii/1":
		a.emitString(operands[0], "")
	case ".asciz/1":
		a.emitString(operands[0], "\x00")
	default:
		a.fail(errors.New("no such directive takes these operands"))
	}
}

func (a *assembler) dataSize(directive string) int {
	switch directive {
	case ".byte":
		return 1
	case ".half":
		return 2
	case ".word":
		return 4
	case ".dword":
		return 8
	case ".xword":
		return a.xlen / 8
	}
	return 0
}

func (a *assembler) fillSize(n int64) uint64 {
	if n < 0 || n > maxFill {
		a.fail(errors.New("the size is out of range"))
		return 0
	}
	return uint64(n)
}

// align pads with no-ops, so that execution may run through the padding.
func (a *assembler) align(to int64) {
	for size := max(a.fillSize(to), 1); a.pc()%size != 0; {
		switch a.pc() % 4 {
		case 0:
			a.instruction("nop", nil)
		case 2:
			a.instruction("c.nop", nil)
		default:
			a.emitInt(0, 1)
		}
	}
}

func (a *assembler) emitString(quoted, end string) {
	text, err := strconv.Unquote(quoted)
	a.fail(err)
	a.emit([]byte(text + end))
}
