package sim_test

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// eachHostedMachine gives test a configuration for each width and engine.
func eachHostedMachine(t *testing.T, test func(t *testing.T, config sim.Config)) {
	for _, variant := range []string{"RV32GC", "RV64GC"} {
		for _, engine := range []sim.Engine{sim.Closure, sim.Native} {
			t.Run(fmt.Sprint(variant, "/", engine), func(t *testing.T) { test(t, sim.Config{Variant: variant, Engine: engine}) })
		}
	}
}

func startHosted(t *testing.T, config sim.Config, source string) *hosted {
	h := newHosted(t, config)
	require.NoError(t, h.Load(asm.Must(t, h.XLEN(), source).File(t)))
	return h
}

func (h *hosted) run() sim.Stop { return h.Run(h.t.Context(), 100_000) }

func (h *hosted) requireExit(code int) {
	h.t.Helper()
	stop := h.run()
	require.Equal(h.t, sim.Exited, stop.Reason, "%v\n%s", stop, h.logged.String())
	require.Equal(h.t, code, stop.ExitCode)
}

const (
	exitByEcall  = "; li a7, 93; ecall;"
	standardCall = "; slli x0, x0, 0x1f; ebreak; srai x0, x0, 7;"
	htifWords    = "; .org 0x80001000; tohost: .dword 0; fromhost: .dword 0;"
)

func TestNewlibCallCountsOneInstruction(t *testing.T) {
	eachHostedMachine(t, func(t *testing.T, config sim.Config) {
		h := startHosted(t, config, `
			li a0, 1; la a1, text; li a2, 5   # 4 instructions
			jal _write
			jal _exit
		after:
		_write: .word 0
		_exit: .word 0
		_impure_ptr: .dword 0
		text: .ascii "hello"`)
		h.requireExit(5)
		after, _ := h.Symbol("after")
		assert.Equal(t, "hello", h.stdout.String())
		assert.Equal(t, []uint64{8, after}, []uint64{h.Instructions(), h.PC()})
	})
}

func TestEcallReachesAHandler(t *testing.T) {
	eachHostedMachine(t, func(t *testing.T, config sim.Config) {
		startHosted(t, config, `
			la t0, handler; csrw mtvec, t0; li a0, 1`+exitByEcall+`
		handler: csrw mtvec, zero; csrr a0, mcause`+exitByEcall).requireExit(11)
	})
}

func TestEcallNumberOnE(t *testing.T) {
	startHosted(t, sim.Config{Variant: "RV32E"}, "li a0, 3; li t0, 93; ecall").requireExit(3)
}

func TestStandardCallAndPlainEbreak(t *testing.T) {
	eachHostedMachine(t, func(t *testing.T, config sim.Config) {
		h := startHosted(t, config, `
			la t0, handler; csrw mtvec, t0
			li a0, 4; la a1, text`+standardCall+`
			ebreak
		handler: csrr t0, mcause; la a1, block; sx t0, XBYTES(a1); li a0, 0x20`+standardCall+`
			.org 0x80001000
		block: .xword 0x20026, 0
		text: .asciz "hello"`)
		h.requireExit(3)
		assert.Equal(t, "hello", h.stdout.String())
	})
}

func TestHTIFInHalves(t *testing.T) {
	for name, ending := range map[string]string{
		"both halves": "sw zero, 4(s0); 1: j 1b", "loop": "1: j 1b", "sleep": "wfi", "illegal": ".word 0", "stored again": "j exit",
	} {
		t.Run(name, func(t *testing.T) {
			eachHostedMachine(t, func(t *testing.T, config sim.Config) {
				h := startHosted(t, config, `
					la s0, tohost; li s1, 0x01010000; li a0, 97; li a1, 100
				print: sw a0, 0(s0); sw s1, 4(s0)
				1:	lw t0, 0(s0); bnez t0, 1b
					addi a0, a0, 1; bne a0, a1, print
					li a0, 21 << 1 | 1
				exit: sw a0, 0(s0);`+ending+htifWords)
				h.requireExit(21)
				assert.Equal(t, "abc", h.stdout.String())
				assert.NotContains(t, h.logged.String(), "Exception")
			})
		})
	}
}

func TestHTIFSystemCall(t *testing.T) {
	eachHostedMachine(t, func(t *testing.T, config sim.Config) {
		h := startHosted(t, config, `
			la s0, tohost; la s1, block; sx s1, 0(s0)
		1:	lw t0, 8(s0); beqz t0, 1b
			lw a0, 0(s1)`+exitByEcall+htifWords+`
		block: .dword 64, 1, text, 5, 0, 0, 0, 0
		text: .ascii "hello"`)
		h.requireExit(5)
		assert.Equal(t, "hello", h.stdout.String())
	})
}

