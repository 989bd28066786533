// Package conformance holds the tests which show that the processor is exact on every
// engine.
//
// These tests have expected values that do not come from rvsim:
//
//   - testdata/*.s are directed cases. script_test.go describes their notation, and
//     directed_test.go runs them. A new extension gets a file of its own name there.
//   - integer_test.go checks the integer operations of I and M against big numbers.
//   - limit_test.go, message_test.go and platform_test.go cover what a guest
//     cannot see for itself: limits, warnings, ends of runs, resets and interrupt lines.
//   - loop_test.go, reservation_test.go and tlb_test.go cover loops of traps,
//     reservations that the host ends, and how long a translation stays.
//   - region_test.go holds programs that need a particular shape of region.
//
// These tests go through the rows of package ext, so a new extension needs no edit in them:
//
//   - completeness_test.go fails for a row that neither a directed case nor
//     integer_test.go checks.
//   - rows_test.go runs each row with random operands on every engine, cold and hot. It
//     compares the results with the row's own meaning, which interpreter_test.go calls.
//   - absent_test.go checks that each row is illegal without its extension, and that a
//     custom instruction may then have its encodings.
//
// These tests compare one implementation with another:
//
//   - random_test.go compares the engines on the programs of package randprog.
//     hooks_test.go does so with a debugger's hooks attached, and lockstep_test.go
//     compares the registers whenever native code returns. native_test.go checks that
//     those programs mostly run as native code.
//   - qemu_test.go compares the engines with QEMU, on programs for RV32GC and RV64GC.
//   - csmith_test.go compares the engines with the host on random C programs.
//   - fuzz_test.go compares the engines on arbitrary bytes.
//
// To try other operands for the rows, more random programs, or one program again:
//
//	go test ./internal/test/conformance -run EachRow -seed 7
//	go test ./internal/test/conformance -run Random -seeds 1000 -timeout 0
//	go test ./internal/test/conformance -run Random -seed 417 -seeds 1 -keep DIR
//	go test ./internal/test/conformance -tags tools -run QEMU -seeds 100
//	go test ./internal/test/conformance -tags tools -run Csmith -seeds 100 -timeout 0
//	go test ./internal/test/conformance -run NONE -fuzz FuzzEngines
//
// When a random program fails, the test gives the first instruction count at which an
// engine is wrong, what differs there, and the instructions that led up to it.
package conformance
