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

// plan plans uncompressed source from its start, without a profile.
func plan(t *testing.T, xlen int, source string) *Region {
	text, blocks := asm.Must(t, xlen, source).Segments[0], map[uint64]*code.Block{}
	find := func(pc uint64) *code.Block {
		if blocks[pc] != nil || pc >= text.End() {
			return blocks[pc]
		}
		b := &code.Block{PC: pc, End: pc, Mode: state.FlatFetch}
		for ; b.Ending == code.Falls && len(b.Insts) < code.MaxInsts; b.End += 4 {
			in := decode.Decode(binary.LittleEndian.Uint32(text.Data[b.End-text.Addr:]), xlen)
			switch b.Insts, b.Target = append(b.Insts, in), b.End+uint64(in.Imm); {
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
	return new(Planner).Plan(find(text.Addr), find, Assumptions{XLEN: xlen, Flat: true, Convention: NewAssignment(sp, a0, a1, a2, a3)})
}

// kept returns the region's instructions that still cost something, and match.
func kept(r *Region, match func(*Op) bool) (ops []Op) {
	for _, n := range r.Nodes {
		for i := range n.Ops {
			if op := &n.Ops[i]; op.Form != Dropped && !op.Op.IsControl() && match(op) {
				ops = append(ops, *op)
			}
		}
	}
	return ops
}

func all(*Op) bool        { return true }
func guarded(op *Op) bool { return !op.Guard.IsZero() }

func TestConstantsFoldAndTheirPartsGo(t *testing.T) {
	ops := kept(plan(t, 64, "lui a0, 0x12345; addi a0, a0, 0x678; lui a1, 1; lw a1, 8(a1); ret"), all)
	require.Len(t, ops, 2)
	assert.Equal(t, []any{Constant, uint64(0x12345678)}, []any{ops[0].Form, ops[0].Value})
	assert.Equal(t, []any{Absolute, uint64(0x1008)}, []any{ops[1].Path, ops[1].Value})
}

func TestOneGuardServesAFrame(t *testing.T) {
	ops := kept(plan(t, 32, "addi sp, sp, -32; sw ra, 28(sp); addi s0, sp, 16; sw a0, -8(s0); lb a1, 9(sp); ret"), guarded)
	require.Len(t, ops, 1)
	assert.Equal(t, Guard{Reg: sp, Alignment: Alignment{Mask: 3}, Plain: Span{8, 32}, Granules: 2}, ops[0].Guard)
}

func TestALoadedBaseIsGuardedAgain(t *testing.T) {
	assert.Len(t, kept(plan(t, 64, "ld a0, 0(a0); ld a0, 0(a0); ld a1, 0(a0); ld a2, 8(a0); ret"), guarded), 3)
}

func TestAnInvariantGuardMovesInFrontOfItsLoop(t *testing.T) {
	r := plan(t, 64, "1: lw a1, 4(a0); add a1, a1, a2; sw a1, 4(a0); addi a2, a2, -1; bnez a2, 1b; ret")
	assert.Empty(t, kept(r, guarded))
	require.Len(t, r.Entry.Guards, 1)
	assert.Equal(t, Span{4, 8}, r.Entry.Guards[0].Plain)
}

func TestLapsShareAGuardAndATestOfTheBudget(t *testing.T) {
	r := plan(t, 64, "1: sw zero, 0(a0); addi a0, a0, 4; bne a0, a1, 1b; ret")
	assert.Len(t, kept(r, func(op *Op) bool { return op.Op == isa.Store }), maxLaps)
	assert.Len(t, kept(r, guarded), 1)
	assert.Len(t, slices.DeleteFunc(r.Nodes, func(n *Node) bool { return !n.Polls }), 1)
}

func TestASmallCalleeIsInlined(t *testing.T) {
	var flows []Flow
	for _, n := range plan(t, 64, "jal f; jal f; jr a2; f: addi a0, a0, 1; ret").Nodes {
		flows = append(flows, n.Flow)
	}
	assert.Equal(t, []Flow{Goes, Goes, Goes, Goes, Jumps}, flows)
}

func TestAShortBranchBecomesArithmetic(t *testing.T) {
	n := plan(t, 64, "bge a0, a1, 1f; mv a0, a1; 1: ret").Nodes[0]
	assert.Equal(t, Goes, n.Flow)
	assert.Len(t, n.last().Skips, 1)
}

func TestIdioms(t *testing.T) {
	for source, want := range map[string]Op{
		"slli a0, a0, 32; srli a0, a0, 30":                           {Idiom: Extension, Bytes: 4, Count: 2},
		"slliw a0, a1, 16; sraiw a0, a0, 16":                         {Idiom: Extension, Bytes: 2},
		"slli a0, a0, 3; add a0, a1, a0":                             {Idiom: ScaledAdd, Count: 3},
		"slliw a1, a0, 7; srliw a0, a0, 25; or a0, a0, a1; li a1, 0": {Idiom: Rotation, Count: 25},
	} {
		ops := kept(plan(t, 64, source+"; ret"), func(op *Op) bool { return op.Form == AsIs })
		require.Len(t, ops, 1, source)
		assert.Equal(t, want, Op{Idiom: ops[0].Idiom, Bytes: ops[0].Bytes, Count: ops[0].Count}, source)
	}
}

func TestOnlyTheLastWordOfAChainIsExtended(t *testing.T) {
	ops := kept(plan(t, 64, "addw a0, a0, a1; lw a2, 0(a3); xor a0, a0, a2; mulw a0, a0, a0; ret"), all)
	require.Len(t, ops, 4)
	assert.Equal(t, []bool{true, true, false}, []bool{ops[0].Narrow, ops[2].Narrow, ops[3].Narrow})
	assert.Equal(t, setOf(a0), ops[1].Unextended, "the load's exit makes up for it")
}

func TestALoopGetsItsOwnRegisters(t *testing.T) {
	r := plan(t, 64, "1: addi t6, t6, -1; bnez t6, 1b; ret")
	_, homed := r.Nodes[0].Regs.Home(t6)
	assert.True(t, homed)
	assert.Equal(t, setOf(t6), r.Entry.Transfer.Load)
}

func TestNoPathRunsFarWithoutATestOfTheBudget(t *testing.T) {
	source := ""
	for range 3 * MaxPath {
		source += "add a0, a0, a1\n"
	}
	untested := 0
	for _, n := range plan(t, 64, source+"ret").Nodes {
		if n.Polls {
			untested = 0
		}
		untested += len(n.Ops)
		assert.LessOrEqual(t, untested, MaxPath)
	}
}
