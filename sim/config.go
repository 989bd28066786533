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
	// Auto starts blocks as closures and promotes hot ones to machine code.
	Auto Engine = iota
	// Closure never generates machine code.
	Closure
	// Native promotes every block at once.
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

// Config describes a machine. The zero value is an RV32I processor with no
// input and no output.
type Config struct {
	// Variant is one of Variants. Empty means RV32I, unless VariantFor is set.
	Variant string
	// VariantFor replaces that default with a variant that suits this program:
	// RV32GC or RV64GC by its class. An RV32 program for the E ABI gets RV32EC
	// with M and the letters of its attribute, on the base that the attribute
	// names. It does not load the program.
	VariantFor *elfload.File
	// Overrides are "name=value" settings of Parameters; the last one wins. The
	// prefix "riscvOVPsim/cpu/" is optional, and * matches within one component.
	Overrides []string
	// RunDefaults selects the defaults of "rvsim run": the newer specifications,
	// floating point enabled, misaligned accesses allowed, and traps delivered
	// once the guest has installed a handler. With neither Variant nor
	// VariantFor, the variant is RV64GC.
	RunDefaults bool
	// Board, if not nil, replaces bare memory with devices and a limited RAM.
	Board *VirtBoard
	// DropExitCode makes reportExitErrors default to F, as in riscvOVPsim.
	DropExitCode bool

	Engine      Engine
	CacheBlocks int    // capacity of the translation cache; 0 selects the default
	PerfMap     bool   // describe generated code to Linux perf
	MemoryLimit uint64 // bytes of memory that the guest may write; 0 means 4 GiB

	// The guest's streams. Nil is empty input or discarded output.
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Log receives the simulator's own messages. Nil discards them.
	Log func(trace.Message)

	Args     []string // the guest's argv[1:]
	Env      []string // the guest's environment, as "name=value"
	HostDirs []string // directories that the guest may use besides the working one

	SignatureDump bool // dump a signature, as the sigdump overrides describe
	CustomControl bool // enable the custom instruction that prints and exits
}

func (c Config) hasRunDefaults() bool { return c.RunDefaults || c.Board != nil }
