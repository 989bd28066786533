// Package conformance holds the tests which show, through package sim alone,
// that the processor is exact on every engine.
//
//   - testdata/*.s are directed cases, with values from the specifications.
//     script_test.go describes their notation.
//   - integer_test.go checks every integer operation against big numbers.
//   - limit_test.go, message_test.go and platform_test.go cover what a guest
//     cannot see for itself: limits, warnings, ends of runs, resets and lines.
//   - loop_test.go, reservation_test.go and tlb_test.go cover loops of traps,
//     reservations that the host ends, and how long a translation stays.
//   - random_test.go compares the engines on random programs, hooks_test.go does
//     so with a debugger's hooks attached, and qemu_test.go compares them with QEMU.
//   - lockstep_test.go compares the registers whenever native code returns.
//   - native_test.go checks that random programs mostly run as native code.
//   - region_test.go holds programs that need a particular shape of region.
//   - csmith_test.go compares the engines with the host on random C programs.
//   - fuzz_test.go compares the engines on arbitrary bytes.
//
// To try more random programs, or one again:
//
//	go test ./internal/test/conformance -run Random -seeds 1000 -timeout 0
//	go test ./internal/test/conformance -run Random -seed 417 -seeds 1 -keep DIR
//	go test ./internal/test/conformance -tags tools -run QEMU -seeds 100
//	go test ./internal/test/conformance -tags tools -run Csmith -seeds 100 -timeout 0
//	go test ./internal/test/conformance -run NONE -fuzz FuzzEngines
//
// A failure gives the first instruction count at which an engine is wrong, what
// differs there, and the instructions that led up to it.
package conformance
