package main

import (
	"io"

	"github.com/rvsim-project/rvsim/internal/attach/coverage"
	"github.com/rvsim-project/rvsim/trace"
)

const idCoverage = "COVERAGE"

// coverageFlags holds the values of the coverage group.
type coverageFlags struct {
	*session
	// wanted is set by any flag of the group, because each implies --cover.
	wanted         bool
	options        coverage.Options
	levelGiven     bool
	inputs         []string
	output, report outputFile
	threshold      uint64
	showUncovered  bool

	// earlier is the coverage read from --inputfiles.
	earlier *coverage.Data
}

func coverageGroup(s *session) group {
	c := &coverageFlags{session: s, output: outputFile{flag: "outputfile"}, report: outputFile{flag: "reportfile"}}
	flags := []flag{
		{name: "cover", arg: "level", listed: inRunHelp, set: c.setLevel, complete: completeFrom("basic", "extended"), help: "Measure instruction coverage: basic or extended"},
		{name: "extensions", arg: "list", set: setParsed(&c.options.Extensions, coverage.ParseExtensions), help: "Report on these extensions, such as I,M,Zicsr (default: all of the variant's)"},
		{name: "startcover", arg: "symbol", set: setString(&c.options.Start), help: "Start measuring on reaching a symbol"},
		{name: "finishcover", arg: "symbol", set: setString(&c.options.Finish), help: "Stop measuring on reaching a symbol"},
		{name: c.output.flag, arg: "file", set: setString(&c.output.path), help: "Write the coverage in the form that --inputfiles reads"},
		{name: "inputfiles", arg: "file", syntax: repeatable, set: appendString(&c.inputs), help: "Merge coverage from a file or directory, or several joined by commas"},
		{name: c.report.flag, arg: "file", set: setString(&c.report.path), help: "Write the coverage as a report"},
		{name: "countthreshold", arg: "integer", set: setUint(&c.threshold), help: "Count a point as covered once it is hit this often (default 1)"},
		{name: "showuncovered", set: setBool(&c.showUncovered), help: "List in the report what was missed"},
	}
	for i, f := range flags {
		flags[i].set = func(value string) error {
			c.wanted = true
			return f.set(value)
		}
	}
	return group{name: "coverage", flags: flags, attach: c.attach, stopped: c.stopped}
}

func (c *coverageFlags) setLevel(name string) error {
	c.levelGiven = true
	return setParsed(&c.options.Level, coverage.ParseLevel)(name)
}

func (c *coverageFlags) attach() (err error) {
	if !c.wanted {
		return nil
	}
	if err := c.checkOutputs(c.output, c.report); err != nil {
		return err
	}
	if len(c.inputs) > 0 {
		inputs := coverage.Inputs{Lists: c.inputs, Level: c.options.Level, Output: c.output.path}
		c.earlier, err = inputs.Read()
		if err != nil {
			return err
		}
		// With no program to run, the command only merges its inputs.
		c.noSimulation = c.noSimulation || len(c.programs) == 0 && !c.programOptional
		if c.noSimulation {
			return nil
		}
	}
	c.checkSymbol("startcover", c.options.Start)
	c.checkSymbol("finishcover", c.options.Finish)
	c.coverage = coverage.Attach(c.machine, c.options)
	return nil
}

func (c *coverageFlags) checkSymbol(flagName, symbol string) {
	if _, ok := c.machine.Symbol(symbol); !ok && symbol != "" {
		c.log.printf(trace.Warning, idCoverage, "--%s has no effect: the program has no symbol '%s'", flagName, symbol)
	}
}

// data merges this run's coverage with that of the input files, at the level and for
// the extensions that the flags select.
func (c *coverageFlags) data() *coverage.Data {
	if c.earlier == nil {
		return c.coverage.Data()
	}
	if c.coverage != nil {
		c.earlier.Merge(c.coverage.Data())
	}
	if c.levelGiven {
		c.earlier.Level = c.options.Level
	}
	if !c.options.Extensions.IsZero() {
		c.earlier.Extensions = c.options.Extensions
	}
	return c.earlier
}

func (c *coverageFlags) stopped() error {
	if !c.wanted {
		return nil
	}
	data := c.data()
	c.writeAtClose(c.output, data.Write)
	dataOnly := c.report.path == "" && (c.coverageTaken || c.output.path != "" && !c.showUncovered)
	if dataOnly && c.earlier == nil {
		// This is one test of a suite, and a summary could take longer than the test.
		return nil
	}
	summary := data.Summarise(c.threshold)
	writeReport := func(w io.Writer) error { return summary.WriteText(w, c.showUncovered) }
	c.writeAtClose(c.report, writeReport)
	if c.report.path == "" && !dataOnly {
		_ = writeReport(c.log.out) // The console reports its own errors.
		return nil
	}
	for _, line := range summary.Totals() {
		c.log.printf(trace.Info, idCoverage, "%s", line)
	}
	return nil
}
