package sim

import (
	"errors"
	"slices"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/attach/board"
)

// VirtBoard describes a board for firmware and operating systems. It has RAM, a CLINT, a PLIC,
// a 16550 UART and a power controller, at the addresses of QEMU's virt board. The UART is
// connected to the Config's Stdin and Stdout.
//
// On a board, the defaults are those of [Config.RunDefaults], except that every trap is taken,
// the page walk sets A and D bits, and semihosting and verbose are off. A reset also resets
// the devices and loads every file again.
type VirtBoard struct {
	// BIOS and Kernel are the paths of ELF files or raw images. The hart starts in the BIOS,
	// or in the kernel if there is no BIOS. If Config.VariantFor is nil, the first of the two
	// that is an ELF file takes its place.
	BIOS, Kernel string
	// Initrd is the path of an initial RAM disk, or empty for none.
	Initrd string
	// CommandLine is the kernel's command line.
	CommandLine string
	// Memory is the size of RAM in bytes. Zero means 128 MiB.
	Memory uint64
}

// setBoardDefaults changes the defaults to those that operating systems expect.
func (s *settings) setBoardDefaults() {
	s.simulateExceptions = optional[bool]{value: true, given: true}
	s.defaultSemihost = false
	s.hart.UpdatePTEA, s.hart.UpdatePTED = true, true
	s.hart.Verbose = false // Firmware finds out what the hart has by trapping.
}

// newOnBoard builds a machine with the board of config, and loads the board's images.
func newOnBoard(config Config) (*Machine, error) {
	b := config.Board
	images, err := board.ReadImages(b.BIOS, b.Kernel, b.Initrd)
	if err != nil {
		return nil, err
	}
	if config.VariantFor == nil {
		config.VariantFor = images.FirstELF()
	}
	if config.MemoryLimit == 0 {
		config.MemoryLimit = max(defaultMemoryLimit, b.Memory)
	}
	m, err := newBare(config)
	if err != nil {
		return nil, err
	}
	s := m.settings
	m.board, err = board.Attach(boardMachine{m}, board.Config{
		Images: images, CommandLine: b.CommandLine, Memory: b.Memory,
		Extensions: s.extensions(), AddressBits: s.hart.AddressBits, SvModes: s.hart.SvModes, Start: s.startAddress.pointer(),
		Stdin: config.Stdin, Stdout: config.Stdout,
	})
	if err != nil {
		return nil, errors.Join(err, m.Close())
	}
	return m, nil
}

// boardMachine restates two public methods in types that package board can name.
type boardMachine struct{ *Machine }

func (m boardMachine) NewTimer(f func()) board.Timer { return m.Machine.NewTimer(f) }

func (m boardMachine) LoadELF(path string, f *elfload.File) error {
	return m.Load(path, AlreadyRead(f), NoEntry())
}

// DeviceTree returns the flattened device tree that the board gives its guest,
// or nil without a board.
func (m *Machine) DeviceTree() []byte {
	if m.board == nil {
		return nil
	}
	return slices.Clone(m.board.DeviceTree())
}

// PLICSource returns a function that sets the level of one input of the board's PLIC, for use
// by a device of your own. The sources are 1 to 95, and the UART uses source 10.
func (m *Machine) PLICSource(source int) (set func(high bool), err error) {
	if m.board == nil {
		return nil, errors.New("the machine has no PLIC; set Config.Board, or use SetInterrupt")
	}
	return m.board.Line(source)
}
