package amd64

// This file fixes what generated code keeps in which host register, and where in
// memory.

import (
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

const (
	// flatReg points to the flat window. The attribute table, the scratch space and
	// the hart's state lie at fixed distances below it.
	flatReg = x86.R14
	// budgetReg holds the budget, plus the instructions that are still uncharged.
	budgetReg = x86.R15

	// These four are the temporaries, which hold no guest register. Results are
	// usually built in rax or xmm0, and addresses in rdx. Between regions, rax
	// carries the target of an indirect jump.
	rax, rdx           = x86.RAX, x86.RDX
	xmm0, xmm1 x86.Reg = 0, 1
)

// hostRegs gives the numbers of a region.Assignment their meaning. The first
// generalRegs hold x registers, and the others are xmm registers that hold f registers.
//
// On RV32 they hold values zero-extended, so that those can serve as addresses. Of
// an x register in memory, only the low half then counts.
var hostRegs = [...]x86.Reg{
	x86.RBX, x86.RBP, x86.RSI, x86.RDI, x86.RCX, x86.R8, x86.R9, x86.R10, x86.R11, x86.R12, x86.R13,
	2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
}

const generalRegs = 11

// convention gives host registers, between regions, to the registers that compilers
// use most: sp, s0 to s2 and a0 to a6, then fa0 to fa7, fs0, fs1 and ft0 to ft3.
var convention = func() *region.Assignment {
	const f = isa.F0
	return region.NewAssignment(2, 8, 15, 14, 10, 11, 12, 13, 9, 18, 16,
		f+15, f+14, f+13, f+12, f+11, f+10, f+16, f+17, f+8, f+9, f+0, f+1, f+2, f+3)
}()

// maxDepth is how deep the stack of return addresses may be on entry. The stack is
// only a prediction, so it can be emptied at any time.
const maxDepth = 1 << 16

// scratch is generated code's own memory.
type scratch struct {
	// general and xmm are the images of the host's registers while Go runs.
	general, xmm [16]uint64
	// exitID tells Go which exit was taken.
	exitID uint64
	// Each side's stack pointer is kept here while the other side runs.
	goStackPointer, stackPointer uintptr
	// target is the address at which to enter generated code.
	target uintptr
	arena  uintptr

	mxcsr, goMXCSR uint32

	// These constants have 16 bytes each, because a vector instruction reads so
	// many. Index 0 of sign and nan is for singles, and 1 for doubles.
	box       [2]uint64
	sign, nan [2][2]uint64
	// badFlatBits is indexed by an alignment mask. It holds the bits that no
	// address below 4 GiB with that alignment has.
	badFlatBits [8]uint64

	// slots holds the pointer slots, in which guards through the TLB leave a host address.
	slots [isa.F0]uintptr
	// microTLBs has two entries for each base register: one for loads, then one for stores.
	microTLBs [2 * isa.F0]microTLB
	// counters count how often cold exits are taken. Several exits may share one.
	counters [1 << 10]uint16
	jumps    native.JumpTable
	// stack is the host stack of generated code. Each guest instruction pushes at
	// most one return address.
	stack [maxDepth + native.Slice + 64]uintptr
}

// This fails to compile unless the scratch space fits.
const _ = uint(state.ScratchSize - unsafe.Sizeof(scratch{}))

// init fills in the constants of a zeroed scratch space.
func (s *scratch) init(arena uintptr, stubs *stubs) {
	s.arena, s.goMXCSR, s.box[0] = arena, defaultMXCSR, state.Box
	s.sign[0][0], s.nan[0][0] = softfloat.F32.SignBit(), softfloat.F32.NaN()|state.Box
	s.sign[1][0], s.nan[1][0] = softfloat.F64.SignBit(), softfloat.F64.NaN()
	for mask := range s.badFlatBits {
		s.badFlatBits[mask] = 0xffffffff<<32 | uint64(mask)
	}
	s.stack[len(s.stack)-1] = arena + uintptr(stubs.stackBottom)
}

func inScratch(offset uintptr) x86.Operand {
	return x86.At(flatReg, int32(state.ScratchOffset+int(offset)))
}

func inCPU(offset uintptr) x86.Operand { return x86.At(flatReg, int32(state.CPUOffset+int(offset))) }

// These operands are the fields of the scratch space and of the hart's state.
var (
	atGeneral        = inScratch(unsafe.Offsetof(scratch{}.general))
	atXMM            = inScratch(unsafe.Offsetof(scratch{}.xmm))
	atExitID         = inScratch(unsafe.Offsetof(scratch{}.exitID))
	atGoStackPointer = inScratch(unsafe.Offsetof(scratch{}.goStackPointer))
	atStackPointer   = inScratch(unsafe.Offsetof(scratch{}.stackPointer))
	atTarget         = inScratch(unsafe.Offsetof(scratch{}.target))
	atArena          = inScratch(unsafe.Offsetof(scratch{}.arena))
	atMXCSR          = inScratch(unsafe.Offsetof(scratch{}.mxcsr))
	atGoMXCSR        = inScratch(unsafe.Offsetof(scratch{}.goMXCSR))
	atBox            = inScratch(unsafe.Offsetof(scratch{}.box))
	atSign           = inScratch(unsafe.Offsetof(scratch{}.sign))
	atNaN            = inScratch(unsafe.Offsetof(scratch{}.nan))
	atBadFlatBits    = inScratch(unsafe.Offsetof(scratch{}.badFlatBits))
	atSlots          = inScratch(unsafe.Offsetof(scratch{}.slots))
	atMicroTLBs      = inScratch(unsafe.Offsetof(scratch{}.microTLBs))
	atCounters       = inScratch(unsafe.Offsetof(scratch{}.counters))

	atR           = inCPU(unsafe.Offsetof(state.CPU{}.R))
	atMode        = inCPU(unsafe.Offsetof(state.CPU{}.Mode))
	atData        = inCPU(unsafe.Offsetof(state.CPU{}.Data))
	atFrames      = inCPU(unsafe.Offsetof(state.CPU{}.Frames))
	atFetch       = inCPU(unsafe.Offsetof(state.CPU{}.Fetch))
	atReservation = inCPU(unsafe.Offsetof(state.CPU{}.Reservation))
	atPrivilege   = inCPU(unsafe.Offsetof(state.CPU{}.Privilege))
	atMip         = inCPU(unsafe.Offsetof(state.CPU{}.Mip))
	atMie         = inCPU(unsafe.Offsetof(state.CPU{}.Mie))
	atLines       = inCPU(unsafe.Offsetof(state.CPU{}.Lines))
	atFrm         = inCPU(unsafe.Offsetof(state.CPU{}.Frm))
)

const (
	// The jump table and the attribute table lie at these offsets from flatReg.
	jumpsOffset      = int32(state.ScratchOffset + int(unsafe.Offsetof(scratch{}.jumps)))
	attributesOffset = int32(state.PlainOffset)

	// These describe an entry of the data TLB.
	dataEntryShift = 5
	frameShift     = 3
	loadTagOffset  = int32(unsafe.Offsetof(state.DataEntry{}.Load))
	storeTagOffset = int32(unsafe.Offsetof(state.DataEntry{}.Store))
	hostOffset     = int32(unsafe.Offsetof(state.DataEntry{}.Host))
	marksOffset    = int32(unsafe.Offsetof(state.DataEntry{}.Marks))

	// These describe an entry of the fetch TLB.
	mappingSize = int32(unsafe.Sizeof(state.Mapping{}))
	pageOffset  = int32(unsafe.Offsetof(state.Mapping{}.Page))
	rangeOffset = int32(unsafe.Offsetof(state.Mapping{}.Range))
)

// These fail to compile unless the two shifts match the sizes of the entries.
var (
	_ [1 << dataEntryShift]byte = [unsafe.Sizeof(state.DataEntry{})]byte{}
	_ [1 << frameShift]byte     = [unsafe.Sizeof(state.DataFrames{}[0])]byte{}
)

// inMemory returns a guest register's place in the hart's state.
func inMemory(r isa.Reg) x86.Operand { return atR.Plus(8 * int32(r)) }

// atSlot returns a pointer slot.
func atSlot(slot isa.Reg) x86.Operand { return atSlots.Plus(8 * int32(slot)) }

// ofFormat picks from atSign or atNaN the constant for a format of 4 or 8 bytes.
func ofFormat(constants x86.Operand, size int) x86.Operand {
	return constants.Plus(int32(size / 8 * 16))
}
