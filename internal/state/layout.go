package state

import (
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/hostmem"
)

// One host mapping holds the attribute table, the CPU and the flat window, at
// fixed distances, so that one host register reaches all three.
const (
	// FlatSize is the physical memory that generated code may address directly.
	// The slack above 4 GiB lets one check of a base cover offsets from it.
	FlatSize = 1<<32 + FlatSlack
	// FlatSlack is that slack.
	FlatSlack = 64 << 10

	// GranuleShift gives the bytes that share an entry of the attribute table.
	GranuleShift = 6

	// CPUOffset and PlainOffset count from the start of the flat window.
	CPUOffset   = -int((unsafe.Sizeof(CPU{}) + margin - 1) / margin * margin)
	PlainOffset = CPUOffset - margin - plainSize

	plainSize = 1 << 32 >> GranuleShift
	// margin keeps host pages aligned, and leaves zeros on both sides of the
	// attribute table for addresses just outside it.
	margin = 64 << 10
)

// Layout is the memory of one machine.
type Layout struct {
	CPU *CPU
	// RAM is the flat window, or nil if the host refused the reservation.
	RAM []byte
	// Plain is 1 for each granule below 4 GiB that a store may simply write: it
	// has been written before and holds neither code nor a watched byte.
	Plain []byte

	mapping []byte
}

// NewLayout reserves the flat window if it is wanted and the host allows it.
func NewLayout(flat bool) *Layout {
	const ram = margin - PlainOffset
	if flat {
		if m, err := hostmem.Map(ram + FlatSize); err == nil {
			cpu := (*CPU)(unsafe.Pointer(&m[ram+CPUOffset]))
			return &Layout{CPU: cpu, RAM: m[ram:], Plain: m[margin:][:plainSize], mapping: m}
		}
	}
	return &Layout{CPU: new(CPU)}
}

// Close frees the reservation. A copy of the registers stays readable in CPU.
func (l *Layout) Close() error {
	mapping := l.mapping
	if mapping == nil {
		return nil
	}
	old := l.CPU
	*l = Layout{CPU: &CPU{R: old.R, PC: old.PC, Executed: old.Executed, Slept: old.Slept, CSRs: old.CSRs}}
	return hostmem.Unmap(mapping)
}
