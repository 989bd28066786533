package main

import (
	"fmt"
	"strings"

	"github.com/rvsim-project/rvsim/trace"
)

// These are the IDs of the command's own messages.
const (
	idUsage  = "CLI_USAGE"  // The command line is wrong.
	idSetUp  = "CLI_SETUP"  // The message is about building or loading the machine.
	idRun    = "CLI_RUN"    // The run itself failed.
	idOutput = "CLI_OUTPUT" // An output could not be written.
)

func errorMessage(id string, err error) trace.Message {
	// errors.Join puts each cause on a line of its own.
	return trace.Message{Level: trace.Error, ID: id, Text: strings.ReplaceAll(err.Error(), "\n", "; ")}
}

func usageWarning(text string) trace.Message {
	return trace.Message{Level: trace.Warning, ID: idUsage, Text: text}
}

func outputError(err error) error {
	return fmt.Errorf("output was lost: %w; check the disk's free space, or the program that reads the pipe", err)
}
