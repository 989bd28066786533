package board_test

import (
	"fmt"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

// schedulerReport has the number of primes below 100,000, the start below 10,000
// of the longest Collatz sequence, and the 27th Fibonacci number.
var schedulerReport = regexp.MustCompile(`^primes: 9592, preemptions: [1-9]\d*
collatz: 6171, preemptions: [1-9]\d*
fibonacci: 196418, preemptions: [1-9]\d*
sleeper: 5, preemptions: \d+
fingerprint: \d+
$`)

func scheduler(t *testing.T, xlen int) string {
	return testenv.Testdata(t, "board", fmt.Sprintf("scheduler.rv%d.elf", xlen))
}

// The guest's fingerprint covers the PC and a register at every interrupt.
func TestSchedulerIsTheSameOnEveryEngine(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		outcomes := map[string]bool{}
		for _, engine := range engines {
			for _, slice := range []uint64{1e8, 77_777} {
				r := newRig(t, sim.Config{Engine: engine, Board: &sim.VirtBoard{Kernel: scheduler(t, xlen)}})
				for range 1e8 / slice {
					r.Run(t.Context(), slice)
				}
				r.requireExit(0)
				assert.Regexp(t, schedulerReport, r.out.String())
				assert.InDelta(t, 500_000, r.Microseconds(), 2000, "five naps of 100 ms")
				assert.Less(t, r.Instructions(), r.Cycles(), "WFI skips time")
				outcomes[fmt.Sprint(r.out.String(), r.Instructions(), r.Cycles())] = true
			}
		}
		assert.Len(t, outcomes, 1)
	}
}

func TestPowerOffGivesAStatus(t *testing.T) {
	for command, code := range map[uint32]int{0x5555: 0, 42<<16 | 0x3333: 42, 0x3333: 1} {
		boot(t, 32, sim.Config{}, fmt.Sprintf("li t0, %d; sw zero, 0(t0); li t1, %d; sw t1, 0(t0); 1: j 1b", power, command)).requireExit(code)
	}
}

func TestResetRestoresImagesAndDevices(t *testing.T) {
	eachMachine(t, func(t *testing.T, xlen int, config sim.Config) {
		// Each boot prints its letter and the UART's scratch register, changes both, and counts itself in free RAM.
		r := boot(t, xlen, config, fmt.Sprintf(`
			.word 0
		_start:	li s0, %d; la s1, letter
			lbu t0, 0(s1); lbu t1, 7(s0); add t0, t0, t1; sb t0, 0(s0)
			sb zero, 0(s1); sb t0, 7(s0)
			li t0, %d; lw t1, 0(t0); addi t1, t1, 1; sw t1, 0(t0)
			li t0, 3; beq t0, t1, off
			li t0, %d; li t1, 0x7777; sw t1, 0(t0)
			sb t1, 0(s0)
		letter:	.word 66
		off:`, uart, ram+0x1_0000, power)+powerOff)
		r.requireExit(0)
		assert.Equal(t, "BBB", r.out.String())
	})
}

func TestAccessesOutsideTheMapFault(t *testing.T) {
	r := newRig(t, sim.Config{Board: &sim.VirtBoard{Memory: 1 << 20}})
	r.store("sd", ram+1<<20-8, 1)
	for _, address := range []uint64{0, uart + 0x100, ram - 1, ram + 1<<20, 1 << 40, mtime, claim(0)} {
		assert.Equal(t, &hart.Trap{Cause: hart.LoadAccessFault, Value: address}, r.execute("lb a1, 0(a0)", address, 0))
		assert.Equal(t, &hart.Trap{Cause: hart.StoreAccessFault, Value: address}, r.execute("sb a1, 0(a0)", address, 0))
	}
}

func TestTrapWithoutAHandlerNamesItsCause(t *testing.T) {
	eachMachine(t, func(t *testing.T, xlen int, config sim.Config) {
		stop := boot(t, xlen, config, "li a7, 93; ecall").run()
		require.Equal(t, sim.Failed, stop.Reason)
		assert.ErrorContains(t, stop.Err, "environment call from M-mode at pc 0x80000004")
	})
}
