package semihost

import (
	"errors"
	"io"
)

const (
	chunkSize = 64 << 10
	// maxTransfer bounds the time that one request takes. A longer read or write returns a
	// short count, as it may on any system.
	maxTransfer = 64 << 20
)

// buffer is a range of guest memory, as the guest gave it.
type buffer struct {
	mem        memory
	addr, size uint64
}

// putString stores s and a NUL, if they fit.
func (b buffer) putString(s string) error {
	if uint64(len(s)) >= b.size {
		return eINVAL
	}
	return b.mem.write(b.addr, append([]byte(s), 0))
}

// copyIn fills b from r, and stops early if r has no more for now.
func (h *Host) copyIn(b buffer, r io.Reader) (int64, error) {
	_, interactive := r.(*input)
	return h.transfer(b, func(addr uint64, p []byte) (int, error) {
		n, err := r.Read(p)
		if n == 0 {
			return 0, err
		}
		if err := b.mem.write(addr, p[:n]); err != nil {
			return 0, err
		}
		if interactive {
			// Reading again could block.
			return n, io.EOF
		}
		return n, err
	})
}

// copyOut writes b to w.
func (h *Host) copyOut(b buffer, w io.Writer) (int64, error) {
	return h.transfer(b, func(addr uint64, p []byte) (int, error) {
		if err := b.mem.read(addr, p); err != nil {
			return 0, err
		}
		return w.Write(p)
	})
}

// transfer calls move for each chunk of b, and returns the bytes moved. As in
// POSIX, a failure after some progress is a short count.
func (h *Host) transfer(b buffer, move func(addr uint64, p []byte) (int, error)) (int64, error) {
	if !b.mem.holds(b.addr, b.size) {
		return 0, eFAULT
	}
	size := int64(min(b.size, maxTransfer))
	if need := int(min(size, chunkSize)); len(h.buffer) < need {
		h.buffer = make([]byte, need)
	}
	var done int64
	var err error
	for more := size > 0; more; {
		p := h.buffer[:min(size-done, chunkSize)]
		var n int
		n, err = move(b.addr+uint64(done), p)
		done += int64(n)
		more = err == nil && n == len(p) && done < size
	}
	if errors.Is(err, io.EOF) || done > 0 && !endsRun(err) {
		err = nil
	}
	return done, err
}
