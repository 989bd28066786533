package sim

import (
	"errors"
	"slices"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/attach/board"
)

// VirtBoard describes a board for firmware and operating systems: RAM, a CLINT,
// a PLIC, a 16550 UART and a power controller, at the addresses of QEMU's virt.
// The UART is connected to the machine's Stdin and Stdout.
//
// On a board, the defaults are those of RunDefaults, except that every trap is
// taken, the page walk sets A and D bits, and semihosting and verbose are off.
// A reset also resets the devices and loads every file again.
type VirtBoard struct {
	// BIOS and Kernel are the paths of ELF files or raw images. The hart starts
	// in the first that is given. If that or the next is an ELF file, it takes
	// the place of a nil VariantFor.
	BIOS, Kernel string
	Initrd       string // the path of an initial RAM disk
	CommandLine  string // for the kernel
	Memory       uint64 // bytes of RAM; 0 means 128 MiB
}

// suitBoard changes the defaults to those that operating systems expect.
func (s *settings) suitBoard() {
	s.simulateExceptions = optional[bool]{value: true, given: true}
	s.defaultSemihost = false
	s.hart.UpdatePTEA, s.hart.UpdatePTED = true, true
	s.hart.Verbose = false // firmware finds out what the hart has by trapping
}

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
		AddressBits: s.hart.AddressBits, SvModes: s.hart.SvModes, Start: s.startAddress.pointer(),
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

// PLICSource returns the function that sets the level of an input of the board's
// PLIC, for a device of your own. The sources are 1 to 95, and 10 is the UART's.
func (m *Machine) PLICSource(source int) (set func(high bool), err error) {
	if m.board == nil {
		return nil, errors.New("the machine has no PLIC; set Config.Board, or use SetInterrupt")
	}
	return m.board.Line(source)
}
