package gdb_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/sim"
)

func TestMonitorHelpAndMistakes(t *testing.T) {
	g := setup{}.debug(t, endless)
	help := g.Monitor("help")
	assert.Equal(t, help, g.Monitor(""))
	for _, name := range []string{"help", "icount", "run N", "trace on|off", "tlb", "reset"} {
		assert.Contains(t, help, "monitor "+name)
	}
	for command, text := range map[string]string{
		"fly\x1b": `unknown command "fly\x1b"`, "run": "usage: monitor run N", "run -1": "usage: monitor run N",
		"icount 1": "usage: monitor icount", "trace": "usage: monitor trace on|off", "reset all": "usage: monitor reset",
	} {
		g.Console = ""
		assert.Equal(t, "E01", g.Ask("qRcmd,%x", command))
		assert.Contains(t, g.Console, text)
	}
}

func TestMonitorRunAndReset(t *testing.T) {
	g := setup{}.debug(t, "first: addi a0, a0, 4; csrw mscratch, a0"+exit)
	assert.Contains(t, g.Monitor("run 0"), "pc 0x80000000 after 0 instructions")
	assert.Contains(t, g.Monitor("RUN 0x2"), "pc 0x80000008 after 2 instructions")
	assert.Contains(t, g.Monitor("run 100"), "The run is over")

	g.Monitor("reset halt")
	g.expect("?", "T05", "first")
	assert.Zero(t, g.register(mscratch))
	g.Monitor("run 100")
	assert.Equal(t, "W04", g.Ask("c"))
	assert.Equal(t, sim.Stop{Reason: sim.Exited, ExitCode: 4}, g.wait())
	assert.EqualValues(t, 8, g.m.Instructions())
}

func TestMonitorRunMeetsAFault(t *testing.T) {
	g := setup{}.debug(t, "nop; unimp")
	for range 2 {
		assert.Regexp(t, "illegal instruction.*\n.*after 1 instructions", g.Monitor("run 5"))
	}
	assert.Equal(t, "X04", g.Ask("c"))
}
