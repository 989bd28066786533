package trace_test

import (
	"errors"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// A tracedMachine collects its trace, its warnings and the guest's output in one text.
type tracedMachine struct {
	*sim.Machine
	strings.Builder
	t *testing.T
}

func newTracedMachine(t *testing.T, variant, source string) *tracedMachine {
	t.Helper()
	r := &tracedMachine{t: t}
	var err error
	r.Machine, err = sim.New(sim.Config{
		Variant: variant, Overrides: []string{"simulateexceptions=T"}, CustomControl: true, Stdout: r,
		Log: func(m trace.Message) {
			if m.Level != trace.Info {
				r.WriteString(m.Level.String() + " (" + m.ID + ")\n")
			}
		},
	})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, r.Close()) })
	require.NoError(t, r.Load(asm.Must(t, r.XLEN(), source).File(t)))
	r.Builder.Reset()
	return r
}

func (r *tracedMachine) attach(o trace.Options) *trace.Tracer { return trace.Attach(r.Machine, r, o) }

func (r *tracedMachine) run(n uint64) *tracedMachine {
	r.t.Helper()
	require.Equal(r.t, sim.Limit, r.Run(r.t.Context(), n).Reason)
	return r
}

// shows checks the whole text. It ignores the newline with which want starts.
func (r *tracedMachine) shows(want string) {
	r.t.Helper()
	assert.Equal(r.t, want[1:], r.String())
}

// numbers returns the numbers of the instructions traced so far.
func (r *tracedMachine) numbers() string {
	return strings.TrimSpace(regexp.MustCompile(`Info (\d+):.*\n`).ReplaceAllString(r.String(), "$1 "))
}

const countdown = `
boot:	addi a1, zero, 42; nop
loop:	c.addi a1, -1; c.j loop`

func TestPlainLines(t *testing.T) {
	r := newTracedMachine(t, "RV64IMC", countdown)
	r.attach(trace.Options{Instructions: true})
	r.run(3).shows(`
Info 'riscvOVPsim/cpu', 0x0000000080000000(boot): 02a00593 addi    a1,zero,42
Info 'riscvOVPsim/cpu', 0x0000000080000004(boot+4): 00000013 nop
Info 'riscvOVPsim/cpu', 0x0000000080000008(loop): 15fd     addi    a1,a1,-1
`)
}

func TestChangesReplaceDumps(t *testing.T) {
	r := newTracedMachine(t, "RV32IMC", countdown)
	r.attach(trace.Options{Instructions: true, Numbers: true, Modes: true, Changes: true, RegistersBefore: true, RegistersAfter: true})
	r.run(3).shows(`
Info 1: 'riscvOVPsim/cpu', 0x0000000080000000(boot): Machine 02a00593 addi    a1,zero,42
Info   a1 00000000 -> 0000002a
Info 2: 'riscvOVPsim/cpu', 0x0000000080000004(boot+4): Machine 00000013 nop
Info 3: 'riscvOVPsim/cpu', 0x0000000080000008(loop): Machine 15fd     addi    a1,a1,-1
Info   a1 0000002a -> 00000029
`)
}

func TestChangesAreOrderedAndOmitCounters(t *testing.T) {
	r := newTracedMachine(t, "RV32GC", `
		lui t0, 2; csrs mstatus, t0; csrw mcycle, t0
		fdiv.s fa0, ft0, ft0; fcvt.w.s a0, fa0`)
	r.attach(trace.Options{Changes: true})
	r.run(5).shows(`
Info   t0 00000000 -> 00002000
Info   sstatus 00000000 -> 00002000
Info   mstatus 00000000 -> 00002000
Info   fa0 0000000000000000 -> ffffffff7fc00000
Info   sstatus 00002000 -> 80006000
Info   mstatus 00002000 -> 80006000
Info   a0 00000000 -> 7fffffff
Info   fflags 00000000 -> 00000010
Info   fcsr 00000000 -> 00000010
`)
}

func TestATrapShowsItsLineThenItsWarningThenItsChanges(t *testing.T) {
	r := newTracedMachine(t, "RV32I", ".word 0xffffffff")
	r.attach(trace.Options{Instructions: true, Changes: true})
	r.run(1).shows(`
Info 'riscvOVPsim/cpu', 0x0000000080000000: ffffffff undef
Warning (RISCV_UDEC)
Info   mstatus 00000000 -> 00001800
Info   mepc 00000000 -> 80000000
Info   mcause 00000000 -> 00000002
Info   mtval 00000000 -> ffffffff
`)
}

func TestGuestOutputFollowsItsInstruction(t *testing.T) {
	r := newTracedMachine(t, "RV32I", "li a0, 10; .word 0x0005200b; nop")
	r.attach(trace.Options{Instructions: true})
	assert.Contains(t, r.run(3).String(), "custom1\n\nInfo")
}

