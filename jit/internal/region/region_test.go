package region

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// These tests show that each pass does its work. Package conformance shows that
// it changes no result.

const sp, a0, a1, a2, a3, t6 isa.Reg = 2, 10, 11, 12, 13, 31

// testTarget has five host registers, and a selector for everything but mulh.
type testTarget struct{}

var testConvention = NewAssignment(sp, a0, a1, a2, a3)

func (testTarget) Convention() *Assignment     { return testConvention }
func (testTarget) CanSelect(in *isa.Inst) bool { return in.Op != isa.Mulh }

// plan plans uncompressed source from its start, without a profile.
func plan(t *testing.T, xlen int, source string) *Region {
	return planEdited(t, xlen, source, func(*isa.Inst) {})
}

// planEdited is like plan, but lets edit change each decoded instruction.
func planEdited(t *testing.T, xlen int, source string, edit func(*isa.Inst)) *Region {
	text, blocks := asm.Must(t, xlen, source).Segments[0], map[uint64]*code.Block{}
	find := func(pc uint64) *code.Block {
		if blocks[pc] != nil || pc >= text.End() {
			return blocks[pc]
		}
		b := &code.Block{PC: pc, End: pc, Mode: state.FlatFetch}
		for ; b.Ending == code.Falls && len(b.Insts) < code.MaxInsts; b.End += 4 {
			in := decode.Decode(binary.LittleEndian.Uint32(text.Data[b.End-text.Addr:]), xlen)
			edit(&in)
			b.Insts, b.Target = append(b.Insts, in), b.End+uint64(in.Imm)
			switch {
			case in.Op.IsBranch():
				b.Ending = code.Branches
			case in.Op == isa.Jal:
				b.Ending = code.Jumps
			case in.Op == isa.Jalr:
				b.Ending = code.Indirect
			}
		}
		blocks[pc] = b
		return b
	}
	return new(Planner).Plan(find(text.Addr), find, Assumptions{XLEN: xlen, Flat: true, Target: testTarget{}})
}

// kept returns the matching instructions, apart from jumps, branches and dropped ones.
func kept(r *Region, match func(*Inst) bool) (insts []Inst) {
	for _, n := range r.Nodes {
		for i := range n.Insts {
			if in := &n.Insts[i]; in.Kind != Dropped && !in.Op.IsControl() && match(in) {
				insts = append(insts, *in)
			}
		}
	}
	return insts
}

func all(*Inst) bool        { return true }
func guarded(in *Inst) bool { return !in.Guard.IsZero() }

func TestConstantsFoldAndTheirDeadPartsAreDropped(t *testing.T) {
	insts := kept(plan(t, 64, "lui a0, 0x12345; addi a0, a0, 0x678; lui a1, 1; lw a1, 8(a1); ret"), all)
	require.Len(t, insts, 2)
	assert.Equal(t, []any{Constant, uint64(0x12345678)}, []any{insts[0].Kind, insts[0].Value})
	assert.Equal(t, []any{AbsolutePath, uint64(0x1008)}, []any{insts[1].Path, insts[1].Value})
}

func TestOneGuardServesAStackFrame(t *testing.T) {
	insts := kept(plan(t, 32, "addi sp, sp, -32; sw ra, 28(sp); addi s0, sp, 16; sw a0, -8(s0); lb a1, 9(sp); ret"), guarded)
	require.Len(t, insts, 1)
	assert.Equal(t, Guard{Reg: sp, Alignment: Alignment{Mask: 3}, Writable: Span{8, 32}, Granules: 2}, insts[0].Guard)
}

func TestALoadedBaseIsGuardedAgain(t *testing.T) {
	assert.Len(t, kept(plan(t, 64, "ld a0, 0(a0); ld a0, 0(a0); ld a1, 0(a0); ld a2, 8(a0); ret"), guarded), 3)
}

func TestAnInvariantGuardMovesInFrontOfItsLoop(t *testing.T) {
	r := plan(t, 64, "1: lw a1, 4(a0); add a1, a1, a2; sw a1, 4(a0); addi a2, a2, -1; bnez a2, 1b; ret")
	assert.Empty(t, kept(r, guarded))
	require.Len(t, r.Entry.Guards, 1)
	assert.Equal(t, Span{4, 8}, r.Entry.Guards[0].Writable)
}

func TestUnrolledCopiesShareAGuardAndAPoll(t *testing.T) {
	r := plan(t, 64, "1: sw zero, 0(a0); addi a0, a0, 4; bne a0, a1, 1b; ret")
	assert.Len(t, kept(r, func(in *Inst) bool { return in.Op == isa.Store }), maxUnrollFactor)
	assert.Len(t, kept(r, guarded), 1)
	assert.Len(t, slices.DeleteFunc(r.Nodes, func(n *Node) bool { return !n.Polls }), 1)
}

func TestASmallCalleeIsInlined(t *testing.T) {
	var flows []Flow
	for _, n := range plan(t, 64, "jal f; jal f; jr a2; f: addi a0, a0, 1; ret").Nodes {
		flows = append(flows, n.Flow)
	}
	assert.Equal(t, []Flow{Continues, Continues, Continues, Continues, JumpsIndirect}, flows)
}

func TestAShortBranchIsIfConverted(t *testing.T) {
	n := plan(t, 64, "bge a0, a1, 1f; mv a0, a1; 1: ret").Nodes[0]
	assert.Equal(t, Continues, n.Flow)
	assert.Len(t, n.last().Predicated, 1)
}

