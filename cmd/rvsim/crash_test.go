package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
)

// These are parts of guests that run with or without the board.
const (
	setHandler = "_start: li sp, 0x80100000; la t0, handler; csrw mtvec, t0;"
	undefined  = ".word 0xffffffff;"
	skipTrap   = "csrr t1, mepc; addi t1, t1, 4; csrw mepc, t1; li t1, 0; mret;"
	openPMP    = "li t0, -1; csrw pmpaddr0, t0; csrwi pmpcfg0, 31;"
	enterS     = "li t0, 1<<11; csrs mstatus, t0; la t0, 9f; csrw mepc, t0; mret; 9:"
	delegate   = "li t0, 0xffff; csrw medeleg, t0;"
	atHandler  = ".balign 4; handler:"
	atDone     = "done: nop;"
	// tick sets the board's timer 1,000 ticks ahead, and enables its interrupt.
	tick = "li t0, 0x2004000; li t1, 1000; sw t1, 0(t0); sw zero, 4(t0); li t0, 1<<7; csrs mie, t0;"
	// nextTick moves the timer on by another 1,000 ticks, as xv6 does.
	nextTick = "li t0, 0x2004000; lw t1, 0(t0); addi t1, t1, 1000; sw t1, 0(t0); li t1, 0;"
	// printOnUART waits for the transmitter, as drivers do, and sends a NUL.
	printOnUART = "li t0, 0x10000000; 8: lbu t1, 5(t0); andi t1, t1, 0xff; andi t1, t1, 0x20; beqz t1, 8b; sb zero, 0(t0);"
	// printByHost calls SYS_WRITEC.
	printByHost = "li a0, 3; mv a1, sp; slli zero, zero, 31; ebreak; srai zero, zero, 7;"
	// passDown hands every trap to S mode's handler, as firmware does. It steps over an ecall.
	passDown = "csrr t0, mcause; addi t0, t0, -9; bnez t0, 7f;" + skipTrap + "7: csrr t0, stvec; csrw mepc, t0; mret;"
	// countInMemory goes to done on its 3,000th run, and leaves the count in no register.
	countInMemory = "lw t1, -4(sp); addi t1, t1, 1; sw t1, -4(sp); li t2, 3000; beq t1, t2, done; li t1, 0;"
)

var (
	bareAndBoard = [][]string{nil, {"--board", "virt"}}
	bareOnly     = bareAndBoard[:1]
	boardOnly    = bareAndBoard[1:]
)

// runToEnd runs a guest until it ends or reaches the label done. No guest should
// reach its limit of instructions.
func runToEnd(t *testing.T, xlen int, source string, flags ...string) (result, statsRecord) {
	t.Helper()
	image, path := asm.Must(t, xlen, source), filepath.Join(t.TempDir(), "stats.json")
	args := []string{"run", "--statsfile", path, "--finishafter", "20000000"}
	if _, ok := image.Symbols["done"]; ok {
		args = append(args, "--exitonsymbol", "done")
	}
	r := rvsim(t, slices.Concat(args, flags, []string{image.File(t)})...)
	require.FileExists(t, path, r.stderr)
	return r, readStats(t, path)
}

func errorLine(t *testing.T, r result) string {
	t.Helper()
	i := slices.IndexFunc(lines(r.stderr), func(line string) bool { return strings.HasPrefix(line, "Error") })
	require.GreaterOrEqual(t, i, 0, r.stderr)
	return lines(r.stderr)[i]
}