func TestRegisterDumps(t *testing.T) {
	r := newTracedMachine(t, "RV32E", "li a5, -1")
	r.attach(trace.Options{Instructions: true, RegistersBefore: true, RegistersAfter: true})
	const unchanged = `
Info 'riscvOVPsim/cpu' REGISTERS
Info   zero=00000000 ra=00000000 sp=00000000 gp=00000000
Info   tp=00000000 t0=00000000 t1=00000000 t2=00000000
Info   s0=00000000 s1=00000000 a0=00000000 a1=00000000
Info   a2=00000000 a3=00000000 a4=00000000 `
	r.run(1).shows(unchanged + `a5=00000000
Info   pc=80000000
Info 'riscvOVPsim/cpu', 0x0000000080000000: fff00793 addi    a5,zero,-1` + unchanged + `a5=ffffffff
Info   pc=80000004
`)

	r = newTracedMachine(t, "RV32GC", "nop")
	r.SetF(31, 0x0123456789abcdef)
	r.attach(trace.Options{RegistersAfter: true})
	assert.Equal(t, 65, strings.Count(r.run(1).String(), "="))
	assert.Contains(t, r.String(), " ft11=0123456789abcdef\n")
}

func TestMemoryAndCSREvents(t *testing.T) {
	r := newTracedMachine(t, "RV64IMAC", `
	f:	li a0, 0x100; li a1, -2
		sh a1, 2(a0); amoadd.w a2, a1, (a0)
		csrw mscratch, a0; csrrs a2, mscratch, a1; csrr a2, mhartid`)
	r.attach(trace.Options{Memory: true, CSRs: true})
	r.run(7).shows(`
Info (TRACE_MEM) 3: 0x0000000080000008(f+8): store fffe at 0x102
Info (TRACE_MEM) 4: 0x000000008000000c(f+c): load fffe0000 at 0x100
Info (TRACE_MEM) 4: 0x000000008000000c(f+c): store fffdfffe at 0x100
Info (TRACE_CSR) 5: 0x0000000080000010(f+10): write mscratch 0000000000000100
Info (TRACE_CSR) 6: 0x0000000080000014(f+14): read mscratch 0000000000000100
Info (TRACE_CSR) 6: 0x0000000080000014(f+14): write mscratch fffffffffffffffe
Info (TRACE_CSR) 7: 0x0000000080000018(f+18): read mhartid 0000000000000000
`)
}

func TestTrapEvents(t *testing.T) {
	// With no PMP entry, user mode cannot even fetch.
	r := newTracedMachine(t, "RV32I", `
	f:	la t0, handler; csrw mtvec, t0; csrw mepc, t0
		mret
	handler: csrwi mie, 2; csrwi mip, 2; csrsi mstatus, 8; nop`)
	r.attach(trace.Options{Exceptions: true})
	r.run(10).shows(`
Info (TRACE_TRAP) 5: 0x0000000080000010(f+10): return; Machine to User at 0x80000014
Info (TRACE_TRAP) 6: 0x0000000080000014(handler): instruction access fault, cause 1, tval 0x80000014; User to Machine at 0x80000014
Info (TRACE_TRAP) 10: 0x0000000080000020(handler+c): supervisor software interrupt, cause 1; Machine to Machine at 0x80000014
`)
}

func TestOneAddressWithChangingText(t *testing.T) {
	r := newTracedMachine(t, "RV32I", "f: nop")
	r.attach(trace.Options{Instructions: true, Modes: true})
	r.run(1).SetPC(asm.Origin)
	require.NoError(t, r.WritePhysical(asm.Origin, []byte{0x13, 0x05, 0x10, 0x00}))
	r.run(1).SetPC(asm.Origin)
	require.True(t, r.SetPrivilege(1))
	r.run(1).shows(`
Info 'riscvOVPsim/cpu', 0x0000000080000000(f): Machine 00000013 nop
Info 'riscvOVPsim/cpu', 0x0000000080000000(f): Machine 00100513 addi    a0,zero,1
Info 'riscvOVPsim/cpu', 0x0000000080000000(f): Supervisor (not fetched)
`)
}

func TestWindow(t *testing.T) {
	for want, o := range map[string]trace.Options{
		"1 2":                  {Count: 2},
		"100001 100002 100003": {After: 100000, Count: 3},
		"199999 200000":        {After: 199998, Count: 1<<64 - 1},
		"":                     {After: 200000},
	} {
		r := newTracedMachine(t, "RV32IMC", countdown)
		o.Instructions, o.Numbers = true, true
		r.attach(o)
		assert.Equal(t, want, r.run(200000).numbers())
	}
}

