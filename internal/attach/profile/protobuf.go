package profile

import "encoding/binary"

// A message is an encoded protocol buffer. No library encodes it, because the protocol
// buffer libraries and pprof's own do work at start-up that every run of rvsim would pay
// for.
type message []byte

const (
	wireVarint = 0
	wireBytes  = 2
)

func (m message) number(field int, v uint64) message {
	return binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3|wireVarint)), v)
}

func (m message) bytes(field int, p []byte) message {
	m = binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3|wireBytes)), uint64(len(p)))
	return append(m, p...)
}
