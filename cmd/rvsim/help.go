package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// writeHelp describes a command with its common flags, or with all of them.
func writeHelp(w io.Writer, cmd *cobra.Command, all bool) {
	fmt.Fprintf(w, "%s\n\nUsage:\n  %s\n", strings.TrimSpace(cmp.Or(cmd.Long, cmd.Short)), cmd.UseLine())
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(w, "  %s COMMAND [--help]\n\nCommands:\n", cmd.CommandPath())
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(w, "  %-12s%s\n", sub.Name(), sub.Short)
			}
		}
	}
	if cmd.HasExample() {
		fmt.Fprintf(w, "\nExamples:\n%s\n", cmd.Example)
	}
	where := inHelp
	if cmd.HasParent() {
		where = inRunHelp
	}
	flags := slices.DeleteFunc(tableOf(cmd.Flags()), func(f *flag) bool { return !all && f.listed&where == 0 })
	if len(flags) > 0 {
		fmt.Fprintln(w)
		writeFlagTable(w, flags)
	}
}

// tableOf returns a set's flags, sorted by the name of their group.
func tableOf(set *pflag.FlagSet) []*flag {
	var flags []*flag
	set.VisitAll(func(declared *pflag.Flag) {
		if !declared.Hidden {
			flags = append(flags, describe(declared))
		}
	})
	slices.SortStableFunc(flags, func(a, b *flag) int { return cmp.Compare(a.group, b.group) })
	return flags
}

func writeFlagTable(w io.Writer, flags []*flag) {
	var table strings.Builder
	columns := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "  Flag\tShort\tArgument\tDescription")
	heading := ""
	for _, f := range flags {
		if f.group != heading {
			heading = f.group
			// The tabs keep the columns aligned across groups.
			fmt.Fprintf(columns, "%s\t\t\t\n", heading)
		}
		fmt.Fprintf(columns, "  --%s\t%s\t%s\t%s\n", f.name, f.shortSpelling(), f.arg, f.help)
	}
	_ = columns.Flush() // A strings.Builder cannot fail.
	for line := range strings.Lines(table.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}

func (f *flag) shortSpelling() string {
	if f.short == "" {
		return ""
	}
	return "-" + f.short
}
