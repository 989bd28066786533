// Package randprog writes seeded random programs for differential tests.
//
// Uniformly random instructions seldom loop and soon compute only zeros and
// NaNs, so they would miss what an optimising translator gets wrong. These
// programs are built from fragments instead, each aimed at one thing that a
// translator may assume, and many break that assumption only late in a hot
// loop. Every program ends. It keeps a checksum of its results, and stores that in
// memory as it goes, so that a wrong value is still visible at the end.
//
// Most instructions are drawn from the rows of package ext, by their kind of
// meaning and their Format: see rows.go. Only idioms name their instructions.
package randprog

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/test/asm"
)

// Scope says how much of the processor a program may use.
type Scope uint8

const (
	// User programs never trap, and run as Linux processes.
	User Scope = iota
	// Portable programs add traps, modes, paging and PMP, as far as the
	// specifications leave no choice. They run on QEMU's virt board.
	Portable
	// Full programs add what is rvsim's to decide, such as counters, partial
	// faults and the edges of the address space. Their overrides vary too.
	Full
)

// Options select a program.
type Options struct {
	Seed  uint64
	XLEN  int
	Scope Scope
	// Iterations is how often the hottest code runs. Zero means 1200.
	Iterations int
	// OnlyGC keeps a program to RV32GC or RV64GC, for a simulator that has no more.
	// Otherwise about half of the seeds use every extension.
	OnlyGC bool
}

// A Range is a span of physical memory.
type Range struct{ Addr, Size uint64 }

// A Program is complete when it reaches Done. If left to go on, it prints
// Results, to standard output or the virt board's UART, and exits.
type Program struct {
	*asm.Image
	Seed   uint64
	Source string
	// Variant, ISA and Overrides go in sim.Config. One of the first two is empty.
	Variant, ISA string
	Overrides    []string
	Done         uint64
	// Busy is the address around which most accesses fall.
	Busy    uint64
	Results Range
	// Memory covers everything that the program may write.
	Memory []Range
}

// Generate writes and assembles the program for o.
func Generate(o Options) (*Program, error) {
	g, p := write(o)
	image, err := asm.Assemble(o.XLEN, p.Source)
	if err != nil {
		return nil, fmt.Errorf("random program %+v: %w", o, err)
	}
	p.Image = image
	p.Done, p.Busy = p.Symbols["done"], g.bufferMiddle()
	p.Results = Range{g.data, p.Symbols["results_end"] - g.data}
	for _, s := range p.Segments {
		p.Memory = append(p.Memory, Range{s.Addr, uint64(len(s.Data))})
	}
	p.Memory = slices.Concat(p.Memory, g.edgeRanges())
	return p, nil
}

// write returns a program that has only its processor and its source.
func write(o Options) (*generator, *Program) {
	o.Iterations = cmp.Or(o.Iterations, 1200)
	rng := rand.New(rand.NewPCG(o.Seed, uint64(o.Iterations)<<16|uint64(o.XLEN)<<8|uint64(o.Scope)))
	for {
		g, p := &generator{Options: o, rng: rng}, &Program{Seed: o.Seed}
		set := g.chooseProcessor(p)
		g.rows = sortRows(set, o.Scope)
		g.chooseLayout()
		p.Source = g.program()
		// Fragments nest, so one program in thousands is too large. Another is drawn in its place.
		if len(p.Source) <= maxSource {
			return g, p
		}
	}
}

// chooseProcessor fills in the processor of p, and returns the extensions that its
// instructions are drawn from.
func (g *generator) chooseProcessor(p *Program) ext.Set {
	g.compressed = !g.oneIn(6)
	g.userTraps = g.Scope == Full && g.compressed && g.oneIn(4)
	p.Overrides = g.chooseOverrides()
	// The seed decides this directly, so that a test of a few seeds has both kinds.
	if g.compressed && !g.OnlyGC && g.Seed%4 < 2 {
		set := ext.Max(g.XLEN)
		p.ISA = set.String()
		if g.userTraps {
			p.Overrides = append(p.Overrides, "add_Extensions=N")
		}
		return set
	}
	set := ext.Set{XLEN: g.XLEN}.With(ext.I, ext.M, ext.A, ext.F, ext.D, ext.Zicsr, ext.Zifencei)
	p.Variant = fmt.Sprintf("RV%dG", g.XLEN)
	if g.compressed {
		p.Variant, set = p.Variant+"C", set.With(ext.C)
	}
	if g.userTraps {
		p.Variant += "N"
	}
	return set
}

func (g *generator) chooseOverrides() []string {
	overrides := []string{"defaultsemihost=F", "simulateexceptions=T", "verbose=F", "mstatus_FS=1", "unalignedAMO=F"}
	likeQEMU := []string{"user_version=2.3", "priv_version=1.11", "unaligned=T", "updatePTEA=T", "updatePTED=T"}
	if g.Scope != Full {
		return append(overrides, likeQEMU...)
	}
	for _, o := range likeQEMU {
		if g.oneIn(2) {
			overrides = append(overrides, o)
		}
	}
	for _, o := range []string{
		"unalignedAMO=T", "tval_ii_code=F", "fs_always_dirty=T", "d_requires_f=T",
		"lr_sc_grain=64", "xret_preserves_lr=T", "time_undefined=T", "mips=3",
	} {
		if g.oneIn(5) {
			overrides = append(overrides, o)
		}
	}
	return overrides
}
