package semihost

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// FuzzRequests makes one request with any number, arguments and memory, on each
// interface. The guest fails the test on an access that wraps around.
func FuzzRequests(f *testing.F) {
	// The fuzzed bytes lie at this address.
	const data = 0x100
	f.Add(true, uint16(sysOpen), uint64(data), uint64(0x601), uint64(0o600), uint64(0), "new")
	f.Add(false, uint16(sysUnlink), uint64(data), uint64(20), uint64(0), uint64(0), "..")
	f.Add(true, uint16(sysWrite), uint64(3), uint64(1<<64-2), uint64(8), uint64(0), "")
	f.Add(false, uint16(0x0f), uint64(data), uint64(1), uint64(data+1), uint64(3), "fsub")
	f.Add(false, uint16(sysPread), uint64(3), uint64(data), uint64(1<<31), uint64(1<<63-1), "")
	f.Fuzz(func(t *testing.T, rv64 bool, number uint16, w, x, y, z uint64, content string) {
		// Paths are left to the sandbox's FuzzPaths.
		content = strings.NewReplacer("/", "", `\`, "").Replace(content)
		top := testenv.EnterSiblings(t)
		g := newGuest(t, map[bool]int{false: 32, true: 64}[rv64],
			Config{Stdin: strings.NewReader("input"), Stdout: io.Discard, Stderr: io.Discard}, append(newlibSymbols, "tohost")...)
		require.NoError(t, g.WriteMemory(data, []byte(content[:min(len(content), 0x800)])))
		g.ecall(sysOpen, "f", 2, 0)

		if systemCall(uint64(number)) != nil {
			g.ecall(uint64(number), w, x, y, z)
		}
		g.standard(int(number), w, x, y, z)
		g.ebreak(int(number), w)
		g.htifCall(int(number), w, x, y, z)
		g.store(0, 8, w)
		if name := newlibSymbols[int(number)%len(newlibSymbols)]; g.hooks[g.symbols[name]] != nil {
			g.call(name, w, x, y)
		}
		testenv.RequireSiblingsIntact(t, top)
	})
}
