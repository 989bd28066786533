// Package htif reads what a guest stores to tohost, the word through which
// programs for Spike talk to their host.
package htif

import "math"

// Command is the content of tohost: a device in the top byte, an operation in
// the next, and a payload.
type Command uint64

// Request is a command's device and operation.
type Request uint16

// These are the requests that Spike serves.
const (
	// Syscall is an exit if its payload is odd.
	Syscall Request = 0x0000
	Getchar Request = 0x0100
	Putchar Request = 0x0101
)

const payloadBits = 48

// Request returns the command's top two bytes.
func (c Command) Request() Request { return Request(c >> payloadBits) }

// Payload returns the rest of the command.
func (c Command) Payload() uint64 { return uint64(c) & (1<<payloadBits - 1) }

// ExitCode reports whether the command is an exit, and with which code.
func (c Command) ExitCode() (code uint64, exits bool) {
	return c.Payload() >> 1, c.Request() == Syscall && c&1 != 0
}

// HalfTimeout is how many cycles a host waits for the second half of a command.
const HalfTimeout = 64

// Stored has a bit for each byte of tohost that the guest has stored for the current command.
//
// RV32 stores a command in two halves, in either order, and many programs store only the
// low half. So a command is complete once both halves are stored, or HalfTimeout cycles
// after the first. A host that acted on the low half at once would mistake half of a
// console write for an exit.
type Stored uint8

// Add notes a store that starts offset bytes after tohost, modulo 2^64. It reports
// whether the command is complete: all of it is stored, or some of it twice.
func (s *Stored) Add(offset uint64, size int) (complete bool) {
	var touched Stored
	for i := range uint64(size) {
		// The shift gives 0 for a byte outside tohost.
		touched |= 1 << (offset + i)
	}
	repeated := *s&touched != 0
	*s |= touched
	return repeated || *s == math.MaxUint8
}