func TestAStuckGuestEndsWithItsFirstCause(t *testing.T) {
	const illegal = `illegal instruction at pc \w+ \(first\)`
	for name, c := range map[string]struct {
		source, cause string
		platforms     [][]string
		// long is set if the run is too long to trace.
		long bool
	}{
		"the handler is illegal": {source: setHandler + "first:" + undefined + atHandler + undefined, cause: illegal},
		"the handler saves registers": {
			source: setHandler + "first:" + undefined + atHandler + "sw ra, -4(sp); sw t0, -8(sp); csrr t1, mcause; sw t1, -12(sp); ebreak",
			cause:  illegal + ".*then breakpoint",
		},
		"the handler undoes its stores": {
			source: setHandler + "first:" + undefined + atHandler + "sw sp, -4(sp); sw zero, -4(sp); mret", cause: illegal,
		},
		"the handler reads a clock in vain": {
			source: setHandler + "first:" + undefined + atHandler + "csrr t1, mcycle; li t1, 0; mret", cause: illegal,
		},
		"an ecall is never skipped": {source: setHandler + "first: ecall;" + atHandler + "mret", cause: `environment call from M-mode at pc \w+ \(first\)`},
		"two traps take turns": {
			source: setHandler + "first:" + undefined + "ebreak; j first;" + atHandler + skipTrap, cause: illegal,
		},
		"two handlers take turns": {
			source: setHandler + "first:" + undefined + atHandler + "la t0, other; csrw mtvec, t0; ebreak; other: la t0, handler; csrw mtvec, t0; ecall",
			cause:  illegal,
		},
		"two modes take turns": {
			source: setHandler + openPMP + "csrwi medeleg, 4; la t0, lower; csrw stvec, t0;" + enterS + "first:" + undefined +
				"lower: ecall; .word 0;" + atHandler + skipTrap,
			cause: illegal,
		},
		"firmware passes the trap down": {
			source: setHandler + openPMP + "la t0, lower; csrw stvec, t0;" + enterS + "first:" + undefined + "lower: ebreak;" +
				atHandler + "csrr t0, stvec; csrw mepc, t0; mret",
			cause: illegal,
		},
		"earlier traps were dealt with": {
			source: "_start: la t0, 1f; csrw mtvec, t0; csrwi 0x744, 8; 1: la t0, skip; csrw mtvec, t0; ebreak; la t0, handler; csrw mtvec, t0;" +
				"first:" + undefined + "skip:" + skipTrap + atHandler + "ecall",
			cause: illegal,
		},
		"an interrupt is never cleared": {
			source: setHandler + "csrsi mip, 2; csrsi mie, 2; csrsi mstatus, 8; first: j first;" + atHandler + "mret",
			cause:  `supervisor software interrupt at pc \w+ \(first\).*never cleared`,
		},
		"the timer's interrupt is never cleared": {
			source: setHandler + tick + "csrsi mstatus, 8; first: j first;" + atHandler + "mret", platforms: boardOnly,
			cause: `machine timer interrupt at pc \w+ \(first\).*never cleared`,
		},
		"a masked timer cannot help": {source: setHandler + tick + "first:" + undefined + atHandler + "mret", cause: illegal, platforms: boardOnly},
		"S mode has no PMP entry": {
			source: "_start:" + delegate + enterS + "first: j first", platforms: boardOnly,
			cause: `instruction access fault at pc \w+ \(first\).*PMP_registers=0`,
		},
		"the same under a ticking timer": {
			source: setHandler + delegate + tick + enterS + "first: j first;" + atHandler + nextTick + "csrsi sip, 2; mret", platforms: boardOnly,
			cause: `instruction access fault at pc \w+ \(first\).*PMP_registers=0`,
		},
		"the handler spins": {
			source: setHandler + "first:" + undefined + atHandler + "csrr a0, mcause; spin: j spin", cause: illegal + `.*spins at pc \w+ \(spin\)`, long: true,
		},
		"the handler prints and retries": {
			source: setHandler + "first:" + undefined + atHandler + printByHost + "mret", cause: illegal, platforms: bareOnly,
		},
		"the handler prints on the UART and faults": {
			source: setHandler + "first:" + undefined + atHandler + printOnUART + "sw ra, 0(zero)", cause: illegal, platforms: boardOnly,
		},
		"a kernel's handler calls firmware and spins": {
			source: setHandler + openPMP + "la t0, lower; csrw stvec, t0;" + enterS + "first:" + undefined + "lower: ecall; spin: j spin;" + atHandler + passDown,
			cause:  illegal + `.*spins at pc \w+ \(spin\)`, long: true,
		},
		"a kernel's handler spins at once": {
			source: setHandler + openPMP + "la t0, spin; csrw stvec, t0;" + enterS + "first:" + undefined + "spin: j spin;" + atHandler + passDown,
			cause:  illegal + `.*spins at pc \w+ \(spin\)`, long: true,
		},
		"a kernel's handler pushes frames under firmware": {
			source: setHandler + openPMP + "la t0, lower; csrw stvec, t0;" + enterS + "first:" + undefined + "lower: addi sp, sp, -16; ebreak;" + atHandler + passDown,
			cause:  illegal + ".*the stack overflowed", platforms: bareOnly, long: true,
		},
		"the handler swaps stacks and pushes frames": {
			source: setHandler + "first:" + undefined + atHandler + "csrrw sp, mscratch, sp; addi sp, sp, -16; ebreak",
			cause:  illegal + ".*the stack overflowed", platforms: bareOnly, long: true,
		},
		"the handler pushes frames": {
			source: setHandler + "first:" + undefined + atHandler + "addi sp, sp, -16; sw ra, 0(zero); ebreak", cause: illegal + ".*the stack overflowed",
			platforms: boardOnly, long: true,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ways := [][]string{{"--engine", "closure"}, {"--engine", "native"}, {"--finishtime", "100", "--traceafter", "1000000000"}}
			if !c.long {
				ways = append(ways, []string{"--trace"})
			}
			if c.platforms == nil {
				c.platforms = bareAndBoard
			}
			for _, xlen := range []int{32, 64} {
				for _, platform := range c.platforms {
					r, want := runToEnd(t, xlen, c.source, platform...)
					require.Equal(t, statusError, r.status, r.stderr)
					assert.Regexp(t, `^Error \(TRAP\) `+c.cause, errorLine(t, r))
					assert.Less(t, len(lines(r.stderr)), 8)
					for _, way := range ways {
						other, got := runToEnd(t, xlen, c.source, slices.Concat(platform, way)...)
						assert.Equal(t, []any{"fault", want.Instructions, errorLine(t, r)}, []any{got.StopReason, got.Instructions, errorLine(t, other)}, way)
					}
				}
			}
		})
	}
}

