package board

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/host/hostmem"
	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// Images is what a board boots from. Any of them may be nil.
type Images struct{ BIOS, Kernel, Initrd *Image }

// An Image is an ELF executable, or raw bytes that go wherever the board puts them.
type Image struct {
	role, path string
	elf        *elfload.File
	raw        []byte
}

const (
	maxImageSize = 2 << 30
	// maxPipedSize keeps an endless file from filling the host's memory.
	maxPipedSize = 256 << 20
)

const (
	gzipMagic   = "\x1f\x8b\x08"
	uImageMagic = "\x27\x05\x19\x56"
)

// ReadImages reads the files whose paths are not empty.
func ReadImages(bios, kernel, initrd string) (images Images, err error) {
	images.BIOS, err = readExecutable("firmware", bios)
	if err != nil {
		return Images{}, err
	}
	images.Kernel, err = readExecutable("kernel", kernel)
	if err != nil {
		return Images{}, err
	}
	images.Initrd, err = readRaw("initrd", initrd)
	return images, err
}

// FirstELF returns the firmware or else the kernel, if it is an ELF file.
func (i Images) FirstELF() *elfload.File {
	for _, image := range []*Image{i.BIOS, i.Kernel} {
		if image != nil && image.elf != nil {
			return image.elf
		}
	}
	return nil
}

func readExecutable(role, path string) (*Image, error) {
	image, err := readRaw(role, path)
	switch {
	case image == nil:
	case bytes.HasPrefix(image.raw, []byte(elf.ELFMAG)):
		image.elf, err = elfload.Open(path)
		image.raw = nil
	case bytes.HasPrefix(image.raw, []byte(gzipMagic)):
		err = fmt.Errorf("%s is compressed; unpack it with gunzip", image)
	case bytes.HasPrefix(image.raw, []byte(uImageMagic)):
		err = fmt.Errorf("%s is a U-Boot uImage; give the ELF file or raw image that mkimage made it from", image)
	}
	return image, err
}

func readRaw(role, path string) (_ *Image, err error) {
	if path == "" {
		return nil, nil //nolint:nilnil // an image is optional
	}
	image := &Image{role: role, path: path}
	image.raw, err = readFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w; check the path", image, plain.Cause(err))
	}
	return image, nil
}

func readFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	// The size of a pipe or a device is 0.
	var size int64
	if info, err := f.Stat(); err == nil {
		size = info.Size()
	}
	if size > maxImageSize {
		return nil, fmt.Errorf("it is larger than %d GiB", maxImageSize>>30)
	}
	if !hostmem.HasRoom(int(size)) {
		return nil, errors.New("the host does not allow this process so much memory")
	}
	data, limit := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead)), max(size, maxPipedSize)
	n, err := data.ReadFrom(io.LimitReader(f, limit+1))
	switch {
	case err != nil:
		return nil, err
	case n == 0:
		return nil, errors.New("it is empty")
	case n > limit:
		return nil, fmt.Errorf("it is over the limit of %d MiB for a pipe or a device; save it to a file", maxPipedSize>>20)
	}
	return data.Bytes(), nil
}

func (i *Image) String() string { return fmt.Sprintf("the %s '%s'", i.role, i.path) }

// linuxHeader returns two fields of a raw Linux kernel's header: its distance from the
// start of RAM, and its size once running. Both are 0 for any other image.
func (i *Image) linuxHeader() (textOffset, imageSize uint64) {
	const textOffsetAt, imageSizeAt, magicAt, magic = 8, 16, 56, "RSC\x05"
	if len(i.raw) < magicAt || !bytes.HasPrefix(i.raw[magicAt:], []byte(magic)) {
		return 0, 0
	}
	return binary.LittleEndian.Uint64(i.raw[textOffsetAt:]), binary.LittleEndian.Uint64(i.raw[imageSizeAt:])
}

// A placement is an image with its addresses settled.
type placement struct {
	Image
	entry uint64
	parts []region
}

// at places an image. A raw image goes at address. An ELF file keeps its own addresses,
// unless it is movable, or is a kernel like vmlinux, whose load addresses count from 0.
func (i *Image) at(address uint64) *placement {
	p := &placement{Image: *i, entry: address}
	if i.elf == nil {
		_, size := i.linuxHeader()
		p.parts = []region{{address, max(size, uint64(len(i.raw)))}}
		return p
	}
	f := *i.elf
	if f.Movable {
		f = *f.Moved(address)
	}
	f.Segments = slices.DeleteFunc(slices.Clone(f.Segments), func(s elfload.Segment) bool { return s.MemSize == 0 })
	var shift uint64
	if slices.ContainsFunc(f.Segments, func(s elfload.Segment) bool { return s.PAddr == 0 && s.VAddr != 0 }) {
		shift = address
	}
	for n := range f.Segments {
		f.Segments[n].PAddr += shift
	}
	p.elf, p.entry = WithoutHeadersBelowRAM(&f), f.Entry
	for _, s := range p.elf.Segments {
		p.parts = append(p.parts, region{s.PAddr, s.MemSize})
		if offset := f.Entry - s.VAddr; offset < s.MemSize {
			// The hart starts with paging off, so it needs the physical address.
			p.entry = s.PAddr + offset
		}
	}
	return p
}
