package main

import (
	"slices"

	"github.com/spf13/cobra"
)

// regressCommand is test, report or compare, before its flags are declared.
type regressCommand struct {
	*cobra.Command
	flags func() []flag // its own
	run   *runFlags     // nil if it runs nothing
}

// addRegressCommands declares the flags of only a command that args name, as in
// "test" or "help test". The others' would add to the time of every start.
func addRegressCommands(root *cobra.Command, env environment, args []string) {
	named := args[:min(2, len(args))]
	for _, c := range []regressCommand{newTestCommand(env), newReportCommand(env), newCompareCommand()} {
		if root.AddCommand(c.Command); slices.Contains(named, c.Name()) || slices.Contains(named, manPageCommand) {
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

// verdict is the error of a command that has shown why it fails, if it does.
func verdict(ok bool) error {
	if ok {
		return nil
	}
	return exitStatus(statusError)
}
