package sim_test

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

const newlibData = "; .org 0x80001000; _impure_ptr: .dword 0; errno: .dword 0; variable: .dword 0; buffer: .zero 128;"

// strippedOrNot loads source from a file with an ISA attribute, and calls test. It does so
// once with the program's symbols and once without.
func strippedOrNot(t *testing.T, config sim.Config, source string, test func(h *hosted)) {
	for _, stripped := range []bool{false, true} {
		t.Run(fmt.Sprint("stripped=", stripped), func(t *testing.T) {
			h := newHosted(t, config)
			f, err := elfload.Open(asm.Must(t, h.XLEN(), source).File(t))
			require.NoError(t, err)
			f.Arch = fmt.Sprintf("rv%di2p1", h.XLEN())
			if stripped {
				f.Symbols = new(elfload.Symbols)
			}
			require.NoError(t, h.Load("guest.elf", sim.AlreadyRead(f)))
			test(h)
		})
	}
}

func TestOnlyTheLibrarysFunctionsAreReplaced(t *testing.T) {
	const (
		write   = "_write: li a7, 64; ecall; bltz a0, 1f; ret; 1: li a0, -1; ret;"
		exit    = "_exit: li a7, 93; ecall;"
		kill    = "_kill: la t1, _impure_ptr; lx t1, 0(t1); li t2, 22; sw t2, 0(t1); li a0, -1; ret;"
		counted = "la t1, variable; sw a0, 0(t1);"

		nosys     = "_close: la t1, errno; li t2, 88; sw t2, 0(t1); li a0, -1; ret;"
		sbrkStart = "_sbrk: la t1, variable; lx t2, 0(t1); bnez t2, 1f; la t2, end; 1: add a0, a0, t2;"
		sbrkEnd   = "sx a0, 0(t1); mv a0, t2; ret; end:"
	)
	for _, c := range []struct {
		function, source string
		replaced         bool
	}{
		{"_write", write, true},
		{"_write", "_write: li t1, 1; slli t1, t1, 4; sub sp, sp, t1; sx a2, 0(sp); li a2, 0; jal t0, 1f; addi sp, sp, 16; ret; 1: lx a2, 0(sp); li a7, 64; ecall; jr t0", true},
		{"_write", "_write: la t1, errno; li t2, 88; sw t2, 0(t1); li a0, -1; ret", true},
		{"_write", "_write: mv a0, a2; ret", false},
		{"_write", "_write: li a0, 2; li a7, 64; ecall; ret", false},
		{"_write", "_write: li a7, 64; ecall;" + counted + "ret", false},
		{"_write", "_write: li t1, 1; beq a0, t1, 1f; li a7, 64; ecall; 1: ret", false},
		{"_read", "_read: li a7, 64; ecall; ret", false},
		{"_close", "_close: li a0, -1; ret", false},
		{"write", write + "write: la t1, errno; sw zero, 0(t1); j _write", true},
		{"write", write + "write: addi a1, a1, 1; j _write", false},
		{"write", "write: j _write; _write: mv a0, a2; ret", false},
		{"times", "times: mul a0, a0, a1; ret", false},
		{"_times", "_times: csrr a0, mcycle; ret", false},
		{"kill", exit + kill + "kill: add a0, a0, a1; ret", false},
		{"_exit", exit, true},
		{"_exit", "_exit: j _exit", true},
		{"_exit", "_exit:" + counted + "1: j 1b", false},
		{"_kill", exit + kill, true},
		{"_kill", kill + "_exit:" + counted + "1: j 1b", false},
		{"_sbrk", "_sbrk: mv t2, a0; li a0, 0; li a7, 214; ecall; mv t3, a0; add a0, a0, t2; ecall;" + counted + "mv a0, t3; ret", true},
		{"_sbrk", "_sbrk: la t1, variable; lw t2, 0(t1); add a0, a0, t2; sw a0, 0(t1); mv a0, t2; ret", false},
		{"_sbrk", nosys + sbrkStart + sbrkEnd, true},
		{"_sbrk", sbrkStart + sbrkEnd, false},
		{"_sbrk", nosys + sbrkStart + "bne a0, sp, 1f; ret; 1:" + sbrkEnd, false},
	} {
		for _, variant := range []string{"RV32GC", "RV64GC"} {
			h := startHosted(t, sim.Config{Variant: variant}, "li a0, 0"+exitByEcall+c.source+newlibData)
			h.requireExit(0)
			addr, _ := h.Symbol(c.function)
			assert.Equal(t, c.replaced, h.IsIntercepted(addr), "%s on %s: %s", c.function, variant, c.source)
		}
	}
}

