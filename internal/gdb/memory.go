package gdb

import (
	"encoding/hex"
	"strings"

	"github.com/rvsim-project/rvsim/internal/gdb/wire"
)

func (s *Server) lastAddress() uint64 { return ^uint64(0) >> (64 - s.m.XLEN()) }

// readMemory answers m. As the protocol allows, it stops short at the size of a
// packet and at the first byte that cannot be read.
func (s *Server) readMemory(arguments string) string {
	fields, valid := parseNumbers(arguments, 2)
	if !valid || fields[1] == 0 {
		return errMalformed
	}
	data := make([]byte, min(fields[1], wire.MaxPacket/2))
	n := s.m.Peek(fields[0], data)
	if n == 0 {
		return errAddress
	}
	return hex.EncodeToString(data[:n])
}

// writeMemory answers the packets M and X. The data of X is binary.
func (s *Server) writeMemory(arguments string, binary bool) string {
	place, text, found := strings.Cut(arguments, ":")
	fields, valid := parseNumbers(place, 2)
	data, err := []byte(text), error(nil)
	if !binary {
		data, err = hex.DecodeString(text)
	}
	if !found || !valid || err != nil || fields[1] != uint64(len(data)) {
		return errMalformed
	}
	if err := s.m.WriteMemory(fields[0], data); err != nil {
		return errAddress
	}
	s.fatal = nil
	return replyOK
}
