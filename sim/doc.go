// Package sim is rvsim's Go interface. Build a [Machine] from a [Config] with
// [New], give it a program with [Machine.Load], and call [Machine.Run] or
// [Machine.Step]. Between runs, and from hooks, you can read and write its
// registers and memory. You can also add devices, instructions and CSRs.
//
// # Traps
//
// An exception is first offered to the hooks of [Machine.OnTrap] and to
// semihosting. If none of them handles it, the hart enters the guest's handler,
// or else the run ends with [Fault]:
//
//   - With [Config.RunDefaults], a trap ends the run if the guest has no handler
//     for it.
//   - With a [Config.Board], every trap goes to the guest.
//   - With neither, a memory fault or the execution of memory that was never
//     written ends the run.
//
// The override simulateexceptions=T sends every trap to the guest, and
// simulateexceptions=F selects the last rule. With RunDefaults or a board, a run
// also ends with Fault if the guest is stuck in a loop of traps, or if its stack
// overflows.
//
// # Concurrency
//
// Machines share no state. Only one goroutine at a time may use a machine; to stop
// it from another, cancel the context given to Run. Hooks, devices and timers are
// called on the goroutine of Run, and must not call Run, Step or Close.
//
// # Compatibility
//
// Other modules may rely on all of this package, and on the types that it takes
// from other packages. Structs may gain fields, so name the fields that you set.
// [Reason] may gain values.
package sim

// A map of the source
//
// machine.go builds a machine from the settings that config*.go, param*.go and
// variant*.go work out. run.go has the run loop, and stop.go the ways to leave it.
// The hart and the engine call back into this package through events.go.
//
// trap.go is the place to start following a trap. Its opening comment lists each
// step, from the hart to the guest's handler or to the end of the run.
//
// These files only find and explain crashes:
//
//	trap_record.go, trap_history.go   recent traps, and which was the first cause
//	loop*.go                          loops of traps; loop.go gives the method
//	first_store.go, stack*.go         stores through NULL, and stack overflows
//	trap_text.go, advice.go           the words of a message, and the flags to try
//	remarks.go, warning_limits.go     warnings about single instructions
//	crash.go, diagnose.go             what the command needs for a backtrace
//
// record*.go builds the trace.Step of each instruction. board.go, semihost.go and
// signature.go connect the packages under internal/attach. The remaining files
// hold the public methods, by topic.