// statStub has the frame and the conversion of libgloss's _stat, for a time_t of the given size.
func statStub(timeSize int) string {
	frame := 104 + 6*timeSize
	return fmt.Sprintf(`
	_stat: addi sp, sp, -%[1]d; sw ra, %[1]d-4(sp); mv a3, a1; addi a1, sp, 8; li a7, 1038; ecall
		addi a1, sp, 8; lw t1, 0(a1); lw t1, 16(a1); lw t1, 48(a1); lw t1, 56(a1); lw t1, 64(a1)
		lw t1, 72(a1); sw t1, 16+%[2]d(a3)
		lw t1, 72+2*%[2]d(a1); sw t1, 16+3*%[2]d(a3)
		lw t1, 72+4*%[2]d(a1); sw t1, 16+5*%[2]d(a3)
		lw ra, %[1]d-4(sp); addi sp, sp, %[1]d; ret;`, frame, timeSize)
}

func writeDatedFile(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("f", nil, 0o644))
	require.NoError(t, os.Chtimes("f", time.Unix(1e9, 0), time.Unix(1e9, 0)))
}

func TestTheConversionOfStatShowsTheSizeOfTimeT(t *testing.T) {
	writeDatedFile(t)
	config := sim.Config{Variant: "RV32GC", Overrides: []string{"mips=1"}}
	for _, size := range []int{4, 8} {
		ctime := fmt.Sprintf("la a0, name; la a1, buffer; jal _stat; la a1, buffer; lw a0, 16+5*%d(a1)", size)
		strippedOrNot(t, config, ctime+exitByEcall+statStub(size)+newlibData+`name: .asciz "f"`, func(h *hosted) { h.requireExit(1e9) })

		// Three instructions, and so three microseconds, precede the ecall.
		microseconds := fmt.Sprintf("la a0, buffer; li a7, 169; ecall; la a1, buffer; lw a0, %d(a1)", size)
		strippedOrNot(t, config, microseconds+exitByEcall+statStub(size)+newlibData, func(h *hosted) { h.requireExit(3) })
	}
}

func TestStatSparesOnlyAReturnAddressThatIsInUse(t *testing.T) {
	writeDatedFile(t)
	for _, body := range []string{"ecall; lw a0, 104(sp)", "ecall; lw ra, 116(sp); lw a0, 80(sp)"} {
		strippedOrNot(t, sim.Config{Variant: "RV32GC"}, `
			jal stat`+exitByEcall+`
		stat: addi sp, sp, -128; sw ra, 116(sp); la a0, name; mv a1, sp; li a7, 1038;`+body+`; ret
		name: .asciz "f"`, func(h *hosted) { h.requireExit(1e9) })
	}
}

const libglossStart = "lw a0, 0(sp); addi a1, sp, XBYTES; jal main" + exitByEcall

func TestLibglossGetsItsNameAndItsErrorNumbers(t *testing.T) {
	eachHostedMachine(t, func(t *testing.T, config sim.Config) {
		config.RunDefaults = true
		strippedOrNot(t, config, libglossStart+"main: lx t1, 0(a1); lbu t1, 0(t1); add a0, a0, t1; ret"+newlibData,
			func(h *hosted) { h.requireExit(1 + 'g') })

		openLongName := `main: la a0, name; li a1, 0; li a7, 1024; ecall; ret; name: .asciz "` + strings.Repeat("x", 5000) + `"`
		strippedOrNot(t, config, libglossStart+openLongName, func(h *hosted) { h.requireExit(-91) })
	})
}

func TestAbortEndsTheRunThroughKill(t *testing.T) {
	const abort = `
	main: li a0, 6; jal raise; li a0, 1; jal _exit
	raise: mv s0, ra; mv a1, a0; li a0, 1; jal _kill; jr s0
	_exit: li a7, 93; ecall
	_kill: la t1, variable; li t2, 22; sw t2, 0(t1);`
	eachHostedMachine(t, func(t *testing.T, config sim.Config) {
		strippedOrNot(t, config, libglossStart+abort+"li a0, -1; ret"+newlibData, func(h *hosted) { h.requireExit(134) })
		// This _kill is the program's own.
		strippedOrNot(t, config, libglossStart+abort+"li a0, 0; ret"+newlibData, func(h *hosted) { h.requireExit(1) })
	})
}

