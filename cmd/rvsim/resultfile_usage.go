package main

import (
	"errors"

	"github.com/spf13/cobra"
)

// usageError is a mistake in a command whose words could all be read, so that
// its inputs and outputs are known.
type usageError struct {
	error
	operands     []string
	unknownFlags bool // the command may have been meant to do something else
}

// onUsageError has discard called if cmd's words are refused. A script that
// ignores the status must not find the last run's results.
func onUsageError(cmd *cobra.Command, discard func(usageError)) {
	cmd.SetFlagErrorFunc(func(failed *cobra.Command, err error) error {
		// Subcommands inherit this function.
		if usage, ok := errors.AsType[usageError](err); ok && failed == cmd {
			discard(usage)
		}
		return err
	})
}
