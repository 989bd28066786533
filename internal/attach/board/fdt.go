package board

import (
	"encoding/binary"
	"strings"
)

// These constants of the flattened format come from chapter 5 of the Devicetree Specification.
const (
	fdtMagic                          = 0xd00dfeed
	fdtVersion, fdtCompatibleVersion  = 17, 16
	fdtHeaderSize, fdtReservationSize = 40, 16

	fdtBeginNode, fdtEndNode, fdtProp, fdtEnd = 1, 2, 3, 9
)

// fdt writes a flattened device tree.
type fdt struct {
	structure []byte
	names     []byte
	// offsets holds the position of each property name in names.
	offsets map[string]uint32
}

func appendCells(b []byte, cells ...uint32) []byte {
	for _, cell := range cells {
		b = binary.BigEndian.AppendUint32(b, cell)
	}
	return b
}

func appendPadded(b, data []byte) []byte {
	return append(append(b, data...), make([]byte, -len(data)&3)...)
}

// node writes a node, whose properties and then children are written by content.
func (t *fdt) node(name string, content func()) {
	t.structure = appendPadded(appendCells(t.structure, fdtBeginNode), []byte(name+"\x00"))
	content()
	t.structure = appendCells(t.structure, fdtEndNode)
}

func (t *fdt) property(name string, value []byte) {
	offset, ok := t.offsets[name]
	if !ok {
		offset = uint32(len(t.names))
		t.offsets[name] = offset
		t.names = append(t.names, name+"\x00"...)
	}
	t.structure = appendPadded(appendCells(t.structure, fdtProp, uint32(len(value)), offset), value)
}

func (t *fdt) flag(name string) { t.property(name, nil) }

func (t *fdt) cells(name string, cells ...uint32) { t.property(name, appendCells(nil, cells...)) }

// doubles writes numbers of two cells each.
func (t *fdt) doubles(name string, numbers ...uint64) {
	var value []byte
	for _, n := range numbers {
		value = binary.BigEndian.AppendUint64(value, n)
	}
	t.property(name, value)
}

func (t *fdt) text(name string, list ...string) {
	t.property(name, []byte(strings.Join(list, "\x00")+"\x00"))
}

// flatten returns the tree whose root node is written by root.
func flatten(bootCPU uint32, root func(*fdt)) []byte {
	t := &fdt{offsets: map[string]uint32{}}
	t.node("", func() { root(t) })
	t.structure = appendCells(t.structure, fdtEnd)

	const structureAt = fdtHeaderSize + fdtReservationSize
	structureSize, namesSize := uint32(len(t.structure)), uint32(len(t.names))
	blob := appendCells(nil, fdtMagic, structureAt+structureSize+namesSize, structureAt, structureAt+structureSize,
		fdtHeaderSize, fdtVersion, fdtCompatibleVersion, bootCPU, namesSize, structureSize)
	// The list of memory reservations is empty, so it has only its terminating entry.
	blob = append(blob, make([]byte, fdtReservationSize)...)
	return append(append(blob, t.structure...), t.names...)
}
