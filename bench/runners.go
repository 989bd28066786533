package main

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
)

// These are the names of the runners that other code refers to.
const (
	subject    = "rvsim"
	closure    = "closure"
	native     = "native"
	baseline   = "baseline"
	farTwin    = "far-twin"
	tenth      = "tenth"
	qemuUser   = "qemu-user"
	qemuSystem = "qemu-system"
	host       = "host"
)

// A runner is one way to run programs.
type runner struct {
	name string
	// tools are the executables that it needs.
	tools []string
	// command returns nil for a program that the runner cannot run.
	command func(p program, stats string) []string
	// counts is set if the command writes the program's instruction count to stats.
	counts bool
	// versioned is set if the first tool understands --version.
	versioned bool
	// passMark, if any, ends the output of a run that passed, for a runner without an exit status.
	passMark string
}

// allRunners returns rvsim and then its peers.
func allRunners(o options) []runner {
	return []runner{
		rvsimRunner(subject, o.rvsim, "auto"),
		rvsimRunner(closure, o.rvsim, closure),
		rvsimRunner(native, o.rvsim, native),
		rvsimRunner(baseline, o.baseline, "auto"),
		{name: farTwin, command: func(p program, stats string) []string {
			return ifGiven(p.twin, rvsimCommand(o.rvsim, "auto", stats, p.twin, p.args)...)
		}},
		{name: tenth, command: func(p program, stats string) []string {
			return ifGiven(p.tenth, rvsimCommand(o.rvsim, "auto", stats, p.tenth, p.args)...)
		}},
		{name: qemuUser, tools: []string{"qemu-riscv64", "qemu-riscv32"}, versioned: true, command: func(p program, _ string) []string {
			return ifGiven(p.linux, append([]string{fmt.Sprint("qemu-riscv", p.xlen), p.linux}, p.args...)...)
		}},
		{name: qemuSystem, tools: []string{"qemu-system-riscv64", "qemu-system-riscv32"}, versioned: true, command: func(p program, _ string) []string {
			return ifGiven(p.bare, fmt.Sprint("qemu-system-riscv", p.xlen), "-M", "spike", "-nographic", "-bios", p.bare)
		}},
		{name: "spike", tools: []string{"spike"}, command: func(p program, _ string) []string {
			return ifGiven(p.bare, "spike", fmt.Sprintf("--isa=rv%dgc", p.xlen), p.bare)
		}},
		{name: "rvvm", tools: []string{"rvvm"}, passMark: "0", command: func(p program, _ string) []string {
			// RVVM has no HTIF, and only our own workloads know another way to stop.
			if p.fromUser {
				return nil
			}
			return ifGiven(p.bare, "rvvm", p.bare, fmt.Sprint("-rv", p.xlen), "-nogui", "-nonet")
		}},
		{name: host, command: func(p program, _ string) []string {
			return ifGiven(p.host, append([]string{p.host}, p.args...)...)
		}},
	}
}

func rvsimRunner(name, binary, engine string) runner {
	return runner{name: name, tools: []string{binary}, counts: true, versioned: true, command: func(p program, stats string) []string {
		return rvsimCommand(binary, engine, stats, p.elf, p.args)
	}}
}

func rvsimCommand(binary, engine, stats, elf string, args []string) []string {
	return append([]string{binary, "run", "--engine", engine, "--statsfile", stats, elf}, args...)
}

func ifGiven(file string, command ...string) []string {
	if file == "" {
		return nil
	}
	return command
}

func peerNames() []string {
	var names []string
	for _, r := range allRunners(options{})[1:] {
		names = append(names, r.name)
	}
	return names
}

// chooseRunners returns rvsim and then the peers that the options select.
func chooseRunners(o options) ([]runner, error) {
	for _, name := range o.peers {
		if name != subject && !slices.Contains(peerNames(), name) {
			return nil, fmt.Errorf("there is no peer %q; choose from %s", name, strings.Join(peerNames(), ", "))
		}
	}
	var chosen []runner
	for _, r := range allRunners(o) {
		required := r.name == subject || slices.Contains(o.peers, r.name) || r.name == baseline && o.baseline != ""
		byDefault := r.name == farTwin || r.name == tenth || len(o.peers) == 0 && r.name != native
		switch err := r.findTools(); {
		case err != nil && required:
			return nil, err
		case required:
			chosen = append(chosen, r)
		case err == nil && byDefault:
			chosen = append(chosen, r.onlyWhereNeeded())
		}
	}
	return chosen, nil
}

// onlyWhereNeeded limits a slow runner to the programs that need it, so that a
// default run takes only minutes.
func (r runner) onlyWhereNeeded() runner {
	command := r.command
	r.command = func(p program, stats string) []string {
		if r.name == closure && p.kind != kindCalls || r.name == qemuSystem && p.linux != "" {
			return nil
		}
		return command(p, stats)
	}
	return r
}

func (r runner) findTools() error {
	remedy := "install it, or leave it out of --peers"
	if r.counts {
		remedy = "`make build` builds rvsim; --rvsim and --baseline name the binaries"
	}
	for _, tool := range r.tools {
		if _, err := exec.LookPath(tool); err != nil {
			return fmt.Errorf("%s: %w; %s", r.name, err, remedy)
		}
	}
	return nil
}
