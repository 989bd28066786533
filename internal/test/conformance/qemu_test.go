//go:build tools

package conformance

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

func TestAgainstQEMUUser(t *testing.T) {
	forEachProgram(t, randprog.Options{Scope: randprog.User, OnlyGC: true}, func(t *testing.T, p *randprog.Program, _ *rand.Rand) {
		compareWithQEMU(t, p, fmt.Sprintf("qemu-riscv%d", p.XLEN), p.File(t))
	})
}

func TestAgainstQEMUSystem(t *testing.T) {
	forEachProgram(t, randprog.Options{Scope: randprog.Portable, OnlyGC: true}, func(t *testing.T, p *randprog.Program, _ *rand.Rand) {
		compareWithQEMU(t, p, fmt.Sprintf("qemu-system-riscv%d", p.XLEN),
			"-machine", "virt", "-cpu", fmt.Sprintf("rv%d,h=false", p.XLEN),
			"-nodefaults", "-display", "none", "-serial", "stdio", "-bios", p.File(t))
	})
}

func compareWithQEMU(t *testing.T, p *randprog.Program, qemu string, args ...string) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	out, err := exec.CommandContext(ctx, testenv.Tool(t, qemu), args...).Output()
	require.NoError(t, err)
	require.Len(t, out, int(p.Results.Size))
	for _, engine := range engines {
		m := runConfig{engine: engine}.boot(t, p)
		assert.Equal(t, sim.Paused, m.Run(t.Context(), longest).Reason)
		got := readPhysical(t, m, p.Results.Addr, p.Results.Size)
		assert.Empty(t, diffMemory(asm.Segment{Addr: p.Results.Addr, Data: out}, got), engine)
		require.NoError(t, m.Close())
	}
}
