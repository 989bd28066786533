//go:build unix

package sandbox

import (
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNamedPipeCannotBlock(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, syscall.Mkfifo("pipe", 0o600))
	assert.ErrorIs(t, newTestSandbox(t).tryOpen("pipe", os.O_RDONLY, 0), syscall.EACCES)
}
