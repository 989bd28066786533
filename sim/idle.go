package sim

import (
	"context"
	"math"

	"github.com/rvsim-project/rvsim/trace"
)

// OnIdle calls f when the hart waits in WFI, before time skips the given cycles
// to the next timer; with none set, they are NoLimit. f may wait for the outside
// world until ctx is done, and raise interrupts. It returns how many of the cycles
// are to pass: all, if it has nothing to do. If that is NoLimit, the run ends as Asleep.
func (m *Machine) OnIdle(f func(ctx context.Context, cycles uint64) (passed uint64)) (remove func()) {
	return m.idleHooks.add(f, nil)
}

// sleep skips to the next timer, or to whatever an idle hook finds before it.
func (m *Machine) sleep() {
	next := uint64(math.MaxUint64)
	for _, t := range m.timers {
		if !t.byCount && t.at != math.MaxUint64 {
			next = min(next, t.remaining())
		}
	}
	for _, f := range m.idleHooks.all() {
		if next = min(next, (*f)(m.ctx, next)); m.stop.Reason != running {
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
