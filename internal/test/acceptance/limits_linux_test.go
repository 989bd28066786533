package acceptance

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// capped returns a command line that runs rvsim in mib MiB of address space.
func capped(t *testing.T, mib int, words ...string) []string {
	return append([]string{"sh", "-c", fmt.Sprintf(`ulimit -v %d && exec "$@"`, mib<<10), "sh", testenv.Binary(t)}, words...)
}

func TestProgramsRunInACappedAddressSpace(t *testing.T) {
	s := newShell(t)
	for _, engine := range engines {
		for _, name := range []string{"sort.rv32.elf", "double.rv64.elf", "rewrite.rv64.elf", "paged-short.rv32.elf"} {
			s.run(capped(t, 3<<10, "run", "--werror", "--engine", engine.String(), testenv.Testdata(t, name), "1")...)
		}
	}
	s.run(capped(t, 3<<10, "--board", "virt", "--kernel", testenv.Testdata(t, "board", "scheduler.rv64.elf"))...)
	s.run(capped(t, 3<<10, "test", testenv.Root(t)+"/examples/ci/suite.yaml")...)

	// At some limit in this range the flat window just fits, and would leave nothing for Go's heap.
	for mib := 4 << 10; mib < 6<<10; mib += 32 {
		s.run(capped(t, mib, "run", "--werror", "--engine", "native", testenv.Testdata(t, "hello.rv64.elf"))...)
	}
}

func TestOutgrowingTheHostIsAnError(t *testing.T) {
	fillsMemory := asm.Must(t, 64, `li a0, 1 << 32; li a1, 4096; 1: sb a1, 0(a0); add a0, a0, a1; j 1b`).File(t)
	status, output := newShell(t).try(capped(t, 2<<10, "run", fillsMemory)...)
	assert.Equal(t, 1, status)
	assert.Regexp(t, `^Error .* the limit on guest memory that the host allows.* ulimit -v\n$`, output)
}

func TestHugeInputsAreRefused(t *testing.T) {
	s := newShell(t)
	for name, size := range map[string]int64{"large": 2 << 30, "larger": 3 << 30} {
		path := filepath.Join(s.dir, name)
		require.NoError(t, os.WriteFile(path, nil, 0o644))
		require.NoError(t, os.Truncate(path, size))
	}
	for command, want := range map[string]string{
		"run /dev/zero":                   "a pipe or a device",
		"--controlfile /dev/zero":         "4 MiB at most",
		"--board virt --kernel /dev/zero": "limit of 256 MiB",
		"--board virt --kernel large":     "so much memory",
		"--board virt --kernel larger":    "larger than 2 GiB",
		"report /dev/zero":                "limit of 256 MiB",
	} {
		status, output := s.try(capped(t, 3<<10, strings.Fields(command)...)...)
		assert.Equal(t, 1, status, command)
		assert.Regexp(t, `^Error .*`+want+`.*\n$`, output, command)
	}
}
