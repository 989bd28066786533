package region

// A pool hands out zeroed slices. Its reset method takes them all back.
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

// Planner plans regions. It keeps its memory from one to the next, because a
// program may need hundreds as it starts. The zero value is ready to use.
type Planner struct {
	nodePool     pool[Node]
	edgePool     pool[Edge]
	listPool     pool[*Edge]
	instPool     pool[Inst]
	loopPool     pool[loop]
	factPool     pool[facts]
	constantPool pool[constants]
}

func (p *Planner) reset() {
	p.nodePool.reset()
	p.edgePool.reset()
	p.listPool.reset()
	p.instPool.reset()
	p.loopPool.reset()
	p.factPool.reset()
	p.constantPool.reset()
}
