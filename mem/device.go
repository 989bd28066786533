package mem

import "fmt"

// Device is a memory-mapped device. Offsets count from its base, and sizes are in bytes.
// If a method returns false for ok, the access raises an access fault.
type Device interface {
	Load(offset uint64, size int) (v uint64, ok bool)
	Store(offset uint64, size int, v uint64) (ok bool)
}

type region struct {
	base, size uint64
	device     Device
}

// AddDevice puts d in place of size bytes of RAM at base.
func (m *Memory) AddDevice(base, size uint64, d Device) error {
	if size == 0 || !m.Contains(base, size) {
		return fmt.Errorf("a device of %d bytes at %#x does not fit in physical memory", size, base)
	}
	if r := regionIn(m.devices, base, size); r != nil {
		return fmt.Errorf("a device of %d bytes at %#x overlaps the one at %#x", size, base, r.base)
	}
	m.devices = append(m.devices, region{base, size, d})
	return nil
}

// Unmap takes away the RAM in size bytes at base, as far as the address space reaches.
// Devices in that range stay, and more may be added.
func (m *Memory) Unmap(base, size uint64) {
	if base < m.top && size > 0 {
		m.holes = append(m.holes, region{base, min(size, m.top-base), hole{}})
	}
}

// A hole refuses every access.
type hole struct{}

func (hole) Load(uint64, int) (uint64, bool) { return 0, false }
func (hole) Store(uint64, int, uint64) bool  { return false }

// deviceIn returns a device or hole that overlaps size bytes at pa, or nil.
func (m *Memory) deviceIn(pa, size uint64) *region {
	if r := regionIn(m.devices, pa, size); r != nil {
		return r
	}
	return regionIn(m.holes, pa, size)
}

func regionIn(regions []region, pa, size uint64) *region {
	for i := range regions {
		if r := &regions[i]; size > 0 && overlap(pa, size, r.base, r.size) {
			return r
		}
	}
	return nil
}

func (r *region) holds(pa uint64, size int) bool {
	return pa >= r.base && pa+uint64(size) <= r.base+r.size
}

func (r *region) load(pa uint64, size int) (uint64, bool) {
	if !r.holds(pa, size) {
		return 0, false
	}
	v, ok := r.device.Load(pa-r.base, size)
	return v & (^uint64(0) >> (64 - 8*size)), ok
}

func (r *region) store(pa uint64, size int, v uint64) bool {
	return r.holds(pa, size) && r.device.Store(pa-r.base, size, v)
}
