package main

import (
	"net"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/gdb"
	"github.com/rvsim-project/rvsim/internal/gdb/gdbtest"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func debugged(t *testing.T, args ...string) (*gdbtest.Process, *gdbtest.Client) {
	p := gdbtest.Start(t, nil, append([]string{testenv.Binary(t)}, args...)...)
	return p, gdbtest.Dial(t, p.Address())
}

func TestPortWaitsForADebuggerInBothForms(t *testing.T) {
	elf, log := guest(t, exitWith("5")), filepath.Join(t.TempDir(), "log")
	for _, args := range [][]string{
		{"--quiet", "--port", "riscvOVPsim=0", "--gdblog", log, "--program", elf},
		{"run", "--gdbegui", "--werror", "--gdblog", log, elf},
	} {
		p, c := debugged(t, args...)
		assert.Equal(t, "0\n", c.Monitor("icount"))
		c.Monitor("trace on")
		c.Ask("s")
		c.Monitor("trace off")
		assert.Equal(t, "W05", c.Ask("c"))
		c.Close()
		status, output := p.Finish()
		assert.Equal(t, 5, status)
		assert.Contains(t, output, "addi    a0,zero,5")
		assert.NotContains(t, output, "ecall")
		assert.Contains(t, testenv.ReadFile(t, log), "-> $W05#bc\n")
	}
}

func TestNoWaitAndNoSimulationDoNotWait(t *testing.T) {
	elf := guest(t, exitWith("5"))
	r := rvsim(t, "run", "--gdbegui", "--nowait", elf)
	assert.Equal(t, 5, r.status)
	assert.Regexp(t, `proprietary plug-in.*\n.*Listening for GDB on port \d+`, r.stderr)
	assert.Equal(t, result{}, rvsim(t, "run", "--port", "0", "--nosimulation", elf))
}

func TestBadDebugFlags(t *testing.T) {
	taken, err := gdb.Listen(0)
	require.NoError(t, err)
	defer taken.Close()
	port := strconv.Itoa(taken.Addr().(*net.TCPAddr).Port)
	elf, anyProgram, missing := guest(t, counter), testenv.Binary(t), filepath.Join(t.TempDir(), "no", "file")
	for want, args := range map[string][]string{
		"cannot listen for GDB on port " + port: {"--port", port},
		"expected a port":                       {"--port", "65536"},
		"cannot write --gdblog":                 {"--port", "0", "--gdblog", missing},
		"cannot run --gdbpath":                  {"--gdbconsole", "--gdbpath", missing},
		"cannot read --gdbinit":                 {"--gdbconsole", "--gdbpath", anyProgram, "--gdbinit", missing},
		"it is a directory":                     {"--gdbconsole", "--gdbpath", anyProgram, "--gdbcommandfile", t.TempDir()},
		"quotes closed":                         {"--gdbflags", "-ex 'break"},
		"around punctuation":                    {"--gdbflags", "-ex a;b"},
	} {
		assertRefused(t, rvsim(t, append(args, "--program", elf)...), want)
	}
	t.Setenv("PATH", t.TempDir())
	assertRefused(t, rvsim(t, "--gdbconsole", "--program", elf), "riscv64-unknown-elf-gdb nor gdb-multiarch")
}