func TestAGuestThatTrapsOnPurposeGoesOn(t *testing.T) {
	retry := func(handler string) string { return setHandler + undefined + atDone + atHandler + handler + "mret" }
	waitFor := func(read string) string { return retry(read + "; li t2, 2000; bgeu t1, t2, done; li t1, 0;") }
	for name, c := range map[string]struct {
		source    string
		platforms [][]string
	}{
		"emulation":           {source: setHandler + "li a0, 3000; 1:" + undefined + "addi a0, a0, -1; bnez a0, 1b;" + atDone + atHandler + skipTrap},
		"a count in memory":   {source: retry(countInMemory)},
		"a count in a CSR":    {source: retry("csrr t1, mscratch; addi t1, t1, 1; csrw mscratch, t1; li t2, 3000; beq t1, t2, done; li t1, 0;")},
		"a count by an AMO":   {source: retry("li t2, 1; amoadd.w t1, t2, (sp); li t2, 3000; beq t1, t2, done; li t1, 0;")},
		"a count in an f reg": {source: retry("fmv.x.w t1, f1; addi t1, t1, 1; fmv.w.x f1, t1; li t2, 3000; beq t1, t2, done; li t1, 0;")},
		"time":                {source: waitFor("csrr t1, time")},
		"cycle":               {source: waitFor("csrr t1, cycle")},
		"instret":             {source: waitFor("csrr t1, minstret")},
		"time through memory": {source: waitFor("csrr t1, time; srli t1, t1, 10; slli t1, t1, 10; sw t1, 0(sp); lw t1, 0(sp); sw zero, 0(sp)")},
		"mtime":               {source: waitFor("li t1, 0x200bff8; lw t1, 0(t1)"), platforms: boardOnly},
		"a pending bit": {
			source: setHandler + tick + undefined + atDone + atHandler + "csrr t1, mip; bnez t1, done; mret", platforms: boardOnly,
		},
		"a timer interrupt": {
			source: setHandler + tick + "csrsi mstatus, 8;" + undefined + atDone + atHandler + "csrr t1, mcause; bltz t1, done; mret", platforms: boardOnly,
		},
		"a watchdog that counts": {
			source:    setHandler + delegate + tick + enterS + "nop;" + atDone + atHandler + strings.Replace(countInMemory, "3000", "20", 1) + nextTick + "mret",
			platforms: boardOnly,
		},
		"a watchdog that reads the time": {
			source: setHandler + delegate + tick + enterS + "nop;" + atDone + atHandler +
				"li t0, 0x2004000; lw t1, 0(t0); li t2, 20000; bgeu t1, t2, done;" + nextTick + "mret",
			platforms: boardOnly,
		},
		"a handler that waits long": {source: setHandler + undefined + atHandler + "li t2, 3000000; 1: csrr t1, mcycle; sltu t1, t1, t2; bnez t1, 1b;" + atDone},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if c.platforms == nil {
				c.platforms = bareAndBoard
			}

			for _, platform := range c.platforms {
				for _, xlen := range []int{32, 64} {
					r, stats := runToEnd(t, xlen, c.source, platform...)
					assert.Equal(t, "finished", stats.StopReason, r.stderr)
					assert.Greater(t, stats.Instructions, uint64(1000))
					assert.LessOrEqual(t, len(lines(r.stderr)), 2, r.stderr)
				}
			}
		})
	}
}

