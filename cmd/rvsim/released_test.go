package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestReleasedFlagsStay(t *testing.T) {
	root := newRootCommand(environment{})
	addRegressCommands(root, environment{}, []string{manPageCommand}) // The manual page needs every command's flags.
	var lines []string
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		if cmd.Hidden && cmd.Name() != manPageCommand {
			continue
		}
		lines = append(lines, cmd.CommandPath())
		for _, f := range tableOf(cmd.Flags()) {
			for _, use := range usesOf(f) {
				lines = append(lines, cmd.CommandPath()+" "+use)
			}
		}
	}
	testenv.KeepsReleased(t, "flags.txt", func([]string) []string { return lines })
}

// usesOf returns the ways to write a flag. Each way has a line of its own, so that a
// flag may gain a new one without changing a released line.
func usesOf(f *flag) []string {
	use := "--" + f.name
	if f.arg != "" {
		use += " <" + f.arg + ">"
	}
	note := map[syntax]string{repeatable: "(uses accumulate)", assignments: "(takes assignments)", restOfWords: "(takes the rest)", includedWords: "(includes words)"}
	uses := []string{strings.TrimSpace(use + " " + note[f.syntax])}
	if f.short != "" {
		uses = append(uses, fmt.Sprintf("--%s is also -%s", f.name, f.short))
	}
	if f.scope != "" {
		uses = append(uses, fmt.Sprintf("--%s may name %s", f.name, f.scope))
	}
	return uses
}
