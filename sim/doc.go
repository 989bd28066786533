// Package sim is rvsim's Go interface: build a Machine from a Config, load a
// program, run or step it, look at its state, and extend it with hooks, devices,
// instructions and CSRs.
//
// Machines share no state. One machine is for one goroutine at a time; to stop
// it from another, cancel the context given to Run. Hooks, devices and timers
// run on the goroutine of Run, and must not call Run, Step or Close.
//
// Other modules may rely on all of this package, and on the types that it takes
// from others. Structs may gain fields, so name those that you set, and [Reason]
// may gain values.
package sim