func TestChangesStartFromTheValuesAtTheWindow(t *testing.T) {
	r := newTracedMachine(t, "RV32IMC", countdown)
	r.attach(trace.Options{Changes: true, After: 2 + 2*10, Count: 1})
	r.run(100).shows("\nInfo   a1 00000020 -> 0000001f\n")
}

func TestStartAndStop(t *testing.T) {
	r := newTracedMachine(t, "RV32IMC", countdown)
	tracer := r.attach(trace.Options{Numbers: true})
	r.run(1000)
	tracer.Start()
	tracer.Start()
	r.run(2)
	tracer.Stop()
	r.OnCount(2000, tracer.Start)
	r.OnCount(2001, tracer.Stop)
	assert.Equal(t, "1001 1002 2001", r.run(5000).numbers())
}

func TestARepeatedAttemptIsTracedOnce(t *testing.T) {
	r := newTracedMachine(t, "RV32I", "nop; sw zero, 0x100(zero); nop")
	r.attach(trace.Options{Instructions: true, Numbers: true})
	remove := r.Watch(0x100, 4, sim.WatchStores)
	require.Equal(t, sim.Watchpoint, r.Run(t.Context(), 3).Reason)
	remove()
	assert.Equal(t, "1 2 3", r.run(2).numbers())
}

func TestBuffer(t *testing.T) {
	for _, c := range []struct {
		run   uint64
		lines int
		start string
	}{
		{0, 0, ""},
		{2, 3, "Info 'riscvOVPsim/cpu' TRACE BUFFER: instructions 1 to 2\nInfo 'riscvOVPsim/cpu', 0x0000000080000000(boot): 02a"},
		{1000, 257, "Info 'riscvOVPsim/cpu' TRACE BUFFER: instructions 745 to 1000\nInfo 'riscvOVPsim/cpu', 0x0000000080000008(loop): 15fd"},
	} {
		r := newTracedMachine(t, "RV32IMC", countdown)
		tracer := r.attach(trace.Options{Buffer: true})
		assert.Empty(t, r.run(c.run).String())
		require.NoError(t, tracer.Close())
		assert.Equal(t, c.lines, strings.Count(r.String(), "\n"))
		assert.True(t, strings.HasPrefix(r.String(), c.start), r.String())
	}
}

type brokenWriter struct{ error }

func (w brokenWriter) Write([]byte) (int, error) { return 0, w.error }

func TestAWriteErrorIsNeverLost(t *testing.T) {
	full := errors.New("full")
	r := newTracedMachine(t, "RV32IMC", countdown)
	buffered := trace.Attach(r.Machine, brokenWriter{full}, trace.Options{Buffer: true})
	trace.Attach(r.Machine, brokenWriter{full}, trace.Options{Instructions: true})
	assert.ErrorIs(t, r.Run(t.Context(), 100).Err, full)
	assert.ErrorIs(t, buffered.Close(), full)
}

var everything = trace.Options{Instructions: true, Numbers: true, Modes: true, Changes: true, Exceptions: true, CSRs: true, Memory: true, Buffer: true}

func TestTracingChangesNoResult(t *testing.T) {
	for _, name := range []string{"paged.rv64.elf", "rewrite.rv32.elf", "double.rv32.elf"} {
		final := func(o trace.Options) (state []uint64, traps int) {
			m, err := sim.New(sim.Config{Variant: strings.ToUpper(strings.Split(name, ".")[1]) + "GC", RunDefaults: true})
			require.NoError(t, err)
			defer m.Close()
			require.NoError(t, m.Load(testenv.Testdata(t, name)))
			m.OnTrap(func(hart.Trap) bool { traps++; return false })
			trace.Attach(m, io.Discard, o)
			require.Equal(t, sim.Limit, m.Run(t.Context(), 1_000_000).Reason)
			for n := range 32 {
				state = append(state, m.X(n), m.F(n))
			}
			for _, n := range m.CSRs() {
				v, _ := m.CSR(n)
				state = append(state, v)
			}
			return append(state, m.PC(), m.Instructions()), traps
		}
		want, wantTraps := final(trace.Options{})
		got, gotTraps := final(everything)
		assert.Equal(t, want, got, name)
		assert.Equal(t, wantTraps, gotTraps, name)
	}
}

func TestTracingDoesNotAllocate(t *testing.T) {
	r := newTracedMachine(t, "RV64GC", `
		la t0, 1f; csrw mtvec, t0
	1:	addi a0, a0, 1; sd a0, 0x100(zero); csrw pmpaddr3, a0; ecall`)
	trace.Attach(r.Machine, io.Discard, everything)
	assert.Zero(t, testing.AllocsPerRun(5, func() { r.Run(t.Context(), 1000) }))
}
