package main

import (
	"bytes"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
)

func TestGeneratedFormsAreCurrent(t *testing.T) {
	want, err := generate("..")
	require.NoError(t, err)
	got, err := os.ReadFile("../forms_gen.go")
	require.NoError(t, err)
	require.True(t, bytes.Equal(want, got), "run go generate ./jit/...")
}

// A template is chosen by operation and width, but takes its function from only one row.
func TestEachRowGetsATemplateWithItsOwnMeaning(t *testing.T) {
	templates, rows := allTemplates(), 0
	for in := range instructions {
		rows++
		row, got := ext.RowOf(&in), templates[templates.indexFor(&in)]
		switch op := in.Op; {
		case op == isa.GenericInt:
			assert.Equal(t, "GenericInt", got.name, row.Name)
		case op.IsInteger() && row.Int != nil:
			assert.Equal(t, functionName(ext.Integer(&in)), got.name, row.Name)
		case op.IsBranch() && op != got.negatedBranch:
			assert.Equal(t, functionName(ext.Condition(&in)), got.name, row.Name)
		case op.IsInteger(), op.IsControl(), op.IsAccess(), op.IsFloat():
			assert.NotEqual(t, "Interpret", got.name, row.Name)
		default:
			assert.Equal(t, "Interpret", got.name, row.Name)
		}
	}
	require.NotZero(t, rows)
}