func TestALoopThatCanStillChangeRunsToItsLimit(t *testing.T) {
	const enableUART = "li t0, 0x10000000; li t1, 1; sb t1, 1(t0); li t0, 0xc000028; sw t1, 0(t0);" +
		"li t0, 0xc002000; li t1, 1<<10; sw t1, 0(t0); li t0, 1<<11; csrs mie, t0; csrsi mstatus, 8;"
	for name, source := range map[string]string{
		"no trap":                                     "_start: j _start",
		"polling the UART":                            setHandler + undefined + atHandler + "li t1, 0x10000000; lbu t1, 5(t1); mret",
		"awaiting the UART":                           setHandler + enableUART + undefined + atHandler + "mret",
		"after a probe":                               "_start: la t0, 1f; csrw mtvec, t0; csrwi 0x744, 8; 1: nop; 2: j 2b",
		"an idle task that yields":                    setHandler + "1: ecall; j 1b;" + atHandler + skipTrap,
		"an idle task that interrupts itself":         setHandler + "csrsi mie, 2; csrsi mstatus, 8; 1: csrsi mip, 2; j 1b;" + atHandler + "csrci mip, 2; mret",
		"an idle task that a handler has switched to": setHandler + "csrsi mip, 2; csrsi mie, 2; csrsi mstatus, 8; nop;" + atHandler + "csrci mip, 2; csrsi mstatus, 8; 1: j 1b",
		"after a probe of memory":                     "_start: la t0, 1f; csrw mtvec, t0; lw a0, 0(zero); 1: csrw mtvec, zero; 2: j 2b",
		"printing with emulation":                     setHandler + "1:" + undefined + printOnUART + "j 1b;" + atHandler + skipTrap,
		"prompting for a key":                         setHandler + undefined + atHandler + printOnUART + "lbu t1, 5(t0); andi t1, t1, 1; beqz t1, 1f; nop; 1: mret",
		"a handler that prints":                       setHandler + undefined + atHandler + printOnUART + "j handler",
		"a handler that awaits a key":                 setHandler + enableUART + undefined + atHandler + "csrsi mstatus, 8; 1: j 1b",
		"after a handled one":                         setHandler + undefined + "1: j 1b;" + atHandler + skipTrap,
	} {
		r, stats := runToEnd(t, 64, source, "--board", "virt", "--finishafter", "2200000")
		assert.Equal(t, []any{0, "limit"}, []any{r.status, stats.StopReason}, "%s: %s", name, r.stderr)
	}
}

