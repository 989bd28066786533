package board

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/rvsim-project/rvsim/csr"
)

// The board places the initrd and the device tree below lowMemoryEnd if it can, because
// early boot code cannot always reach higher.
const lowMemoryEnd = 0xc000_0000

// These are the registers that carry the boot arguments.
const a0, a1, a2 = 10, 11, 12

// boot is what the board puts in RAM and in the registers at each reset.
type boot struct {
	ram    region
	images []*placement
	// free is the first address above all the images.
	free  uint64
	entry uint64

	deviceTree   []byte
	deviceTreeAt uint64
	// firmwareInfo is OpenSBI's struct fw_dynamic_info.
	firmwareInfo   []byte
	firmwareInfoAt uint64
}

func planBoot(m Machine, c Config, ram region) (*boot, error) {
	if strings.ContainsRune(c.CommandLine, 0) {
		return nil, errors.New("the kernel's command line holds a NUL byte; remove it from --append")
	}
	b := &boot{ram: ram, free: ram.base, entry: ram.base}
	next, err := b.placeCode(c.Images, m.XLEN())
	if err != nil {
		return nil, err
	}
	if c.Start != nil {
		b.entry = *c.Start
	}
	d := describe(m, c, ram)
	top := min(ram.end(), lowMemoryEnd)
	if c.Initrd != nil {
		// The initrd goes high enough to be clear of what a kernel unpacks, and low enough
		// to be clear of a boot loader that moves itself to the top of RAM.
		size := uint64(len(c.Initrd.raw))
		preferred := min(ram.base+min(ram.size/4*3, 256<<20), top-min(top, size+2*pageSize))
		initrd := c.Initrd.at(max(alignUp(b.free, pageSize), alignDown(preferred, pageSize)))
		if err := b.add(initrd); err != nil {
			return nil, err
		}
		d.initrd = initrd.parts[0]
	}
	b.deviceTree, b.firmwareInfo = d.flatten(), dynamicInfo(m.XLEN(), next)
	return b, b.placeArguments(top)
}

// placeCode places the firmware and the kernel, and returns the address that the firmware
// is to jump to.
func (b *boot) placeCode(images Images, xlen int) (next uint64, err error) {
	if images.BIOS != nil {
		bios := images.BIOS.at(b.ram.base)
		if err := b.add(bios); err != nil {
			return 0, err
		}
		b.entry = bios.entry
	}
	megapage := uint64(2 << 20)
	if xlen == 32 {
		megapage = 4 << 20
	}
	next = alignUp(b.free, megapage)
	if images.Kernel == nil {
		return next, nil
	}
	kernel := images.Kernel.at(next)
	if images.BIOS == nil {
		if textOffset, _ := kernel.linuxHeader(); textOffset != 0 {
			return 0, fmt.Errorf("%s runs in supervisor mode and needs firmware; give OpenSBI's fw_dynamic.bin with --bios", kernel)
		}
		b.entry = kernel.entry
	}
	return kernel.entry, b.add(kernel)
}

// add accepts an image if it lies in RAM and overlaps no other image.
func (b *boot) add(p *placement) error {
	for _, part := range p.parts {
		if part.base < b.ram.base {
			return fmt.Errorf("%s has a segment at %#x, below the board's RAM; link it at %#x or above", p, part.base, b.ram.base)
		}
		if part.base > b.ram.end() || part.size > b.ram.end()-part.base {
			return fmt.Errorf("%s needs %d bytes at %#x, but RAM ends at %#x; raise --memory", p, part.size, part.base, b.ram.end())
		}
		if other := b.overlapping(part); other != nil {
			return fmt.Errorf("%s overlaps %s near %#x; link it above that", p, other, part.base)
		}
		b.free = max(b.free, part.end())
	}
	b.images = append(b.images, p)
	return nil
}

func (b *boot) overlapping(r region) *placement {
	for _, p := range b.images {
		for _, part := range p.parts {
			if r.base < part.end() && part.base < r.end() {
				return p
			}
		}
	}
	return nil
}

// placeArguments puts the device tree and b.firmwareInfo in the last megapage of low
// memory, as QEMU does. If that is taken, it tries the last pages, and then the space
// after the images.
func (b *boot) placeArguments(top uint64) error {
	treeSize := alignUp(uint64(len(b.deviceTree)), 8)
	size := treeSize + uint64(len(b.firmwareInfo))
	for _, at := range []uint64{alignDown(top-size, 2<<20), alignDown(top-size, pageSize), alignUp(b.free, pageSize)} {
		if r := (region{at, size}); at > b.ram.base && r.end() <= min(b.ram.end(), 1<<32) && b.overlapping(r) == nil {
			b.deviceTreeAt, b.firmwareInfoAt = at, at+treeSize
			return nil
		}
	}
	return errors.New("the images leave no room for the device tree; raise --memory")
}

// dynamicInfo returns OpenSBI's struct fw_dynamic_info, which names the next stage.
func dynamicInfo(xlen int, next uint64) []byte {
	const magic, version, options, anyHart = 0x4942534f, 2, 0, ^uint64(0)
	var info []byte
	for _, field := range []uint64{magic, version, next, uint64(csr.Supervisor), options, anyHart} {
		info = binary.LittleEndian.AppendUint64(info, field)[:len(info)+xlen/8]
	}
	return info
}

func (b *boot) loadELFs(m Machine) error {
	for _, p := range b.images {
		if p.elf != nil {
			if err := m.LoadELF(p.path, p.elf); err != nil {
				return err
			}
		}
	}
	return nil
}

// start writes the raw images and the boot arguments, and points the hart at the first stage.
func (b *boot) start(m Machine) error {
	for _, p := range b.images {
		if p.elf == nil {
			if err := m.WritePhysical(p.entry, p.raw); err != nil {
				return fmt.Errorf("cannot load %s: %w", p, err)
			}
		}
	}
	m.SetX(a0, readCSR(m, csr.Mhartid))
	m.SetX(a1, b.deviceTreeAt)
	m.SetX(a2, b.firmwareInfoAt)
	m.SetPC(b.entry)
	if err := m.WritePhysical(b.deviceTreeAt, b.deviceTree); err != nil {
		return err
	}
	return m.WritePhysical(b.firmwareInfoAt, b.firmwareInfo)
}

func alignDown(address, alignment uint64) uint64 { return address &^ (alignment - 1) }

func alignUp(address, alignment uint64) uint64 { return alignDown(address+alignment-1, alignment) }
