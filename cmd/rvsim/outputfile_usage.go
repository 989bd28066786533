package main

import (
	"errors"

	"github.com/spf13/cobra"
)

// valueError says that a flag refused its value, and that the rest of the command
// line was understood. After any other mistake, such as a misspelt --argv or
// --resume, it is unknown which files the command was meant to write.
type valueError struct {
	error
	operands []string
}

// onValueError arranges for discard to be called if cmd's words give a valueError
// and do not ask for help. A script that ignores the status must not find the last
// run's results.
func onValueError(cmd *cobra.Command, discard func(operands []string)) {
	cmd.SetFlagErrorFunc(func(failed *cobra.Command, err error) error {
		refused, ok := errors.AsType[valueError](err)
		// Subcommands inherit this function.
		if ok && failed == cmd && !cmd.Flags().Changed("help") && !cmd.Flags().Changed("helpall") {
			discard(refused.operands)
		}
		return err
	})
}
