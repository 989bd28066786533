package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// A program is one row of the benchmark, in each form that some runner needs.
// A runner whose form is empty leaves the program out.
type program struct {
	name string
	kind kind
	xlen int
	args []string

	// elf is the file for rvsim, linux for qemu-user, bare for the whole-machine
	// simulators, and host for the host itself.
	elf   string
	linux string
	bare  string
	host  string
	// twin is the same loop with its data far from its code.
	twin string
	// tenth is the same program with a tenth of the code or data.
	tenth string
	// fromUser is set for a program given with --elf.
	fromUser bool

	// source is set instead of elf, linux and tenth until a generated program is needed.
	source func(tenths int) string
}

// generate writes the files of a generated program in dir.
func (p *program) generate(dir string) (err error) {
	if p.source == nil {
		return nil
	}
	p.tenth, err = writeAssembled(dir, p.xlen, p.source(1))
	if err != nil {
		return err
	}
	p.elf, err = writeAssembled(dir, p.xlen, p.source(10))
	if p.kind != kindScaling {
		p.linux = p.elf
	}
	return err
}

type workload struct {
	name string
	kind kind
}

// workloads are described in testdata/README.md, except the last three, which are generated.
var workloads = []workload{
	{"strings", kindCalls},
	{"integer", kindInteger},
	{"chase", kindInteger},
	{"interp", kindInteger},
	{"hash", kindInteger},
	{"compress", kindInteger},
	{"sort", kindInteger},
	{"double", kindFloat},
	{"single", kindFloat},
	{"paged", kindPaged},
	{"store-near", kindNearStore},
	{"store-far", kindOther},
	{"rewrite", kindOther},
	{"exit", kindOnce},
	// These come last, because generating them enlarges this process, which
	// hides small memory peaks.
	{"big-data", kindScaling},
	{"big-code", kindScaling},
	{"cold", kindOnce},
}

// generator returns a function that gives a generated workload's source at some
// tenths of its full size. It returns nil for any other workload.
func (w workload) generator(xlen int, short bool) func(tenths int) string {
	unit, passes := 1<<10, 1000
	if short {
		unit, passes = 16, 3
	}
	switch w.name {
	case "big-data":
		return func(tenths int) string { return sweepingData(tenths * unit << 14) }
	case "big-code":
		return func(tenths int) string { return largeCode(xlen, tenths*unit*100, passes) }
	case "cold":
		return func(tenths int) string { return largeCode(xlen, tenths*unit*400, 1) }
	}
	return nil
}

func workloadsOf(k kind) []string {
	var names []string
	for _, w := range workloads {
		if w.kind == k {
			names = append(names, w.name)
		}
	}
	return names
}

// choosePrograms prepares the programs that the options select, with any files it makes in scratch.
func choosePrograms(o options, scratch string) ([]program, error) {
	selectors := o.workloads
	if len(selectors) == 0 && len(o.elfs) == 0 {
		selectors = []string{"all"}
	}
	for _, s := range selectors {
		if !slices.ContainsFunc(workloads, func(w workload) bool { return w.matches(s, 32) || w.matches(s, 64) }) {
			return nil, fmt.Errorf("there is no workload or kind %q; --help lists them", s)
		}
	}
	var programs []program
	for _, spec := range o.elfs {
		p, err := userProgram(spec, scratch)
		if err != nil {
			return nil, err
		}
		programs = append(programs, p)
	}
	for _, w := range workloads {
		for _, xlen := range []int{32, 64} {
			if !slices.ContainsFunc(selectors, func(s string) bool { return w.matches(s, xlen) }) {
				continue
			}
			p, err := w.prepare(o, xlen)
			if err != nil {
				return nil, err
			}
			programs = append(programs, p)
		}
	}
	return programs, nil
}

func withWidth(name string, xlen int) string { return fmt.Sprintf("%s.rv%d", name, xlen) }

func (w workload) matches(selector string, xlen int) bool {
	return slices.ContainsFunc([]string{"all", w.name, string(w.kind)}, func(name string) bool {
		return selector == name || selector == withWidth(name, xlen)
	})
}

func (w workload) prepare(o options, xlen int) (program, error) {
	guest := func(name string) string { return filepath.Join(o.root, "testdata", withWidth(name, xlen)+".elf") }
	p := program{name: withWidth(w.name, xlen), kind: w.kind, xlen: xlen, elf: guest(w.name)}
	p.host = ifExists(filepath.Join(o.root, "build", "host", w.name))
	if o.short {
		p.args = []string{"1"}
	} else { // A bare machine has no arguments, so these builds run at full scale only.
		p.bare = ifExists(filepath.Join(o.root, "build", "bare", p.name+".elf"))
	}

	p.source = w.generator(xlen, o.short)
	if p.source != nil {
		p.elf = ""
		return p, nil
	}
	switch w.name {
	case "paged":
		if o.short {
			p.elf = guest("paged-short")
		}
		p.bare = p.elf
	case "store-near": // qemu-user takes a signal for every store, and would need hours.
		p.twin = guest("store-far")
	default:
		p.linux = p.elf
	}
	if _, err := os.Stat(p.elf); err != nil {
		return p, fmt.Errorf("%w; run from the repository's root, or give --root", err)
	}
	return p, nil
}

func ifExists(path string) string {
	if _, err := os.Stat(path); err != nil {
		return ""
	}
	return path
}

// writeExecutable writes a new file in dir. qemu-user refuses one without execute permission.
func writeExecutable(dir string, data []byte) (string, error) {
	own, err := os.MkdirTemp(dir, "")
	if err != nil {
		return "", err
	}
	path := filepath.Join(own, "program.elf")
	return path, os.WriteFile(path, data, 0o700)
}
