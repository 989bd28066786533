package sim

import (
	"fmt"
	"io"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/trace"
)

// CPUName is the processor's name in overrides, messages and traces.
const CPUName = "riscvOVPsim/cpu"

// Engine selects how guest code is executed. Results and instruction counts
// are the same on all engines.
type Engine uint8

const (
	// Auto first runs each block of guest code as Go closures, and compiles the blocks that
	// run often to machine code.
	Auto Engine = iota
	// Closure never generates machine code.
	Closure
	// Native compiles blocks to machine code at once, without waiting for them to run often.
	Native
)

// String returns "auto", "closure" or "native".
func (e Engine) String() string {
	switch e {
	case Auto:
		return "auto"
	case Closure:
		return "closure"
	case Native:
		return "native"
	}
	return fmt.Sprintf("Engine(%d)", uint8(e))
}

// Config describes a machine. The zero value is an RV32I processor with no input and no
// output.
type Config struct {
	// Variant is one of the names that [Variants] returns. If it is empty, the variant is
	// RV32I, unless VariantFor, RunDefaults or Board selects another.
	Variant string
	// ISA chooses the processor by its extensions, in place of Variant. It is a string as
	// compilers take it for -march, such as "rv64gc_zicond", or "max" for all extensions.
	// For "max", XLEN is that of VariantFor, or else 64. Like the standard variants, the
	// processor has all three privilege modes, paging, PMP, Zicsr, Zifencei and the counters.
	ISA string
	// VariantFor is a program to choose the variant for, if Variant is empty. The choice is
	// RV32GC or RV64GC, by the program's ELF class. An RV32 program for the E ABI gets RV32EC
	// with M and the letters of its ISA attribute, on the base that the attribute names.
	// Setting this field does not load the program.
	VariantFor *elfload.File
	// Overrides are settings of the form "name=value", with the names that [Config.Parameters]
	// lists. If a name is set twice, the last value wins. The prefix "riscvOVPsim/cpu/" is
	// optional, and * matches within one component of a name.
	Overrides []string
	// RunDefaults selects the defaults of "rvsim run": the newer specifications,
	// floating point enabled, misaligned accesses allowed, and traps delivered
	// once the guest has installed a handler. With neither Variant nor
	// VariantFor, the variant is RV64GC.
	RunDefaults bool
	// Board, if not nil, gives the machine devices and a limited RAM, in place of plain memory
	// at every address.
	Board *VirtBoard
	// DropExitCode makes the reportExitErrors parameter default to F, as in riscvOVPsim. See
	// [Machine.ReportsExitCode].
	DropExitCode bool

	// Engine selects how guest code is executed.
	Engine Engine
	// CacheBlocks is how many blocks the translation cache holds. Zero selects the default.
	CacheBlocks int
	// PerfMap writes a map of the generated code, for Linux perf.
	PerfMap bool
	// MemoryLimit is how many bytes of memory the guest may write. Zero means 4 GiB.
	MemoryLimit uint64

	// Stdin, Stdout and Stderr are the guest's streams. A nil Stdin is empty, and a nil Stdout
	// or Stderr discards the output.
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Log receives the simulator's own messages. If it is nil, they are discarded.
	Log func(trace.Message)

	// Args holds the guest's arguments, without the program's name.
	Args []string
	// Env is the guest's environment, as strings of the form "name=value".
	Env []string
	// HostDirs lists the directories that the guest may use besides the working directory.
	HostDirs []string

	// SignatureDump makes the machine dump a test's signature, as the sigdump overrides
	// describe.
	SignatureDump bool
	// CustomControl enables the custom instruction by which a guest prints a character or
	// exits.
	CustomControl bool
}

// hasRunDefaults reports whether the defaults of "rvsim run" apply, as they also do on a
// board.
func (c Config) hasRunDefaults() bool { return c.RunDefaults || c.Board != nil }