func TestTheFlagFormRunsALoopToItsLimitWithFewWarnings(t *testing.T) {
	for _, source := range []string{
		setHandler + undefined + atHandler + undefined,
		setHandler + "1:" + strings.Repeat(undefined, 500) + "j 1b;" + atHandler + skipTrap,
		setHandler + "li t0, 0x5000; jr t0;" + atHandler + skipTrap,
		"_start: li a0, 1<<31; 1: csrw satp, a0; j 1b",
	} {
		r := rvsim(t, "--program", guest(t, source), "--variant", "RV32GC", "-O", "simulateexceptions=T", "-O", "Sv_modes=1", "-I", "100000")
		assert.Zero(t, r.status)
		assert.Contains(t, r.stdout, "100,000")
		assert.Equal(t, 1, strings.Count(r.stdout, "left out"))
		assert.LessOrEqual(t, strings.Count(r.stdout, "Warning ("), 101)
	}
}

// Each program fails as it is, and reaches done with the flags that the message names.
func TestTheAdviceHelps(t *testing.T) {
	// paged maps the program's superpage with the given flags, and enters S mode.
	paged := func(flags int) string {
		return fmt.Sprintf(`li t0, 0x80100000 + 0x80000000>>(14 + XLEN/4)*XBYTES; li t1, 0x80000000>>2 | %d; sx t1, 0(t0)
			li t0, 1<<(XLEN-1) | 0x80100; csrw satp, t0; li t0, 1<<18; csrs mstatus, t0;`, flags) + openPMP + enterS
	}
	for _, c := range []struct{ flags, source, advice string }{
		{"", enterS + "nop", "-O PMP_registers=0"},
		{"--board virt", enterS + "nop", "-O PMP_registers=0"},
		{"", paged(0x0f) + "la t0, done; sw zero, 8(t0)", "-O updatePTEA=T -O updatePTED=T"},
		{"", paged(0x4f) + "la t0, done; sw zero, 8(t0)", "-O updatePTED=T"},
		{"", paged(0xdf) + "nop", "-O priv_version=1.10"},
		{"-O unaligned=F", "la t0, done; lw a0, 1(t0)", "-O unaligned=T"},
		{"", "li t0, 0x80001001; amoadd.w a0, a0, (t0)", "-O unalignedAMO=T"},
		{"-O mstatus_FS=0", "fadd.s f0, f0, f0", "-O mstatus_FS=1"},
		{"--variant RV64I", "mul a0, a0, a0", "--variant RV64IM"},
		{"--variant RV64I", "fadd.d f0, f0, f0", "-O add_Extensions=DF"},
		{"--variant RV64I -O add_Extensions=M", "mul a0, a0, a0; csrr a0, fcsr", "-O add_Extensions=FM"},
		{"--variant RVB64I", "csrr a0, satp", "-O add_Extensions=SU"},
		{"-O priv_version=1.10", "csrr a0, mcountinhibit", "-O priv_version=1.11"},
		{"-O cycle_undefined=T", "csrr a0, mcycle", "-O cycle_undefined=F"},
		{"--board virt", "li t0, 0x8fffff00; sw a0, 0(t0)", "--memory 256M"},
		{"--board virt", "li a0, 0x13; slli zero, zero, 31; ebreak; srai zero, zero, 7", "-O defaultsemihost=T"},
		{"--memorylimit 4K", "li t0, 0x80010000; sw a0, 0(t0)", "--memorylimit"},
		{"", tick + "wfi", "--board virt"},
	} {
		source, flags := "_start:"+c.source+";"+atDone, strings.Fields(c.flags)
		r, _ := runToEnd(t, 64, source, flags...)
		assert.Equal(t, statusError, r.status, c.source)
		assert.Contains(t, r.stderr, c.advice, c.source)

		advice := strings.Fields(c.advice)
		if len(advice) == 1 {
			advice = append(advice, "1M")
		}
		r, stats := runToEnd(t, 64, source, slices.Concat(flags, advice)...)
		assert.Equal(t, "finished", stats.StopReason, "%s: %s", c.source, r.stderr)
	}
}

