// Package native turns planned regions into x86-64 code, and runs it.
package native

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/rvsim-project/rvsim/internal/host/hostmem"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// HasBackEnd reports whether there is code generation for the host's architecture.
const HasBackEnd = runtime.GOARCH == "amd64"

// Runtime owns the generated code of one hart.
type Runtime struct {
	cpu      *state.CPU
	scratch  *scratch
	xlen     int
	arena    *arena
	stubs    stubs
	compiler compiler

	codes   []*Code // by number
	numbers []int   // that are free
	miss    Exit
	valid   validity
	broken  error
}

// validity is what the cursors assume, and the code behind a return address.
type validity struct {
	epoch uint64
	mode  state.Mode
	fetch *state.FetchTLB
	data  *state.DataTLB
}

var noCursors = func() (none [2 * isa.F0]cursor) {
	for i := range none {
		none[i].host = math.MinInt64
	}
	return none
}()

// New maps executable memory, or says why the host cannot run generated code.
func New(layout *state.Layout, xlen int) (*Runtime, error) {
	switch {
	case !HasBackEnd:
		return nil, errors.New("there is no native tier for " + runtime.GOARCH)
	case !cpu.X86.HasAVX || !cpu.X86.HasBMI2 || !cpu.X86.HasFMA:
		return nil, errors.New("this processor lacks AVX, BMI2 or FMA")
	case layout.Scratch == nil:
		return nil, errors.New("the host refused to reserve memory")
	}
	arena, err := newArena()
	if err != nil {
		return nil, fmt.Errorf("the host refused memory for code: %w", err)
	}
	rt := &Runtime{
		cpu: layout.CPU, scratch: (*scratch)(unsafe.Pointer(&layout.Scratch[0])), xlen: xlen, arena: arena,
		codes: []*Code{nil}, miss: Exit{Reason: LookupMissed, regs: Convention, indirect: true},
	}
	rt.compiler.cpu = rt.cpu
	rt.stubs = emitStubs(&rt.compiler.Assembler)
	shared := rt.compiler.Finish()
	arena.reserved = sizeClass(len(shared))
	arena.top = arena.reserved
	if err := arena.write(0, shared); err != nil {
		return nil, errors.Join(fmt.Errorf("the host refused executable memory: %w", err), rt.Close())
	}
	rt.initScratch()
	return rt, nil
}

func (rt *Runtime) initScratch() {
	s := rt.scratch
	s.arena, s.goMXCSR, s.box[0] = rt.arena.addressOf(0), defaultMXCSR, state.Box
	s.sign[0][0], s.nan[0][0] = softfloat.F32.SignBit(), softfloat.F32.NaN()|state.Box
	s.sign[1][0], s.nan[1][0] = softfloat.F64.SignBit(), softfloat.F64.NaN()
	for mask := range s.outsideFlats {
		s.outsideFlats[mask] = 0xffffffff<<32 | uint64(mask)
	}
	s.stack[len(s.stack)-1] = rt.arena.addressOf(rt.stubs.bottom)
}

// Close frees all code.
func (rt *Runtime) Close() error { return hostmem.Unmap(rt.arena.memory) }

// Err returns the failure, if any, since which no code may be entered.
func (rt *Runtime) Err() error { return rt.broken }

// Enter runs from the start of c, which is for the PC. At most left
// instructions run, and that must be at least region.MaxPath.
func (rt *Runtime) Enter(c *Code, left uint64) *Exit {
	rt.scratch.jumps[jumpSlot(c.PC)] = uint32(c.offset + c.lookedUp)
	return rt.run(c.offset+c.unchecked, Convention, 0, left)
}

// Resume goes on after the last exit. Nothing that the code assumes may have
// changed, and after BudgetSpent, left must again be at least region.MaxPath.
func (rt *Runtime) Resume(x *Exit, left uint64) *Exit {
	arrears := int(x.arrears)
	if x.Reason == SlowPath {
		arrears++
	}
	return rt.run(x.Code.offset+int(x.resume), x.regs, arrears, left)
}

// Retry is like Resume, but tries the same load or store again.
func (rt *Runtime) Retry(x *Exit, left uint64) *Exit {
	return rt.run(x.Code.offset+int(x.retry), x.regs, int(x.arrears), left)
}

func (rt *Runtime) run(offset int, regs *region.Assignment, arrears int, left uint64) *Exit {
	c, s := rt.cpu, rt.scratch
	bottom := uintptr(unsafe.Pointer(&s.stack[len(s.stack)-1]))
	if now := (validity{c.Epoch, c.Mode, c.Fetch, c.Data}); now != rt.valid || bottom-s.sp > 8*maxDepth {
		rt.valid, s.sp, s.cursors = now, bottom, noCursors
	}
	given := min(left, Slice) - region.MaxPath
	s.x[budget], s.target = given+uint64(arrears), s.arena+uintptr(offset)
	rt.loadHomes(regs)

	enter(uintptr(unsafe.Pointer(c))+uintptr(-state.CPUOffset), s.arena+uintptr(rt.stubs.enter))

	x := &rt.miss
	if s.exit != missID {
		x = &rt.codes[s.exit>>exitBits].exits[s.exit%(1<<exitBits)]
	}
	rt.storeHomes(x.regs)
	for r := range x.unextended.All() {
		c.R[r] = uint64(int32(c.R[r]))
	}
	c.Executed += given - s.x[budget] + uint64(x.arrears)
	if c.PC = x.pc; x.indirect {
		c.PC = s.x[value] &^ 1
	}
	return x
}

func (rt *Runtime) loadHomes(regs *region.Assignment) {
	c, s, mask := rt.cpu, rt.scratch, ^uint64(0)>>(64-rt.xlen)
	for home, r := range regs.Held[:integerHomes] {
		s.x[homes[home]%16] = c.R[r] & mask
	}
	if c.Mode&state.FloatReady != 0 {
		for home, r := range regs.Held[integerHomes:] {
			s.f[homes[integerHomes+home]%16] = c.R[r]
		}
		s.mxcsr = mxcsrFor(softfloat.Rounding(c.Frm))
	}
}

func (rt *Runtime) storeHomes(regs *region.Assignment) {
	c, s := rt.cpu, rt.scratch
	for home, r := range regs.Held[:integerHomes] {
		c.R[r] = s.x[homes[home]%16]
	}
	if rt.xlen == 32 {
		for r, v := range c.R[:32] {
			c.R[r] = uint64(int32(v))
		}
	}
	if c.Mode&state.FloatReady != 0 {
		for home, r := range regs.Held[integerHomes:] {
			c.R[r] = s.f[homes[integerHomes+home]%16]
		}
		c.Fflags |= uint8(flagsOf(s.mxcsr))
	}
}
