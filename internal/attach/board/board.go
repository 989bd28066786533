// Package board is the virt board. It has a CLINT, a PLIC, a 16550 UART and a power
// controller at the addresses that QEMU uses, and it sets up the images and the device
// tree to boot from.
package board

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/mem"
)

// Machine is the part of sim's public interface that the board is built on.
type Machine interface {
	XLEN() int
	NominalMIPS() float64
	Instructions() uint64
	Cycles() uint64
	SetPC(pc uint64)
	SetX(n int, v uint64)
	CSR(n csr.Number) (v uint64, ok bool)
	SetInterrupt(n int, high bool)

	WritePhysical(pa uint64, p []byte) error
	// LoadELF loads a file now and after every reset, and leaves the PC alone.
	LoadELF(path string, f *elfload.File) error

	Unmap(base, size uint64)
	AddDevice(base, size uint64, device mem.Device) error
	AddCSR(n csr.Number, read func() uint64, write func(uint64))
	NewTimer(f func()) Timer
	OnIdle(f func(ctx context.Context, cycles uint64) (passed uint64)) (remove func())
	OnReset(f func()) (remove func())

	Reset()
	Exit(code int)
	Fail(err error)
}

// Timer calls a function between two instructions.
type Timer interface {
	Set(cycle uint64)
	SetCount(instructions uint64)
	Stop()
}

// never is the time of an event that will not happen.
const never = math.MaxUint64

// A region is a range of physical addresses.
type region struct{ base, size uint64 }

func (r region) end() uint64 { return r.base + r.size }

// These addresses and sizes make up the memory map.
const (
	powerBase, powerSize = 0x0010_0000, 0x1000
	clintBase, clintSize = 0x0200_0000, 0x1_0000
	plicBase, plicSize   = 0x0c00_0000, 0x60_0000
	uartBase, uartSize   = 0x1000_0000, 0x100
	ramBase              = 0x8000_0000

	// uartSource is the UART's input of the PLIC.
	uartSource = 10
)

// These are the interrupts' bits in mip.
const msip, mtip, seip, meip = 3, 7, 9, 11

const (
	pageSize      = 4 << 10
	minMemory     = 64 << 10
	defaultMemory = 128 << 20
)

// Config describes a board.
type Config struct {
	Images
	CommandLine string
	// Memory is the size of RAM in bytes. 0 selects the default.
	Memory uint64

	// These fields describe the processor where its registers do not.
	Extensions  ext.Set
	AddressBits int
	// SvModes has bit n set if satp.MODE may be n.
	SvModes uint16
	// Start replaces the first image's entry point, unless it is nil.
	Start *uint64

	// A nil Stdin is empty, and a nil Stdout discards the output.
	Stdin  io.Reader
	Stdout io.Writer
}

// Board is the devices around one machine.
type Board struct {
	m     Machine
	boot  *boot
	clint *clint
	plic  *plic
	uart  *uart

	devices []mapping
}

// A device is one of the board's built-in devices, whose registers a debugger may read.
type device interface {
	mem.Device
	// peek returns one byte of the registers, and changes nothing.
	peek(offset uint64) byte
}

// A mapping is a device at its addresses.
type mapping struct {
	region
	device
}

// Attach builds the board around a new machine, and leaves it ready to boot.
func Attach(m Machine, c Config) (*Board, error) {
	ram := region{ramBase, cmp.Or(c.Memory, defaultMemory)}
	if err := checkRAM(ram, c.AddressBits); err != nil {
		return nil, err
	}
	boot, err := planBoot(m, c, ram)
	if err != nil {
		return nil, err
	}
	clock := newClock(m)
	b := &Board{m: m, boot: boot, clint: newCLINT(m, clock), plic: &plic{m: m}}
	b.uart = newUART(m, clock, b.plic.line(uartSource), c.Stdin, cmp.Or(c.Stdout, io.Discard))

	m.Unmap(0, ram.base)
	m.Unmap(ram.end(), never)
	b.devices = []mapping{
		{region{powerBase, powerSize}, &power{m: m, reset: m.NewTimer(m.Reset)}},
		{region{clintBase, clintSize}, b.clint},
		{region{plicBase, plicSize}, b.plic},
		{region{uartBase, uartSize}, b.uart},
	}
	for _, d := range b.devices {
		if err := m.AddDevice(d.base, d.size, d.device); err != nil {
			return nil, err
		}
	}
	m.OnIdle(b.uart.rx.idle)
	m.OnReset(func() {
		if err := b.reset(); err != nil {
			m.Fail(err)
		}
	})
	return b, cmp.Or(boot.loadELFs(m), b.reset())
}

func checkRAM(ram region, addressBits int) error {
	switch top := uint64(1) << addressBits; {
	case ram.size < minMemory || ram.size%pageSize != 0:
		return fmt.Errorf("the board cannot have %d bytes of RAM; give --memory a multiple of 4K from 64K up, such as 256M", ram.size)
	case top <= ram.base || ram.size > top-ram.base:
		return fmt.Errorf("%d bytes of RAM at %#x do not fit in %d address bits; lower --memory or raise --addressbits", ram.size, ram.base, addressBits)
	}
	return nil
}

func (b *Board) reset() error {
	b.clint.reset()
	b.uart.reset()
	b.plic.reset()
	return b.boot.start(b.m)
}

// DeviceTree returns the flattened device tree that the guest is given.
func (b *Board) DeviceTree() []byte { return b.boot.deviceTree }

// Peek returns a byte of the devices' registers without the effects of a load.
// It fails if none of the board's devices is at pa.
func (b *Board) Peek(pa uint64) (v byte, ok bool) {
	for _, d := range b.devices {
		if offset := pa - d.base; offset < d.size {
			return d.peek(offset), true
		}
	}
	return 0, false
}

// CSRs returns the standard CSRs that the board provides in place of the hart's own.
func (b *Board) CSRs() []csr.Number { return b.clint.shadows }

// Line returns the function that drives a free input of the PLIC.
func (b *Board) Line(source int) (func(high bool), error) {
	if source < 1 || source >= plicSources || source == uartSource {
		return nil, fmt.Errorf("the PLIC has no free source %d; choose one from 1 to %d other than the UART's, %d", source, plicSources-1, uartSource)
	}
	return b.plic.line(source).set, nil
}

// readCSR reads a register that every hart has.
func readCSR(m Machine, n csr.Number) uint64 {
	v, _ := m.CSR(n)
	return v
}
