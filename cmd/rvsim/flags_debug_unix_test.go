//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/gdb/gdbtest"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestControlC(t *testing.T) {
	elf := guest(t, counter)
	p, c := debugged(t, "run", "--port", "0", "--stoponcontrolc", elf)
	c.Ask("?")
	require.NoError(t, p.Process.Signal(syscall.SIGINT))
	p.Await("GDB has control already")
	c.Do("D")
	p.Await("GDB has detached")
	require.NoError(t, p.Process.Signal(syscall.SIGINT))
	status, _ := p.Finish()
	assert.Equal(t, 130, status)

	talkative := guest(t, printPrompt+"1: j 1b"+promptText)
	for flag, reply := range map[string]string{"--stoponcontrolc": "^T02", "--stats": "^X02"} {
		p, c = debugged(t, "run", "--port", "0", flag, talkative)
		c.Send("c")
		p.Await(prompt)
		require.NoError(t, p.Process.Signal(syscall.SIGINT))
		assert.Regexp(t, reply, c.Reply())
	}
}

// standIn is a GDB that shows its arguments, and lasts until its input ends.
const standIn = `printf '[%s]' "$@"; echo; read line`

// startConsole runs --gdbconsole with only these shell scripts on the PATH.
func startConsole(t *testing.T, scripts map[string]string, args ...string) (p *gdbtest.Process, keys io.Closer) {
	dir := t.TempDir()
	for name, script := range scripts {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script), 0o755))
	}
	p = gdbtest.Start(t, func(cmd *exec.Cmd) {
		var err error
		cmd.Env = []string{"PATH=" + dir, "DISPLAY=none"}
		keys, err = cmd.StdinPipe()
		require.NoError(t, err)
	}, append([]string{testenv.Binary(t), "run", "--gdbconsole"}, args...)...)
	return p, keys
}

func TestConsoleSharesTheTerminalIfNoWindowOpens(t *testing.T) {
	elf, first, second := guest(t, counter), writeFile(t, "first", ""), writeFile(t, "second one", "")
	p, keys := startConsole(t, map[string]string{"xterm": "exit 1", "gdb-multiarch": standIn},
		"--gdbinit", second, "--gdbcommandfile", first, "--gdbflags", `-ex 'print $pc' -nx`, elf)
	address := p.Address()
	assert.Equal(t, "[-q][-ex][set architecture riscv:rv32][-ex][target remote "+address+"][-x]["+first+"][-x]["+second+"][--se="+elf+"][-ex][print $pc][-nx]",
		p.Await(`(\[-q.*)\n`)[1])

	require.NoError(t, p.Process.Signal(syscall.SIGINT)) // Only GDB must act on this signal.
	c := gdbtest.Dial(t, address)
	assert.Equal(t, "0", c.Ask("qAttached"))
	c.Send("c")
	require.NoError(t, keys.Close())
	status, output := p.Finish()
	assert.Zero(t, status, "the run ends with its GDB: %s", output)
}

func TestConsolePrefersAWindowAndTheCrossGDB(t *testing.T) {
	seen := filepath.Join(t.TempDir(), "seen")
	p, _ := startConsole(t, map[string]string{"xterm": `echo "$@" >` + seen, "gdb-multiarch": "", "riscv64-unknown-elf-gdb": ""}, guest(t, counter))
	status, output := p.Finish()
	assert.Regexp(t, `^-e \S+/riscv64-unknown-elf-gdb -q `, testenv.ReadFile(t, seen))
	assert.Equal(t, statusError, status)
	assert.Contains(t, output, "GDB ended without connecting")
}
