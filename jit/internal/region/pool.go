package region

// A pool hands out zeroed slices, all of which reset takes back.
type pool[T any] struct{ chunk []T }

func (p *pool[T]) take(n int) []T {
	if len(p.chunk)+n > cap(p.chunk) {
		p.chunk = make([]T, 0, max(2*cap(p.chunk), 4*n))
	}
	p.chunk = p.chunk[:len(p.chunk)+n]
	return p.chunk[len(p.chunk)-n : len(p.chunk) : len(p.chunk)]
}

func (p *pool[T]) reset() {
	clear(p.chunk)
	p.chunk = p.chunk[:0]
}

// Planner keeps its memory from one region to the next, for a program's start
// may plan hundreds. Its zero value is ready.
type Planner struct {
	nodePool     pool[Node]
	edgePool     pool[Edge]
	listPool     pool[*Edge]
	opPool       pool[Op]
	loopPool     pool[loop]
	factPool     pool[facts]
	constantPool pool[constants]
}

func (p *Planner) reset() {
	p.nodePool.reset()
	p.edgePool.reset()
	p.listPool.reset()
	p.opPool.reset()
	p.loopPool.reset()
	p.factPool.reset()
	p.constantPool.reset()
}
