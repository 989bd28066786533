package semihost

import (
	"iter"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// A dryRun follows a short piece of guest code on made-up values, to learn what
// it does whichever compiler built it. It never touches the machine.
//
// It computes only what is needed to move arguments and addresses around, and
// memory reads as zero until the code stores to it.
type dryRun struct {
	code code
	pc   uint64
	x    [32]value
	// memory holds each stored value under the address of its store.
	memory map[uint64]value

	// onCall stands in for the host at an ecall or ebreak, and for the function
	// at callee. It reports whether the call returns.
	onCall func() (returns bool)
	callee uint64

	// loads holds, for each address that was read, the register that it was loaded into.
	loads map[uint64]isa.Reg
	// stores holds the stores to addresses outside the stack.
	stores map[uint64]value
	// branches counts the executed branches that tested a value that varies.
	branches int
	steps    int
}

// value is the content of a register or a memory word in a dryRun.
type value struct {
	bits uint64
	// varies means that a real run could have any value here.
	varies bool
}

// ending says why a dryRun stopped.
type ending uint8

const (
	notEnded ending = iota
	// The code returned to dryReturn.
	endReturn
	// The code made a call that does not return.
	endExit
	// The code reached a jump to itself.
	endSelfLoop
	// The code reached an illegal instruction of the kind that marks missing code.
	endUnimplemented
	// The run could not follow the code, or took too many steps.
	endUnknown
)

const (
	maxDrySteps = 400

	// These made-up addresses are positive as 32-bit numbers, so conversions keep them.
	dryStack     = 0x7a5a_0000
	dryStackSize = 0x1000
	dryReturn    = 0x7a5b_0000
	// noCallee matches no PC, because no instruction has an odd address.
	noCallee = 1
)

// dryRegister is what a register holds at the start of a dryRun.
func dryRegister(n int) uint64 { return 0x5a00_0000 + uint64(n)<<16 }

func newDryRun(c code, pc uint64) *dryRun {
	r := &dryRun{
		code: c, pc: pc, callee: noCallee, onCall: func() bool { return false },
		memory: map[uint64]value{}, loads: map[uint64]isa.Reg{}, stores: map[uint64]value{},
	}
	for n := 1; n < len(r.x); n++ {
		r.x[n] = value{dryRegister(n), true}
	}
	r.x[ra], r.x[sp] = value{bits: dryReturn}, value{bits: dryStack}
	return r
}

func (r *dryRun) run() ending {
	for ; r.steps < maxDrySteps; r.steps++ {
		if end := r.step(); end != notEnded {
			return end
		}
	}
	return endUnknown
}

// functionCalls runs the code, and yields each time that it has entered a
// function. It steps over the CSR instructions of start-up code.
func (r *dryRun) functionCalls() iter.Seq[uint64] {
	return func(yield func(callee uint64) bool) {
		for ; r.steps < maxDrySteps; r.steps++ {
			in, _ := r.code.at(r.pc)
			if in.Op.IsCSR() {
				r.set(in.Rd, value{varies: true})
				r.pc += in.Size()
				continue
			}
			if end := r.step(); end != notEnded {
				return
			}
			if in.Op.IsControl() && in.Rd == ra && !yield(r.pc) {
				return
			}
		}
	}
}

// skipFunction returns from the function just entered. The result is unknown, but is not 0.
func (r *dryRun) skipFunction() {
	r.pc = r.x[ra].bits
	for n := a0; n <= a7; n++ {
		r.x[n] = value{dryRegister(n), true}
	}
}

// holds reports whether a register has this value in every real run.
func (r *dryRun) holds(register int, bits uint64) bool { return r.x[register] == value{bits: bits} }

func (r *dryRun) step() ending {
	switch r.pc {
	case dryReturn:
		return endReturn
	case r.callee:
		return r.call(r.x[ra].bits)
	}
	const unimp = 0xc000_1073
	in, ok := r.code.at(r.pc)
	switch {
	case !ok:
		return endUnknown
	case in.Raw == 0 || in.Raw == unimp:
		return endUnimplemented
	case in.Op == isa.Ecall || in.Op == isa.Ebreak:
		return r.call(r.pc + in.Size())
	case in.Op.IsControl():
		return r.jump(&in)
	case in.Op == isa.Load || in.Op == isa.Loadu:
		r.load(&in)
	case in.Op == isa.Store:
		r.store(&in)
	case in.Op.IsInteger() && in.Op != isa.GenericInt:
		r.set(in.Rd, r.compute(&in))
	default:
		// This includes the generic operations, whose extension may be switched off. Code
		// that uses one must run as guest code, so that it can trap.
		return endUnknown
	}
	r.pc += in.Size()
	return notEnded
}

func (r *dryRun) call(next uint64) ending {
	if returns := r.onCall(); !returns {
		return endExit
	}
	r.pc = r.wrap(next)
	return notEnded
}

func (r *dryRun) set(rd isa.Reg, v value) {
	if rd != isa.Zero {
		r.x[rd] = value{r.wrap(v.bits), v.varies}
	}
}

func (r *dryRun) wrap(bits uint64) uint64 { return bits & memory{xlen: r.code.xlen}.top() }
func (r *dryRun) signed(n isa.Reg) int64  { return memory{xlen: r.code.xlen}.signed(r.x[n].bits) }

func (r *dryRun) address(in *isa.Inst) uint64 { return r.wrap(r.x[in.Rs1].bits + uint64(in.Imm)) }

// evaluated holds the integer operations whose results a dryRun works out, besides
// auipc. Any other result is unknown. Adding an operation could change which
// functions count as stubs, and so change a program's instruction count.
var evaluated = [isa.NumOps]bool{
	isa.Add: true,
	isa.Sub: true,
	isa.Lui: true,
	// On RV64, libgcc's routines that save registers use a shift to move sp.
	isa.Sll: true,
}

func (r *dryRun) compute(in *isa.Inst) value {
	if in.Op == isa.Auipc {
		return value{bits: r.pc + uint64(in.Imm)}
	}
	if !evaluated[in.Op] {
		return value{varies: true}
	}
	a, b := r.operands(in)
	return value{ext.Integer(in)(a, b+uint64(in.Imm)), r.operandsVary(in)}
}

// operands returns x[rs1] and x[rs2], sign-extended on RV32 as package ext expects.
func (r *dryRun) operands(in *isa.Inst) (a, b uint64) {
	return uint64(r.signed(in.Rs1)), uint64(r.signed(in.Rs2))
}

func (r *dryRun) operandsVary(in *isa.Inst) bool { return r.x[in.Rs1].varies || r.x[in.Rs2].varies }

func (r *dryRun) load(in *isa.Inst) {
	addr := r.address(in)
	r.loads[addr] = in.Rd
	v, stored := r.memory[addr]
	r.set(in.Rd, value{v.bits, v.varies || !stored})
}

func (r *dryRun) store(in *isa.Inst) {
	addr := r.address(in)
	r.memory[addr] = r.x[in.Rs2]
	if addr < dryStack-dryStackSize || addr >= dryStack+dryStackSize {
		r.stores[addr] = r.x[in.Rs2]
	}
}

func (r *dryRun) jump(in *isa.Inst) ending {
	next, target := r.pc+in.Size(), r.wrap(r.pc+uint64(in.Imm))
	if in.Op == isa.Jalr {
		target = r.address(in)
	}
	if in.Op.IsBranch() {
		if r.operandsVary(in) {
			r.branches++
		}
		if taken := ext.Condition(in)(r.operands(in)); !taken {
			target = next
		}
	}
	if target == r.pc {
		return endSelfLoop
	}
	r.set(in.Rd, value{bits: next})
	r.pc = target
	return notEnded
}
