// Rvsim simulates a RISC-V processor. It takes the flags of riscvOVPsim, and
// has subcommands of its own. See docs/command-line.md.
package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// environment is all that a command takes from its process, so that many commands
// can run side by side in one process.
type environment struct {
	// name is the name that the program was started under, without a directory.
	name           string
	stdin          io.Reader
	stdout, stderr io.Writer
	// controlFile is the value of IMPERAS_TOOLS.
	controlFile string
	// Only `rvsim test` needs these.
	getenv     func(string) string
	executable func() (string, error)
}

func main() {
	tuneHeap()
	env := environment{
		name:        filepath.Base(os.Args[0]),
		stdin:       os.Stdin,
		stdout:      os.Stdout,
		stderr:      os.Stderr,
		controlFile: os.Getenv(controlFileVariable),
		getenv:      os.Getenv,
		executable:  os.Executable,
	}
	os.Exit(execute(watchSignals(context.Background()), env, os.Args[1:]))
}

// standsInForOVPsim reports whether the program was started as riscvOVPsim.exe or
// under a similar name. It ignores case, which Windows does not preserve.
func (e environment) standsInForOVPsim() bool {
	return strings.HasPrefix(strings.ToLower(e.name), "riscvovpsim")
}
