package backtrace

import (
	"debug/elf"
	"encoding/binary"
	"slices"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/attach/profile"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// Program is an executable with its symbols and debug information.
type Program struct {
	file   *elfload.File
	source *profile.Program
	frames frameTable
}

// NewProgram reads the debug information of f, which was opened from path. It ignores any
// part that is damaged.
func NewProgram(path string, f *elfload.File) *Program {
	source, _ := profile.NewProgram(path, f)
	return &Program{file: f, source: source, frames: readFrameTable(path, f.XLEN)}
}

func (p *Program) holds(addr uint64) bool {
	return slices.ContainsFunc(p.file.Segments, func(s elfload.Segment) bool { return addr-s.VAddr < s.MemSize })
}

// code returns the file's executable bytes from addr on. It does not read guest memory,
// which may have been overwritten.
func (p *Program) code(addr uint64) []byte {
	for _, s := range p.file.Segments {
		if s.Flags&elf.PF_X != 0 && addr-s.VAddr < uint64(len(s.Data)) {
			return s.Data[addr-s.VAddr:]
		}
	}
	return nil
}

func (p *Program) isCode(addr uint64) bool { return p.code(addr) != nil }

func (p *Program) instructionAt(addr uint64) isa.Inst {
	var word [4]byte
	copy(word[:], p.code(addr))
	raw := binary.LittleEndian.Uint32(word[:])
	if isa.Size(raw) == 2 {
		raw &= 0xffff
	}
	return decode.Decode(raw, p.file.XLEN)
}

// ruleAt returns nil if nothing says where the caller's frame is.
func (p *Program) ruleAt(pc uint64) *rule {
	function, isFunction := p.source.FunctionAt(pc)
	if r := p.frames.ruleAt(pc, isFunction && function.Addr == 0); r != nil {
		return r
	}
	if isFunction {
		return p.readPrologue(function.Addr, pc)
	}
	return nil
}

// maxPrologue is how many bytes of a function are searched for its prologue.
const maxPrologue = 4096

// readPrologue follows what the instructions from start up to pc do to the frame.
// It passes over epilogues, which belong to other paths through the function.
func (p *Program) readPrologue(start, pc uint64) *rule {
	r := atEntry
	// depth is how far sp lies below the canonical frame address.
	var depth int64
	var constants [isa.NumRegs]int64
	for at := start; at < pc && at-start < maxPrologue; {
		in := p.instructionAt(at)
		at += in.Size()
		operand := constants[in.Rs2] + int64(in.Imm)
		switch isSave := in.Op == isa.Store && in.Rs1 == isa.SP && int(in.Width)*8 == p.file.XLEN; {
		case in.Op == isa.Add && in.Rd == isa.SP && in.Rs1 == isa.SP:
			depth -= min(operand, 0)
		case in.Op == isa.Sub && in.Rd == isa.SP && in.Rs1 == isa.SP:
			depth += max(operand, 0)
		case in.Op == isa.Add && in.Rd == isa.FP && in.Rs1 == isa.SP && operand == depth && r.fp.saved:
			r.base = isa.FP
		case isSave && in.Rs2 == isa.RA && !r.ra.saved:
			r.ra = slot{true, int64(in.Imm) - depth}
		case isSave && in.Rs2 == isa.FP && !r.fp.saved:
			r.fp = slot{true, int64(in.Imm) - depth}
		case (in.Op == isa.Jal || in.Op == isa.Jalr) && in.Rd == isa.T0:
			// A library routine builds the frame, as with -msave-restore.
			return nil
		case in.Rd == isa.Zero:
		case in.Op == isa.Lui:
			constants[in.Rd] = int64(in.Imm)
		case in.Op == isa.Add:
			constants[in.Rd] = constants[in.Rs1] + operand
		default:
			constants[in.Rd] = 0
		}
	}
	if r.base == isa.SP {
		r.offset = depth
	}
	return &r
}
