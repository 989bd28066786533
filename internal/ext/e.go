package ext

import "github.com/rvsim-project/rvsim/internal/param"

// E is the base for small cores. It has the instructions of I, and package hart
// makes them illegal when they name a register above x15.
var E = &Extension{
	Name: "e", Version: "2.0", Letter: param.E, Base: true,
	Conflicts: []string{"i"},
}

func init() { register(E) }
