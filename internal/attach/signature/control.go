package signature

import (
	"fmt"
	"io"
	"math"
)

const (
	controlInstruction = 0x0005200b
	a0                 = 10
)

// AttachControl gives a test two ways to print a byte and to end: the custom
// instruction, and the symbols _test_stdout and _test_exit.
func AttachControl(m Machine, stdout io.Writer) {
	var buffer [1]byte
	put := func(value uint64) {
		buffer[0] = byte(value)
		if _, err := stdout.Write(buffer[:]); err != nil {
			m.Fail(fmt.Errorf("cannot write the program's output: %w", err))
		}
	}
	m.AddInstruction(math.MaxUint32, controlInstruction, func(uint32) bool {
		if value := m.X(a0); value != 0 {
			put(value)
		} else {
			m.Finish()
		}
		return true
	})
	if port, ok := m.Symbol("_test_stdout"); ok {
		m.OnStore(port, 1, func(pa uint64, _ int, value uint64) { put(value >> (8 * (port - pa))) })
	}
	if addr, ok := m.Symbol("_test_exit"); ok {
		m.OnReach(addr, m.Finish)
	}
}
