// Package hostmem maps host memory outside the Go heap.
package hostmem

// Protection is what a mapping permits. Nothing is both writable and executable.
type Protection uint8

// The protections.
const (
	ReadWrite Protection = iota
	ReadExecute
)
