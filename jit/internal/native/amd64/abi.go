package native

// This file fixes what generated code keeps in which host register and where in
// memory.

import (
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// On RV32, host registers hold guest values zero-extended, so that they can be
// addresses, and only the low half of a register in memory counts.
const (
	window = x86.R14 // the flat window; the hart's state lies below it
	budget = x86.R15 // instructions left, less region.MaxPath, plus the arrears

	// Temporaries. value also carries the target of an indirect jump.
	value   = x86.RAX
	address = x86.RDX

	xmmResult, xmmOperand x86.Reg = 0, 1
)

// homes lists the host registers for x registers, then those for f registers.
var homes = [...]x86.Reg{
	x86.RBX, x86.RBP, x86.RSI, x86.RDI, x86.RCX, x86.R8, x86.R9, x86.R10, x86.R11, x86.R12, x86.R13,
	2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
}

const integerHomes = 11

// Convention keeps at home, between regions, the registers that compilers use
// most: sp, s0, s1, s2 and a0 to a6, then fa0 to fa7, fs0, fs1 and ft0 to ft3.
var Convention = func() *region.Assignment {
	const f = isa.F0
	return region.NewAssignment(2, 8, 15, 14, 10, 11, 12, 13, 9, 18, 16,
		f+15, f+14, f+13, f+12, f+11, f+10, f+16, f+17, f+8, f+9, f+0, f+1, f+2, f+3)
}()

// Slice is the most instructions that one entry into generated code runs, so
// that Go's collector and cancellation wait for well under a millisecond, usually.
const Slice = 1 << 20

const (
	jumpSlots = 1 << 16
	// maxDepth is how deep the stack of return addresses may be on entry. It is
	// only a prediction, so it can be emptied at any time.
	maxDepth = 1 << 16
)

// scratch is generated code's own memory.
type scratch struct {
	x, f   [16]uint64 // the host's registers while Go runs
	exit   uint64     // as exitID gives it
	hostSP uintptr
	sp     uintptr
	target uintptr // where to enter
	arena  uintptr

	mxcsr, goMXCSR uint32

	// Constants, which a vector instruction reads as 16 bytes.
	box          [2]uint64
	sign, nan    [2][2]uint64 // by format
	outsideFlats [8]uint64    // by alignment mask: the bits that no such flat address has

	pointers [isa.F0]uintptr    // the slots of guards through the TLB
	cursors  [2 * isa.F0]cursor // for loads and for stores, by base register
	counters [1 << 10]uint16    // of cold exits, which share them
	jumps    [jumpSlots]uint32  // arena offsets by PC; 0 is the stub for a miss
	stack    [maxDepth + Slice + 64]uintptr
}

// The scratch space must fit.
const _ = uint(state.ScratchSize - unsafe.Sizeof(scratch{}))

func jumpSlot(pc uint64) uint64 { return pc / 2 % jumpSlots }

func inScratch(offset uintptr) x86.Operand {
	return x86.At(window, int32(state.ScratchOffset+int(offset)))
}

func inCPU(offset uintptr) x86.Operand { return x86.At(window, int32(state.CPUOffset+int(offset))) }

// The operands for fields.
var (
	atX        = inScratch(unsafe.Offsetof(scratch{}.x))
	atF        = inScratch(unsafe.Offsetof(scratch{}.f))
	atExit     = inScratch(unsafe.Offsetof(scratch{}.exit))
	atHostSP   = inScratch(unsafe.Offsetof(scratch{}.hostSP))
	atSP       = inScratch(unsafe.Offsetof(scratch{}.sp))
	atTarget   = inScratch(unsafe.Offsetof(scratch{}.target))
	atArena    = inScratch(unsafe.Offsetof(scratch{}.arena))
	atMXCSR    = inScratch(unsafe.Offsetof(scratch{}.mxcsr))
	atGoMXCSR  = inScratch(unsafe.Offsetof(scratch{}.goMXCSR))
	atBox      = inScratch(unsafe.Offsetof(scratch{}.box))
	atSign     = inScratch(unsafe.Offsetof(scratch{}.sign))
	atNaN      = inScratch(unsafe.Offsetof(scratch{}.nan))
	atOutside  = inScratch(unsafe.Offsetof(scratch{}.outsideFlats))
	atPointers = inScratch(unsafe.Offsetof(scratch{}.pointers))
	atCursors  = inScratch(unsafe.Offsetof(scratch{}.cursors))
	atCounters = inScratch(unsafe.Offsetof(scratch{}.counters))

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
	jumpsOffset = int32(state.ScratchOffset + int(unsafe.Offsetof(scratch{}.jumps)))
	plainOffset = int32(state.PlainOffset)

	dataEntryShift = 5
	frameShift     = 3
	loadTagOffset  = int32(unsafe.Offsetof(state.DataEntry{}.Load))
	storeTagOffset = int32(unsafe.Offsetof(state.DataEntry{}.Store))
	hostOffset     = int32(unsafe.Offsetof(state.DataEntry{}.Host))
	marksOffset    = int32(unsafe.Offsetof(state.DataEntry{}.Marks))

	mappingSize = int32(unsafe.Sizeof(state.Mapping{}))
	pageOffset  = int32(unsafe.Offsetof(state.Mapping{}.Page))
	rangeOffset = int32(unsafe.Offsetof(state.Mapping{}.Range))
)

// An entry's size must be what dataEntryShift says.
var _ [1 << dataEntryShift]byte = [unsafe.Sizeof(state.DataEntry{})]byte{}

// A frame's size must be what frameShift says.
var _ [1 << frameShift]byte = [unsafe.Sizeof(state.DataFrames{}[0])]byte{}

func inMemory(r isa.Reg) x86.Operand { return atR.Plus(8 * int32(r)) }

// ofFormat picks the constant for a format of 4 or 8 bytes.
func ofFormat(constants x86.Operand, size int) x86.Operand {
	return constants.Plus(int32(size / 8 * 16))
}
