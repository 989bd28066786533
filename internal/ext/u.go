package ext

import "github.com/rvsim-project/rvsim/internal/param"

// U is user mode. It has no instruction or CSR of its own.
var U = &Extension{Name: "u", Version: "1.11", Letter: param.U, Mode: true}

func init() { register(U) }
