//go:build unix

package semihost

import (
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNamedPipeCannotBlock(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, syscall.Mkfifo("pipe", 0o600))
	assert.Equal(t, -13, newGuest(t, 64, Config{}).ecall(sysOpen, "pipe", 0, 0))
}
