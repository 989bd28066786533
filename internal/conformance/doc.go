// Package conformance holds the tests which show, through package sim alone,
// that the processor is exact on every engine.
//
//   - testdata/*.s are directed cases, with values from the specifications.
//     script_test.go describes their notation.
//   - integer_test.go checks every integer operation against big numbers.
//   - random_test.go compares the engines on random programs, and qemu_test.go
//     compares them with QEMU.
//   - fuzz_test.go compares the engines on arbitrary bytes.
//
// To try more random programs, or one again:
//
//	go test ./internal/conformance -run Random -seeds 1000
//	go test ./internal/conformance -run Random -seed 417 -seeds 1 -keep DIR
//	go test ./internal/conformance -tags tools -run QEMU -seeds 100
package conformance
