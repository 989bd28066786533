package gdb_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/gdb"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

func TestBreakpointsFireInHotCode(t *testing.T) {
	onEachEngine(t, func(t *testing.T, s setup) {
		g := s.debug(t, "loop: c.addi a0, 1; short: c.addi a1, 1; long: addi a2, a2, 1; j loop")
		g.Monitor("run 400000")
		code := g.Ask("m%x,c", g.at("loop"))
		g.Do("Z0,%x,2", g.at("short"))
		g.Do("Z0,%x,2", g.at("short"))
		g.Do("Z1,%x,4", g.at("long"))
		assert.Equal(t, code, g.Ask("m%x,c", g.at("loop")))
		g.expect("c", "T05swbreak:;", "short")
		assert.EqualValues(t, 100001, g.register(a0))
		g.Do("z0,%x,2", g.at("short"))
		g.expect("vCont;c", "T05hwbreak:;", "long")
		g.expect("vCont;c:1", "T05hwbreak:;", "long")
		assert.Equal(t, "400006\n", g.Monitor("icount"))
	})
}

func TestABreakpointInAReplacedFunctionStopsAtItsEntry(t *testing.T) {
	const newlib = `
	_start:	call _exit
	_exit:	nop; nop
	_impure_ptr: .word 0`
	g := setup{prepare: func(m *sim.Machine) { require.NoError(t, m.Load(asm.Must(t, 32, newlib).File(t))) }}.debug(t, newlib)
	g.Do("Z0,%x,4", g.at("_exit+4"))
	g.expect("c", "T05", "_exit")
	assert.Contains(t, g.Console, `entry of "_exit"`)
	g.Do("z0,%x,4", g.at("_exit+4"))
	g.Do("Z0,%x,4", g.at("_exit+4"))
	assert.Equal(t, "W00", g.Ask("c"))
}

func TestWatchpointsStopBeforeTheAccess(t *testing.T) {
	onEachEngine(t, func(t *testing.T, s setup) {
		g := s.debug(t, `
		loop:	li s0, data; li t0, 1; sw t0, 8(s0)
		load:	lw t1, 0(s0)
		store:	sw a0, 0(s0)
		atomic:	amoadd.w t1, t0, (s0)
			addi a0, a0, 1; j loop
			.org 0x20000
		data:	.word 0`)
		g.Monitor("run 100000")
		for _, c := range []struct {
			kind  int
			name  string
			stops []string
		}{{2, "watch", []string{"store", "atomic"}}, {3, "rwatch", []string{"load", "atomic"}}, {4, "awatch", []string{"load", "store", "atomic"}}} {
			g.setRegister(pc, g.at("loop"))
			g.Do("Z%d,20002,1", c.kind)
			for _, where := range c.stops {
				g.expect("c", "T05"+c.name+":20002;", where)
			}
			g.Do("z%d,20002,1", c.kind)
			g.expect("s", "T05", "atomic+4")
		}
	})
}

func TestAStepEndsAtTheHandler(t *testing.T) {
	onEachEngine(t, func(t *testing.T, s setup) {
		g := s.debug(t, `
			la t0, handler; csrw mtvec, t0; csrwi mie, 2; csrwi mip, 2
		trap:	ecall
		handler: csrsi mstatus, 8
		enabled: nop`)
		g.Monitor("run 5")
		g.expect("s", "T05", "handler")
		assert.EqualValues(t, 11, g.register(mcause))
		g.expect("vCont;s:1;c", "T05", "enabled")
		g.expect("S05", "T05", "handler")
		assert.Equal(t, uint64(1)<<(g.image.XLEN-1)|1, g.register(mcause))
		assert.Equal(t, "7\n", g.Monitor("icount"))
	})
}

