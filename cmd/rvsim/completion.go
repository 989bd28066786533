package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rvsim-project/rvsim/sim"
)

// prepareCompletion sets cobra up for a shell's completion request, and returns the
// words to give it. The completion functions are registered only here, so that
// ordinary runs stay out of cobra's process-wide table.
func prepareCompletion(root *cobra.Command, args []string) ([]string, error) {
	cmd := root
	if len(args) > 2 && subcommand(root, args[1]) != nil {
		cmd = subcommand(root, args[1])
	}
	if _, ok := cmd.Annotations[flagsEndAtOperand]; ok {
		cmd.Flags().SetInterspersed(false)
	}
	for _, f := range tableOf(cmd.Flags()) {
		// A mistake in an earlier word must not prevent completion.
		f.set = nil
		if complete := f.completion(); complete != nil {
			if err := cmd.RegisterFlagCompletionFunc(f.name, complete); err != nil {
				return nil, err
			}
		}
	}
	// Cobra parses the finished words itself, and needs two dashes before a long flag.
	args = slices.Clone(args)
	for i, arg := range args[:len(args)-1] {
		spelling, _, _ := strings.Cut(arg, "=")
		if declared := lookupFlag(cmd.Flags(), spelling); declared != nil && isFlag(arg) {
			args[i] = "--" + declared.Name + arg[len(spelling):]
		}
	}
	if last := &args[len(args)-1]; len(args) > 1 && startsLongFlag(*last) && !awaitsValue(cmd, args[len(args)-2]) {
		*last = "-" + *last
	}
	return args, nil
}

// startsLongFlag reports whether a word with one dash is too long for a short flag.
func startsLongFlag(typed string) bool {
	spelling, _, _ := strings.Cut(typed, "=")
	return len(spelling) > 2 && spelling[0] == '-' && spelling[1] != '-'
}

func awaitsValue(cmd *cobra.Command, previous string) bool {
	declared := lookupFlag(cmd.Flags(), previous)
	return isFlag(previous) && declared != nil && describe(declared).arg != ""
}

// completion returns the function that completes f's value. It returns nil where
// cobra's default, which offers file names, is right.
func (f *flag) completion() cobra.CompletionFunc {
	switch {
	case f.complete != nil:
		return f.complete
	case f.group == "" || f.arg == "" || f.arg == "file" || f.syntax == restOfWords:
		return nil
	case f.arg == "directory":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	}
	return cobra.NoFileCompletions
}

// completeOverride offers names up to the = sign, and values after it.
func completeOverride(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	parameters, err := sim.Config{}.Parameters()
	if err != nil {
		return nil, cobra.ShellCompDirectiveError
	}
	var offers []cobra.Completion
	offer := func(text, description string) {
		if strings.HasPrefix(text, typed) {
			offers = append(offers, cobra.CompletionWithDesc(text, description))
		}
	}
	prefix := sim.CPUName + "/"
	if !strings.HasPrefix(typed, prefix) && !strings.HasPrefix(prefix, typed) {
		prefix = ""
	}
	hasName := strings.Contains(typed, "=")
	for _, p := range parameters {
		if !hasName {
			offer(prefix+p.Name+"=", p.Description)
			continue
		}
		for _, choice := range p.Choices {
			offer(prefix+p.Name+"="+choice, "")
		}
	}
	if hasName {
		return offers, cobra.ShellCompDirectiveNoFileComp
	}
	return offers, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
