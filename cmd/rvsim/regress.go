package main

import (
	"slices"

	"github.com/spf13/cobra"
)

// regressCommand is test, report or compare, before its flags are declared.
type regressCommand struct {
	*cobra.Command
	// flags returns the command's own flags.
	flags func() []flag
	// run takes the flags of `rvsim run`. It is nil if the command runs no program.
	run *runFlags
}

// addRegressCommands adds test, report, compare and the worker to root. It declares
// a command's flags only if args name that command, as in "test" or "help test",
// because declaring them all would slow every start.
func addRegressCommands(root *cobra.Command, env environment, args []string) {
	named := args[:min(2, len(args))]
	for _, c := range []regressCommand{newTestCommand(env), newReportCommand(env), newCompareCommand()} {
		root.AddCommand(c.Command)
		if slices.Contains(named, c.Name()) || slices.Contains(named, manPageCommand) {
			c.bind()
		}
	}
	root.AddCommand(newWorkerCommand(env))
}

func (c regressCommand) bind() {
	var helpAll bool
	flags := append(c.flags(), flag{name: "help", short: "h", help: "List the common flags"})
	if c.run != nil {
		flags = append(flags, flag{name: "helpall", set: setBool(&helpAll), help: "List all flags"})
	}
	for i := range flags {
		flags[i].listed = inRunHelp
	}
	bindFlags(c.Flags(), []group{{flags: flags}})
	if c.run != nil {
		c.run.bind(c.Flags())
	}
	work := c.RunE
	c.RunE = func(cmd *cobra.Command, operands []string) error {
		if helpAll {
			writeHelp(cmd.OutOrStdout(), cmd, true)
			return nil
		}
		return work(cmd, operands)
	}
}

// failUnless returns nil if ok is true, and otherwise a failing status with no
// message. The command must already have shown why it fails.
func failUnless(ok bool) error {
	if ok {
		return nil
	}
	return exitStatus(statusError)
}
