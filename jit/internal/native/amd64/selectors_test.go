package amd64

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
)

// A misspelt name would cost only speed, so no comparison of results would notice it.
func TestEachGenericSelectorNamesAGenericRow(t *testing.T) {
	generic := map[string]bool{}
	for e := range ext.All() {
		for _, row := range e.Insts {
			if row.Op == isa.GenericInt || row.Op == isa.GenericFloat {
				generic[row.Name] = true
			}
		}
	}
	for name := range genericSelectors {
		assert.True(t, generic[name], "%s is no row with an Int or Float meaning and without an Op", name)
	}
}

func TestEachBranchHasACondition(t *testing.T) {
	const missing = x86.Cond(0)
	for op := range isa.NumOps {
		assert.Equal(t, op.IsBranch(), branchConditions[op] != missing, "operation %d", op)
	}
}