func TestHostInterfacesTurnedOff(t *testing.T) {
	const source = "la s0, tohost; li a0, 1; sw a0, 0(s0); sw zero, 4(s0); 1: j 1b" + htifWords
	h := startHosted(t, sim.Config{Variant: "RV64I", Overrides: []string{"defaultsemihost=F"}}, source)
	assert.Equal(t, sim.Limit, h.run().Reason)
	assert.Zero(t, h.X(2))

	const putchar = "la s0, tohost; li a0, 98; sw a0, 0(s0); li a0, 0x01010000; sw a0, 4(s0); 1: j 1b" + htifWords
	h = startHosted(t, sim.Config{SignatureDump: true}, putchar)
	assert.Equal(t, sim.Limit, h.run().Reason)
	assert.Empty(t, h.stdout.String())
}

func TestInitialStack(t *testing.T) {
	for want, config := range map[uint64]sim.Config{
		0:           {Variant: "RV32I"},
		0xffff_f000: {Variant: "RV64I"},
		0x4000:      {Variant: "RV64I", Overrides: []string{"pk/initsp=0x4000"}},
	} {
		h := startHosted(t, config, "sw ra, -4(sp)"+exitByEcall)
		h.requireExit(0)
		assert.Equal(t, want, h.X(2))
	}
}

func TestArgumentsAreFreeAndSurviveReset(t *testing.T) {
	eachHostedMachine(t, func(t *testing.T, config sim.Config) {
		config.Args = []string{"first", "second"}
		h := startHosted(t, config, "j main; main: lx t0, 2*XBYTES(a1); lbu a0, 0(t0)"+exitByEcall)
		h.requireExit('s')
		assert.EqualValues(t, 5, h.Instructions())
		h.Reset()
		h.SetPC(asm.Origin)
		h.requireExit('s')
	})
}

// cancellingInput cancels the run that first reads it, and then waits for text.
type cancellingInput struct {
	cancel func()
	text   chan string
}

func (in cancellingInput) Read(p []byte) (int, error) {
	in.cancel()
	return copy(p, <-in.text), nil
}

func TestWaitingForInputCanBeCancelled(t *testing.T) {
	const readArguments = "li a0, 0; li a1, 0x100; li a2, 1;"
	for name, source := range map[string]string{
		"newlib":   readArguments + "jal _read; lbu a0, 0x100(zero); jal _exit; _read: nop; _exit: nop; _impure_ptr: .dword 0",
		"ecall":    readArguments + "li a7, 63; ecall; lbu a0, 0x100(zero)" + exitByEcall,
		"standard": "li a0, 7" + standardCall + exitByEcall,
		"HTIF":     "la s0, tohost; li t0, 1 << 24; sw t0, 4(s0); 1: lbu a0, 8(s0); beqz a0, 1b" + exitByEcall + htifWords,
	} {
		t.Run(name, func(t *testing.T) {
			eachHostedMachine(t, func(t *testing.T, config sim.Config) {
				config.Stdin = strings.NewReader("x")
				undelayed := startHosted(t, config, source)
				undelayed.requireExit('x')

				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				input := cancellingInput{cancel, make(chan string, 1)}
				config.Stdin = input
				h := startHosted(t, config, source)
				require.Equal(t, sim.Cancelled, h.Run(ctx, sim.NoLimit).Reason)
				input.text <- "x"
				h.requireExit('x')
				assert.Equal(t, undelayed.Instructions(), h.Instructions())
			})
		})
	}
}

func TestHostFailuresEndTheRun(t *testing.T) {
	r, closed := io.Pipe()
	require.NoError(t, r.Close())
	for want, config := range map[string]sim.Config{
		"standard output": {Stdout: closed},
		"--hostdir":       {HostDirs: []string{"no such directory"}},
		"--memorylimit":   {MemoryLimit: 16 << 10, Stdin: strings.NewReader(strings.Repeat("x", 32<<10))},
	} {
		stop := startHosted(t, config, `
			li a0, 0; li a1, 0x1000; li a2, 32 << 10; li a7, 63; ecall
			li a0, 1; li a7, 64; ecall`+exitByEcall).run()
		assert.Equal(t, sim.Failed, stop.Reason, want)
		assert.ErrorContains(t, stop.Err, want)
	}
}
