package board_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// These addresses come from the memory map of QEMU's virt machine.
const (
	power    = 0x10_0000
	msip     = 0x200_0000
	mtimecmp = 0x200_4000
	mtime    = 0x200_bff8
	plic     = 0xc00_0000
	uart     = 0x1000_0000
	ram      = 0x8000_0000
)

const (
	a0, a1, a2 = 10, 11, 12
	powerOff   = "; li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0);"
)

var engines = []sim.Engine{sim.Closure, sim.Auto, sim.Native}

// A rig is a machine on a board, whose devices a test reaches with guest loads and stores.
type rig struct {
	*sim.Machine
	t   *testing.T
	out strings.Builder
}

func newRig(t *testing.T, config sim.Config) *rig {
	t.Helper()
	r := &rig{t: t}
	if config.Board == nil {
		config.Board = &sim.VirtBoard{}
	}
	if config.Stdout == nil {
		config.Stdout = &r.out
	}
	var err error
	r.Machine, err = sim.New(config)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, r.Close()) })
	return r
}

// boot builds a board whose kernel is the given source.
func boot(t *testing.T, xlen int, config sim.Config, source string) *rig {
	t.Helper()
	config.Board = &sim.VirtBoard{Kernel: asm.Must(t, xlen, source).File(t)}
	return newRig(t, config)
}

func eachMachine(t *testing.T, test func(t *testing.T, xlen int, config sim.Config)) {
	for _, xlen := range []int{32, 64} {
		for _, engine := range engines {
			t.Run(fmt.Sprint("rv", xlen, "/", engine), func(t *testing.T) { test(t, xlen, sim.Config{Engine: engine}) })
		}
	}
}

func (r *rig) run() sim.Stop { return r.Run(r.t.Context(), 500_000_000) }

func (r *rig) requireExit(code int) {
	r.t.Helper()
	require.Equal(r.t, sim.Stop{Reason: sim.Exited, ExitCode: code}, r.run(), r.out.String())
}

// execute steps one instruction, and returns its exception if it has one.
func (r *rig) execute(instruction string, address, v uint64) *hart.Trap {
	r.t.Helper()
	require.NoError(r.t, asm.Must(r.t, r.XLEN(), instruction).Load(r))
	r.SetX(a0, address)
	r.SetX(a1, v)
	step, _ := r.Step()
	require.NotNil(r.t, step)
	return step.Exception
}

func (r *rig) load(op string, address uint64) uint64 {
	r.t.Helper()
	require.Nil(r.t, r.execute(op+" a1, 0(a0)", address, 0))
	return r.X(a1)
}

func (r *rig) store(op string, address, v uint64) {
	r.t.Helper()
	require.Nil(r.t, r.execute(op+" a1, 0(a0)", address, v))
}

func (r *rig) csr(n csr.Number) uint64 {
	r.t.Helper()
	v, ok := r.CSR(n)
	require.True(r.t, ok)
	return v
}

func (r *rig) bytes(address uint64, n int) []byte {
	r.t.Helper()
	p := make([]byte, n)
	require.NoError(r.t, r.ReadPhysical(address, p))
	return p
}

func file(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "image.bin")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}