func TestProbesWithAHandlerAreQuiet(t *testing.T) {
	source := setHandler + "csrwi 0x744, 8; csrw mhartid, a0; csrr a0, tselect; .word 0, 0x02051513;" + atDone + atHandler + skipTrap
	r, _ := runToEnd(t, 32, source, "--werror")
	assert.Equal(t, result{}, r)

	r, _ = runToEnd(t, 32, source, "-O", "verbose=T")
	assert.Len(t, lines(r.stderr), 5)
	assert.Contains(t, rvsim(t, "--program", guest(t, source), "--exitonsymbol", "done").stdout, "Warning (RISCV_CSR_UNIMP)")
}

func TestAHandlerThatGivesUpHasItsTrapNamed(t *testing.T) {
	const powerOff = "li t0, 0x100000; li t1, %#x; sw t1, 0(t0); 1: j 1b"
	for ending, status := range map[string]int{fmt.Sprintf(powerOff, 0x73333): 7, "wfi": statusError, fmt.Sprintf(powerOff, 0x5555): 0} {
		r := rvsim(t, "--board", "virt", "--quiet", "--kernel", guest(t, setHandler+"first: csrr a0, 0x7c0; .zero 64;"+atHandler+ending))
		assert.Equal(t, status, r.status)
		assert.Equal(t, status != 0, strings.Contains(r.stdout, "(first): 7c002573 csrr    a0,0x7c0: this processor has no such CSR"), r.stdout)
	}
}

func TestALimitIsReported(t *testing.T) {
	for flag, value := range map[string]string{"--finishafter": "50", "--finishtime": "0.0000005"} {
		r := rvsim(t, "run", "--werror", flag, value, guest(t, counter))
		assert.Zero(t, r.status)
		assert.Empty(t, r.stdout)
		assert.Regexp(t, `^Info \(CLI_LIMIT\) .*`+flag+` after 50 instructions.*\n$`, r.stderr)
	}
}

func TestAStoreThroughNullWarnsOnce(t *testing.T) {
	// The store is hot by the time that its pointer is null.
	const source = "_start: li s0, 0x80010000; li a0, 3000; 1: here: sw a0, 8(s0); addi a0, a0, -1; bgtz a0, 1b; li a0, 9; beqz s0, done; li s0, 0; j 1b;" + atDone
	for _, engine := range []string{"auto", "closure", "native"} {
		for _, xlen := range []int{32, 64} {
			r, _ := runToEnd(t, xlen, source, "--engine", engine)
			assert.Zero(t, r.status)
			assert.Regexp(t, `^Warning \(NULL_STORE\) .*\(here\): the address is 0x8, where nothing is loaded\n$`, r.stderr)
		}
	}
	for _, quiet := range []string{
		"_start: lw a0, 0(sp);" + atDone, // Newlib reads argc like this.
		"_start: li sp, 0x800; sw a0, -4(sp);" + atDone,
		".org 0; _start: sw a0, 0x100(zero);" + atDone,
	} {
		r, _ := runToEnd(t, 32, quiet)
		assert.Equal(t, result{}, r, quiet)
	}
}

func TestAStackOverflowIsNamed(t *testing.T) {
	recurse := func(frame int) string {
		return fmt.Sprintf("; li s1, %d; down: sub sp, sp, s1; sw ra, 0(sp); jal down;", frame)
	}
	for name, c := range map[string]struct{ source, flags, message string }{
		"through data":      {"_start: li sp, 0xa0010000" + recurse(512) + ".org 0xa0000000; .word 1", "", "through the program's data"},
		"towards the code":  {"_start: li sp, 0x80110000" + recurse(512) + ".org 0x80100000; .word 1", "", "through the program's data"},
		"into the code":     {"_start: li sp, 0x80010000" + recurse(4), "", "into the program's code"},
		"in large frames":   {"_start: li sp, 0xf0000000" + recurse(16<<20+64), "", "--memorylimit"},
		"to the limit":      {"_start: li sp, 0x70000000" + recurse(512), "--memorylimit 1M", "--memorylimit"},
		"off the board":     {".org 0x80100000; _start: li sp, 0x80010000" + recurse(512), "--board virt", "no RAM or device"},
		"beside interrupts": {setHandler + "li sp, 0xa0010000; li s1, 512; down: sub sp, sp, s1; sw ra, 0(sp); ecall; jal down;" + atHandler + "csrrw sp, mscratch, sp; li sp, 0x90000000; sw ra, 0(sp); csrrw sp, mscratch, sp;" + skipTrap + ".org 0xa0000000; .word 1", "", "through the program's data"},
	} {
		t.Run(name, func(t *testing.T) {
			for _, xlen := range []int{32, 64} {
				var counts []uint64
				for _, engine := range []string{"auto", "closure", "native"} {
					r, stats := runToEnd(t, xlen, c.source, append(strings.Fields(c.flags), "--engine", engine)...)
					assert.Equal(t, statusError, r.status)
					assert.Regexp(t, `the stack overflowed`, errorLine(t, r))
					assert.Contains(t, errorLine(t, r), "(down")
					assert.Contains(t, errorLine(t, r), c.message)
					counts = append(counts, stats.Instructions)
				}
				assert.Len(t, slices.Compact(counts), 1)
			}
		})
	}
}

