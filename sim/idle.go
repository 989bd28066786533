package sim

import (
	"context"
	"math"

	"github.com/rvsim-project/rvsim/trace"
)

// OnIdle calls f when the hart waits in WFI, before simulated time skips ahead to the next
// timer. The argument cycles is the length of that skip, or [NoLimit] if no timer is set.
//
// f may wait for the outside world until ctx is done, and may raise interrupts. It returns how
// many of the cycles are to pass, which is all of them if it has nothing to do. If NoLimit
// cycles are to pass, the run ends with [Asleep].
func (m *Machine) OnIdle(f func(ctx context.Context, cycles uint64) (passed uint64)) (remove func()) {
	return m.idleHooks.add(f, nil)
}

// sleep advances time to the next timer, or by less if an idle hook says so. It ends the run
// if nothing can wake the hart.
func (m *Machine) sleep() {
	next := uint64(math.MaxUint64)
	for _, t := range m.timers {
		if !t.byCount && t.at != math.MaxUint64 {
			next = min(next, t.remaining())
		}
	}
	for _, f := range m.idleHooks.all() {
		next = min(next, (*f)(m.ctx, next))
		if m.stop.Reason != running {
			return
		}
	}
	if next == math.MaxUint64 {
		m.log(trace.Warning, "RISCV_WFI", "CPU '%s' waits at %s for an interrupt that cannot come; the run ends%s",
			CPUName, m.describePC(m.cpu.PC), asAdvice(m.adviseOnSleep()))
		m.halt(Stop{Reason: Asleep})
		return
	}
	m.cpu.Slept += next
}
