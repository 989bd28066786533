package main

import (
	"bytes"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGeneratedFormsAreCurrent(t *testing.T) {
	want, err := generate("..")
	require.NoError(t, err)
	got, err := os.ReadFile("../forms_gen.go")
	require.NoError(t, err)
	require.True(t, bytes.Equal(want, got), "run go generate ./jit/...")
}
