package amd64

// This file has the selectors of the rows that have no isa.Op of their own. A row
// needs none to be correct: without one, its block usually stays on closures, and
// otherwise native code exits for it. To make a row fast, add its mnemonic and its
// selector here.
//
// The planner does not rewrite such an instruction, so its operands are as decoded
// and hold whole values. The selector must write all of Rd: a word result needs
// commitExtended, and a single needs NaN boxing. Any source may be Rd, or x0.
//
// Unlike those of F and D, a floating-point row here gets no guard for its operands.
// So its selector must test the NaN boxing of each single that it reads, as with
// guardBoxed(r, slowPath()). If it rounds, it must call requireRounding.

import (
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// genericSelectors is indexed by mnemonic.
var genericSelectors = map[string]selector{
	"czero.eqz": zeroIf(x86.Equal),
	"czero.nez": zeroIf(x86.NotEqual),
}

// zeroIf returns the selector that sets Rd to 0 if the comparison of Rs2 with 0
// meets cond, and otherwise to Rs1.
func zeroIf(cond x86.Cond) selector {
	return func(c *compiler, in *region.Inst) {
		c.MovImm(rax, 0)
		c.compareImm(c.xsize, in.Rs2, 0)
		c.Cmov(cond.Not(), c.xsize, rax, c.at(in.Rs1))
		c.commit(in.Rd, rax)
	}
}