func TestInterrupt(t *testing.T) {
	for name, source := range map[string]string{
		"loop":      endless,
		"trap loop": "la t0, 1f; csrw mtvec, t0; 1: ecall",
		"input":     "li a0, 0; li a1, 0x1000; li a2, 1; li a7, 63; ecall; .word 0",
	} {
		t.Run(name, func(t *testing.T) {
			onEachEngine(t, func(t *testing.T, s setup) {
				silent, w := io.Pipe()
				defer w.Close()
				s.config.Stdin = silent
				g := s.debug(t, source)
				g.Monitor("run 4")
				for range 3 {
					g.Send("c")
					g.SendRaw("\x03")
					assert.Regexp(t, "^T02", g.Reply())
				}
			})
		})
	}
}

func TestAnEarlyInterruptStopsTheNextResumption(t *testing.T) {
	g := setup{}.debug(t, endless)
	g.SendRaw("\x03")
	g.expect("c", "T02", "spin")
	g.expect("s", "T05", "spin+4")
}

func TestAFaultStopsInTheDebuggerAndThenEndsTheRun(t *testing.T) {
	for _, c := range []struct {
		source, signal, where, text string
		setup                       setup
		reason                      sim.Reason
	}{
		{"here: unimp", "04", "here", "illegal instruction", setup{}, sim.Fault},
		{"here: ebreak", "05", "here", "breakpoint", setup{}, sim.Fault},
		{"li a0, 1; here: lr.w a0, (a0)", "0a", "here", "misaligned", setup{}, sim.Fault},
		{"li a0, -8; here: sd a0, 0(a0)", "0b", "here", "access fault", setup{config: sim.Config{Variant: "RV64I"}}, sim.Fault},
		{"here: ecall", "0c", "here", "environment call", setup{config: sim.Config{Overrides: []string{"defaultsemihost=F"}}}, sim.Fault},
		{"csrwi mie, 2; csrwi mip, 2; csrwi mstatus, 8; here:", "07", "here", "software interrupt", setup{}, sim.Fault},
		{"nop; ebreak", "05", "0", "breakpoint at pc 0x80000004", setup{flagForm: true}, sim.Fault},
		{"wfi; here:", "11", "here", "interrupt that cannot come", setup{}, sim.Asleep},
		{"here: sw a0, 0(zero)", "06", "here", "--memorylimit", setup{config: sim.Config{MemoryLimit: 4096}}, sim.Failed},
	} {
		t.Run(c.text, func(t *testing.T) {
			g := c.setup.debug(t, c.source)
			g.expect("c", "T"+c.signal, c.where)
			assert.Contains(t, g.Console, c.text)
			assert.Equal(t, "X"+c.signal, g.Ask("C%s", c.signal))
			assert.Equal(t, c.reason, g.wait().Reason)
		})
	}
}

func TestAFaultCanBeRepaired(t *testing.T) {
	g := setup{}.debug(t, "bad: unimp; idle: wfi; done: li a0, 3"+exit)
	g.expect("c", "T04", "bad")
	g.Do("M%x,4:13000000", g.at("bad"))
	g.expect("C04", "T11", "done")
	g.setRegister(pc, g.at("done"))
	assert.Equal(t, "W03", g.Ask("c"))
}