func TestPicolibcsMainGetsItsArgumentsAndEndsTheRun(t *testing.T) {
	eachHostedMachine(t, func(t *testing.T, config sim.Config) {
		config.RunDefaults, config.Args = true, []string{"two words", ""}
		for _, c := range []struct {
			setTLS string
			want   sim.Reason
		}{{"mv tp, a0", sim.Exited}, {"nop", sim.Limit}} {
			h := newHosted(t, config)
			f, err := elfload.Open(asm.Must(t, h.XLEN(), `
				csrr t0, mstatus; la a0, main; jal set_tls; li a0, 0; li a1, 0; jal main; 1: j 1b
			set_tls:`+c.setTLS+`; ret
			main: ret;`+standardCall).File(t))
			require.NoError(t, err)
			f.Symbols = new(elfload.Symbols)
			require.NoError(t, h.Load("guest.elf", sim.AlreadyRead(f)))
			stop := h.run()
			require.Equal(t, c.want, stop.Reason)
			if c.want == sim.Exited {
				assert.Equal(t, 3, stop.ExitCode, "argc")
			}
		}
	})
}

func TestMemoryThatTheHeapGaveBackReturnsAsZeros(t *testing.T) {
	for _, size := range []string{"4096", "1 << 28"} {
		eachHostedMachine(t, func(t *testing.T, config sim.Config) {
			strippedOrNot(t, config, `
				li a7, 214; li a0, 0; ecall; addi s0, a0, 8; li s1, `+size+`; add s1, s1, s0
				mv a0, s1; ecall; li t1, 7; sw t1, -4(s0); sw t1, 0(s0); sw t1, -4(s1)
				mv a0, s0; ecall; mv a0, s1; ecall
				lw a0, -4(s0); lw t1, 0(s0); add a0, a0, t1; lw t1, -4(s1); add a0, a0, t1`+exitByEcall,
				func(h *hosted) { h.requireExit(7) })
		})
	}
}

func TestAHeapThatSpansTheStackSparesIt(t *testing.T) {
	startHosted(t, sim.Config{Variant: "RV64GC"}, `
		li t1, 7; addi sp, sp, -16; sw t1, 0(sp)
		li a7, 214; li a0, 0; ecall; mv s0, a0
		li a0, 1 << 50; ecall; mv a0, s0; ecall; li a0, 1 << 50; ecall; lw a0, 0(sp)`+exitByEcall).requireExit(7)
}

func TestTheHeapStartsAfterAStackThatFollowsEnd(t *testing.T) {
	strippedOrNot(t, sim.Config{Variant: "RV64GC"}, "li a7, 214; li a0, 0; ecall; srli a0, a0, 12"+exitByEcall+"_end: .zero 8192",
		func(h *hosted) { h.requireExit(0x80003) })
}

func TestPicolibcSeesTheEndOfInput(t *testing.T) {
	eachHostedMachine(t, func(t *testing.T, config sim.Config) {
		const source = `
			jal sys_semihost_getc; mv s0, a0; jal sys_semihost_getc; add a0, a0, s0` + exitByEcall + `
		sys_semihost_getc: mv t1, ra; li a0, 7; jal sys_semihost; andi a0, a0, 255; jr t1
		sys_semihost:` + standardCall + `ret
			.asciz "program-name"`
		input := strings.NewReader("\xff")
		config.Stdin = input
		strippedOrNot(t, config, source, func(h *hosted) {
			h.requireExit(0xff - 2)
			input.Reset("\xff")
		})
	})
}

func TestAnHTIFConsoleReadIsQueued(t *testing.T) {
	eachHostedMachine(t, func(t *testing.T, config sim.Config) {
		stdin, keyboard := io.Pipe()
		defer keyboard.Close()
		config.Stdin = stdin
		h := startHosted(t, config, `
			la s0, tohost; li t0, 0x01000000; sw t0, 4(s0)
		1:	lw t0, 4(s0); bnez t0, 1b
			li t0, 107; sw t0, 0(s0); li t0, 0x01010000; sw t0, 4(s0)
		1:	lbu a0, 8(s0); beqz a0, 1b`+exitByEcall+htifWords)
		require.Equal(t, sim.Limit, h.run().Reason)
		assert.Equal(t, "k", h.stdout.String())

		_, err := keyboard.Write([]byte("x"))
		require.NoError(t, err)
		assert.Equal(t, int('x'), h.Run(t.Context(), sim.NoLimit).ExitCode)
	})
}
