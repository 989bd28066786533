package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// manPageCommand names the command that prints the manual page. It is hidden,
// because only packagers need it.
const manPageCommand = "manpage"

func newManPageCommand() *cobra.Command {
	return &cobra.Command{
		Use:    manPageCommand,
		Short:  "Print the manual page",
		Args:   cobra.NoArgs,
		Hidden: true,
		Run:    func(cmd *cobra.Command, _ []string) { writeManPage(cmd.OutOrStdout(), cmd.Root()) },
	}
}

func writeManPage(w io.Writer, root *cobra.Command) {
	commands := []*cobra.Command{root}
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() {
			commands = append(commands, cmd)
		}
	}
	fmt.Fprintf(w, ".TH RVSIM 1 \"\" \"rvsim %s\"\n.ad l\n.nh\n.SH NAME\nrvsim \\- %s\n", currentVersion(), roff(root.Short))
	fmt.Fprintln(w, ".SH SYNOPSIS")
	for _, cmd := range commands {
		fmt.Fprintf(w, "%s\n.br\n", roff(cmd.UseLine()))
	}
	fmt.Fprintf(w, ".SH FLAGS\nThese belong to the first form, and to\n.BR \"rvsim run\" .\nEach takes one dash or two.\n")
	writeManFlags(w, tableOf(root.Flags()))
	fmt.Fprintln(w, ".SH COMMANDS")
	for _, cmd := range commands[1:] {
		fmt.Fprintf(w, ".SS \"%s\"\n%s\n", roff(cmd.UseLine()), roff(cmp.Or(cmd.Long, cmd.Short)))
		if cmd.HasExample() {
			fmt.Fprintf(w, ".PP\n.EX\n%s\n.EE\n", roff(cmd.Example))
		}
		// The flags that belong to a group are listed above, under FLAGS.
		writeManFlags(w, slices.DeleteFunc(tableOf(cmd.Flags()), func(f *flag) bool { return f.group != "" }))
	}
	fmt.Fprintf(w, ".SH ENVIRONMENT\n.TP\n.B %s\nA control file to read before the command line.\n", controlFileVariable)
	fmt.Fprintf(w, ".SH EXIT STATUS\nThe guest's exit code, or %d after bad input, a fault or a failed test.\n", statusError)
	fmt.Fprintln(w, ".SH SEE ALSO\nThe manual and example programs, in\n.I /usr/share/doc/rvsim\nor in the release archive.")
}

func writeManFlags(w io.Writer, flags []*flag) {
	heading := ""
	for _, f := range flags {
		if f.group != heading {
			heading = f.group
			fmt.Fprintf(w, ".SS %s\n", roff(heading))
		}
		fmt.Fprintf(w, ".TP\n\\fB%s\\fR", roff(strings.TrimSuffix("--"+f.name+", "+f.shortSpelling(), ", ")))
		if f.arg != "" {
			fmt.Fprintf(w, " \\fI%s\\fR", roff(f.arg))
		}
		fmt.Fprintf(w, "\n%s\n", roff(f.help))
	}
}

// roff escapes text, and keeps its paragraphs.
func roff(text string) string {
	escape := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "`", `\(ga`, "\n\n", "\n.PP\n\\&", "\n", "\n\\&")
	return `\&` + escape.Replace(strings.TrimRight(text, "\n"))
}