func TestAStackInTheDataIsNotBlamedForAWildJump(t *testing.T) {
	r, _ := runToEnd(t, 64, "_start: la sp, top - 16; sw sp, 0(sp); li t0, 0x90000000; jr t0; .balign 16; .zero 256; top:")
	assert.Equal(t, statusError, r.status)
	assert.NotContains(t, r.stderr, "overflow")
}

func TestAMemoryLimitLiftsTheLimitsOnAStack(t *testing.T) {
	for name, source := range map[string]string{
		"past the data": "_start: li sp, 0xa0008000; li a0, 20000; 1: addi sp, sp, -1024; sw ra, 0(sp); addi a0, a0, -1; bnez a0, 1b;" +
			atDone + ".org 0xa0000000; .word 1",
		"nested traps": setHandler + "li a0, 270000;" + atHandler + "addi sp, sp, -16; addi a0, a0, -1; beqz a0, done; ebreak;" + atDone,
	} {
		r, _ := runToEnd(t, 64, source)
		assert.Contains(t, errorLine(t, r), "the stack overflowed", name)
		r, stats := runToEnd(t, 64, source, "--memorylimit", "1G")
		assert.Equal(t, "finished", stats.StopReason, "%s: %s", name, r.stderr)
	}
}

func TestAHealthyStackIsLeftAlone(t *testing.T) {
	const data = "; .org 0xa0000000; .word 1"
	for name, source := range map[string]string{
		"deep":                          "li sp, 0xb0000000; li a0, 40000; 1: addi sp, sp, -1024; sw ra, 0(sp); addi a0, a0, -1; bnez a0, 1b",
		"a little too deep":             "li sp, 0xa0008000; li a0, 1000; 1: addi sp, sp, -1024; sw ra, 0(sp); addi a0, a0, -1; bnez a0, 1b",
		"two stacks in turn":            "li a0, 6000; li s0, 0xa0008000; li s1, 0x9f000000; li s2, 4096; 1: mv sp, s0; sw ra, 0(sp); mv sp, s1; sw ra, 0(sp); add s0, s0, s2; sub s1, s1, s2; addi a0, a0, -1; bnez a0, 1b",
		"just below the code":           "li sp, 0x80000000; li a0, 20000; 1: addi sp, sp, -1024; sw ra, 0(sp); addi a0, a0, -1; bnez a0, 1b",
		"in the room that it was given": "li sp, 0xc0000000; li a0, 100000; li s1, 4096; 1: sub sp, sp, s1; sw ra, 0(sp); addi a0, a0, -1; bnez a0, 1b",
		"a large heap":                  "li sp, 0xa0008000; sw ra, 0(sp); li a0, 6000; li s1, 0x9ffff000; li s2, 4096; 1: sw ra, 0(s1); sub s1, s1, s2; addi a0, a0, -1; bnez a0, 1b",
	} {
		r, stats := runToEnd(t, 64, "_start:"+source+";"+atDone+data)
		assert.Equal(t, []any{"finished", ""}, []any{stats.StopReason, r.stderr}, name)
	}
}