func TestIdioms(t *testing.T) {
	for source, want := range map[string]Inst{
		"slli a0, a0, 32; srli a0, a0, 30":                           {Idiom: Extension, Bytes: 4, Count: 2},
		"slliw a0, a1, 16; sraiw a0, a0, 16":                         {Idiom: Extension, Bytes: 2},
		"slli a0, a0, 3; add a0, a1, a0":                             {Idiom: ScaledAdd, Count: 3},
		"slliw a1, a0, 7; srliw a0, a0, 25; or a0, a0, a1; li a1, 0": {Idiom: Rotation, Count: 25},
	} {
		insts := kept(plan(t, 64, source+"; ret"), func(in *Inst) bool { return in.Kind == Selected })
		require.Len(t, insts, 1, source)
		assert.Equal(t, want, Inst{Idiom: insts[0].Idiom, Bytes: insts[0].Bytes, Count: insts[0].Count}, source)
	}
}

func TestOnlyTheLastWordOfAChainIsExtended(t *testing.T) {
	insts := kept(plan(t, 64, "addw a0, a0, a1; lw a2, 0(a3); xor a0, a0, a2; mulw a0, a0, a0; ret"), all)
	require.Len(t, insts, 4)
	assert.Equal(t, []bool{true, true, false}, []bool{insts[0].Narrow, insts[2].Narrow, insts[3].Narrow})
	assert.Equal(t, setOf(a0), insts[1].Unextended, "the load's exit must extend a0")
}

func TestALoopGetsItsOwnRegisters(t *testing.T) {
	r := plan(t, 64, "1: addi t6, t6, -1; bnez t6, 1b; ret")
	_, assigned := r.Nodes[0].Regs.HostReg(t6)
	assert.True(t, assigned)
	assert.Equal(t, setOf(t6), r.Entry.Transfer.Load)
}

func TestNoPathRunsFarWithoutAPoll(t *testing.T) {
	source := ""
	for range 3 * MaxPath {
		source += "add a0, a0, a1\n"
	}
	sincePoll := 0
	for _, n := range plan(t, 64, source+"ret").Nodes {
		if n.Polls {
			sincePoll = 0
		}
		sincePoll += len(n.Insts)
		assert.LessOrEqual(t, sincePoll, MaxPath)
	}
}

func TestAnInstructionWithoutASelectorStaysInItsNode(t *testing.T) {
	r := plan(t, 64, "li a1, 7; addw a2, a2, a3; mulh a0, a0, a1; addw a2, a2, a1; addw a0, a0, a0; ret")
	require.Len(t, r.Nodes, 1)
	insts := r.Nodes[0].Insts
	assert.Equal(t, Unselected, insts[2].Kind)
	assert.Equal(t, Constant, insts[0].Kind, "the hart reads a1")
	assert.Equal(t, setOf(a2), insts[2].Unextended, "the exit must extend a2")
	assert.EqualValues(t, 7, insts[3].Imm, "a1 is still known")
}

// planGeneric plans source as if each mul, xor and slt were a row without an Op.
func planGeneric(t *testing.T, source string) *Region {
	return planEdited(t, 64, source+"; ret", func(in *isa.Inst) {
		if in.Op == isa.Mul || in.Op == isa.Xor || in.Op == isa.Slt {
			in.Op = isa.GenericInt
		}
	})
}

func isGeneric(in *Inst) bool { return in.Op == isa.GenericInt }

func TestAGenericInstructionIsNotRewritten(t *testing.T) {
	for _, source := range []string{
		"li a1, 3; xor a0, a0, a1",
		"li a1, 3; xor a0, a1, a0",
		"xori a0, a0, 5",
		"addw a0, a0, a1; mulw a0, a0, a0; addw a0, a0, a1",
		"lw a0, 0(a2); lw a1, 4(a2); slt a0, a0, a1; addw a0, a0, a1",
		"slli a1, a0, 7; srli a2, a0, 57; xor a0, a1, a2",
		"bge a0, a1, 1f; xor a0, a0, a1; 1: nop",
	} {
		seen := 0
		for _, n := range planGeneric(t, source).Nodes {
			for i, in := range n.Insts {
				assert.Empty(t, in.Predicated, source)
				if isGeneric(&in) {
					seen++
					assert.Equal(t, Inst{Inst: n.Block.Insts[i]}, in, source)
				}
			}
		}
		assert.Equal(t, 1, seen, source)
	}
}

func TestAGenericResultIsNotTakenForAWord(t *testing.T) {
	insts := kept(planGeneric(t, "mulw a0, a0, a1; sext.w a0, a0"), all)
	require.Len(t, insts, 2)
	assert.EqualValues(t, 4, insts[1].Width, "the extension has become a move")
}

func TestAGenericInstructionOfConstantsFolds(t *testing.T) {
	insts := kept(planGeneric(t, "li a0, 6; xori a0, a0, 5"), isGeneric)
	require.Len(t, insts, 1)
	assert.Equal(t, []any{Constant, uint64(3)}, []any{insts[0].Kind, insts[0].Value})
}

func TestAGenericFloatInstructionSaysNothingAboutBoxing(t *testing.T) {
	r := planEdited(t, 64, "fmul.s fa0, fa1, fa2; fadd.s fa3, fa0, fa1; ret", func(in *isa.Inst) {
		if in.Op == isa.FMul {
			in.Op = isa.GenericFloat
		}
	})
	insts := r.Nodes[0].Insts
	assert.Zero(t, insts[0].CheckBoxing)
	assert.Equal(t, setOf(isa.F0+a0)|setOf(isa.F0+a1), insts[1].CheckBoxing)
}
