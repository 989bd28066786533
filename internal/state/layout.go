package state

import (
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/host/hostmem"
)

// One host mapping holds the attribute table, generated code's scratch space,
// the CPU and the flat window, at fixed distances, so that one host register
// reaches them all.
const (
	// FlatSize is the size of the flat window: the physical memory, from address 0
	// up, that generated code may address directly.
	FlatSize = 1<<32 + FlatSlack
	// FlatSlack is the part above 4 GiB. It lets one check of a base address cover
	// the offsets from that base.
	FlatSlack = 64 << 10

	// GranuleShift is the logarithm of how many bytes share an entry of the attribute table.
	GranuleShift = 6
	// IsPlain is the attribute of a granule that a store may simply write: it has
	// been written before and holds neither code nor a watched byte. Other
	// granules have the attribute 0.
	IsPlain = 0xff

	// ScratchSize is the size of the memory that generated code has for its own use.
	ScratchSize = 10 << 20

	// The offsets count from the start of the flat window.
	CPUOffset     = -int((unsafe.Sizeof(CPU{}) + margin - 1) / margin * margin)
	ScratchOffset = CPUOffset - ScratchSize
	PlainOffset   = ScratchOffset - margin - plainSize

	plainSize = 1 << 32 >> GranuleShift
	// margin keeps host pages aligned, and leaves zeros on both sides of the
	// attribute table for addresses just outside it.
	margin = 64 << 10
)

// Flat returns the host address of pa. Like IsPlain, it needs a Layout with a flat window.
func (c *CPU) Flat(pa uint32) unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(c), int(pa)-CPUOffset)
}

// IsPlain reports whether an aligned store may simply write at pa.
func (c *CPU) IsPlain(pa uint32) bool {
	return *(*byte)(unsafe.Add(unsafe.Pointer(c), int(pa>>GranuleShift)+PlainOffset-CPUOffset)) != 0
}

// Layout is the memory of one machine.
type Layout struct {
	CPU *CPU
	// Scratch is nil unless the CPU lies in the mapping.
	Scratch []byte
	// RAM is the flat window, and Plain the attributes of its first 4 GiB. They
	// are nil if the host refused so large a reservation.
	RAM, Plain []byte

	mapping []byte
}

// NewLayout reserves as much of the mapping as the host allows. If mapped is false,
// it reserves nothing.
func NewLayout(mapped bool) *Layout {
	if !mapped {
		return &Layout{CPU: new(CPU)}
	}
	const ram = margin - PlainOffset
	if hostmem.HasRoom(ram + FlatSize) {
		m, err := hostmem.Map(ram + FlatSize)
		if err == nil {
			l := layoutIn(m, ram)
			l.RAM, l.Plain = m[ram:], m[margin:][:plainSize]
			return l
		}
	}
	m, err := hostmem.Map(-ScratchOffset)
	if err == nil {
		return layoutIn(m, len(m))
	}
	return NewLayout(false)
}

func layoutIn(m []byte, ram int) *Layout {
	return &Layout{CPU: (*CPU)(unsafe.Pointer(&m[ram+CPUOffset])), Scratch: m[ram+ScratchOffset:][:ScratchSize], mapping: m}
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
