package trace

import "fmt"

const ringSize = 256

// A ring is a circular buffer of the last instructions that were begun. So it includes an
// instruction that ended the run with a fault.
type ring struct {
	// positions is indexed by the instruction's number, modulo ringSize.
	positions [ringSize]position
	newest    uint64
	detach    func()
}

func attachRing(m Machine) *ring {
	r := &ring{}
	r.detach = m.OnFetch(func(s *Step) {
		r.positions[s.Number%ringSize], r.newest = positionOf(s), s.Number
	})
	return r
}

func (r *ring) at(number uint64) position { return r.positions[number%ringSize] }

func (t *Tracer) printRing(r *ring) {
	if r.newest == 0 {
		return
	}
	oldest := r.newest
	for oldest > 1 && r.at(oldest-1).number == oldest-1 {
		oldest--
	}
	b := fmt.Appendf(nil, "Info '%s' TRACE BUFFER: instructions %d to %d\n", cpuName, oldest, r.newest)
	for number := oldest; number <= r.newest; number++ {
		b = t.appendInstruction(b, r.at(number))
	}
	t.out.write(b)
}
