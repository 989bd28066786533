package acceptance

import (
	"io"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/attach/profile"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

// FuzzProgram loads a damaged file, with or without a board. It runs the program with
// host calls and signatures, and profiles it from its debug information.
func FuzzProgram(f *testing.F) {
	for i, name := range []string{"hello.rv32.elf", "hello.rv64.elf", "exit.rv32.elf", "paged-short.rv64.elf"} {
		data, err := os.ReadFile(testenv.Testdata(f, name))
		require.NoError(f, err)
		f.Add(data, uint8(i*5))
	}
	f.Fuzz(func(t *testing.T, data []byte, choices uint8) {
		const path, limit = "guest.elf", 3000
		t.Chdir(t.TempDir()) // The guest can reach only the working directory.
		require.NoError(t, os.WriteFile(path, data, 0o644))
		file, err := elfload.Open(path)
		if err != nil {
			return
		}
		chosen := func(bit int) bool { return choices>>bit&1 != 0 }
		config := sim.Config{
			VariantFor: file, RunDefaults: !chosen(0), SignatureDump: chosen(1), CustomControl: chosen(1),
			Args: []string{"1"}, MemoryLimit: 16 << 20, Engine: sim.Closure,
		}
		if chosen(2) {
			config.Engine = sim.Native
		}
		if chosen(3) {
			config.Board = &sim.VirtBoard{Kernel: path}
		}
		m, err := sim.New(config)
		if err != nil {
			return
		}
		defer m.Close()
		if config.Board == nil && m.Load(path) != nil {
			return
		}
		counted := m.CountExecutions()
		m.Run(t.Context(), limit)
		require.LessOrEqual(t, m.Instructions(), uint64(limit))

		program, _ := profile.NewProgram(path, file) // The program is usable even after an error.
		counts, programs := counted(), []*profile.Program{program}
		require.NoError(t, profile.WritePprof(io.Discard, counts, programs))
		require.NoError(t, profile.ByLine(counts, programs).WriteLcov(io.Discard))
	})
}