func TestEndsOfTheRun(t *testing.T) {
	for code, reply := range map[int]string{0: "W00", 200: "Wc8", 256: "W01"} {
		g := setup{}.debug(t, fmt.Sprint("li a0, ", code, exit))
		assert.Equal(t, reply, g.Ask("c"))
		assert.Empty(t, g.Rest())
		assert.Equal(t, sim.Stop{Reason: sim.Exited, ExitCode: code}, g.wait())
	}

	g := setup{limit: 1001}.debug(t, endless)
	g.expect("s", "T05", "spin+4")
	assert.Equal(t, "W00", g.Ask("c"))
	assert.Equal(t, sim.Limit, g.wait().Reason)
	assert.EqualValues(t, 1001, g.m.Instructions())

	for _, kill := range []string{"k", "vKill;a410"} {
		g = setup{}.debug(t, endless)
		g.Send("%s", kill)
		assert.Equal(t, sim.Finished, g.wait().Reason)

		g = setup{}.debug(t, "bad: unimp")
		g.expect("c", "T04", "bad")
		g.Send("%s", kill)
		assert.Equal(t, sim.Fault, g.wait().Reason)
	}

	g = setup{}.debug(t, "nop"+exit)
	g.Do("!")
	assert.Equal(t, "W00", g.Ask("c"))
	assert.Equal(t, "l", g.Ask("qfThreadInfo"))
	assert.Equal(t, sim.Exited, g.wait().Reason)

	g = setup{}.debug(t, endless)
	g.cancel()
	assert.Empty(t, g.Rest())
	assert.Equal(t, sim.Cancelled, g.wait().Reason)

	assert.Equal(t, sim.Fault, setup{options: gdb.Options{NoWait: true}}.listen(t, "unimp").wait().Reason)
}

// snapshot returns all the state that a guest can see, if its memory lies in the 8
// MiB from base.
func snapshot(t *testing.T, m *sim.Machine, base uint64) (registers []uint64, memory []byte) {
	registers = []uint64{m.Instructions(), m.Cycles(), m.PC(), uint64(m.Privilege())}
	for n := range 32 {
		registers = append(registers, m.X(n), m.F(n))
	}
	for _, n := range m.CSRs() {
		v, _ := m.CSR(n)
		registers = append(registers, v)
	}
	memory = make([]byte, 8<<20)
	require.NoError(t, m.ReadPhysical(base, memory))
	return registers, memory
}

func TestDebuggingChangesNothing(t *testing.T) {
	onEachEngine(t, func(t *testing.T, s setup) {
		for _, name := range []string{"paged-short", "single"} {
			var plainOutput, output strings.Builder
			s.config.Args, s.config.Stdout = []string{"1"}, &plainOutput
			plain := s.machine(t)
			s.prepare = func(m *sim.Machine) {
				require.NoError(t, m.Load(testenv.Testdata(t, fmt.Sprintf("%s.rv%d.elf", name, m.XLEN()))))
			}
			s.prepare(plain)
			base := plain.PC() &^ 0xfffff
			require.Equal(t, sim.Stop{Reason: sim.Exited}, plain.Run(t.Context(), sim.NoLimit))

			s.config.Stdout = &output
			g := s.debug(t, ".org 0x70000000; nop")
			g.debugAtRandom(rand.New(rand.NewPCG(1, 2)), plain.Instructions()/100)
			require.Equal(t, sim.Stop{Reason: sim.Exited}, g.wait())

			wantRegisters, wantMemory := snapshot(t, plain, base)
			registers, memory := snapshot(t, g.m, base)
			assert.Equal(t, wantRegisters, registers, name)
			assert.True(t, string(wantMemory) == string(memory), "%s: memory differs", name)
			assert.Equal(t, plainOutput.String(), output.String(), name)
		}
	})
}

// debugAtRandom runs the program to its end with random debugger commands that write
// nothing.
func (g *target) debugAtRandom(random *rand.Rand, stride uint64) {
	for reply := "T"; reply[0] == 'T'; {
		g.Monitor(fmt.Sprint("run ", random.Uint64N(stride)))
		sp := g.register(2)
		g.Ask("m%x,40", sp)
		kind := random.IntN(5)
		point := fmt.Sprintf("%d,%x,4", kind, g.register(pc))
		if kind > 1 {
			point = fmt.Sprintf("%d,%x,10", kind, sp&^15)
		}
		g.Do("Z%s", point)
		g.Monitor(fmt.Sprint("run ", random.Uint64N(stride)))
		g.Monitor(fmt.Sprint("run ", random.Uint64N(stride)))
		g.Do("z%s", point)
		reply = g.Ask("s")
	}
}
