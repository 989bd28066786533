package amd64

// enter sets flatReg to flat, and calls the stub that enters generated code.
func enter(flat, stub uintptr)
