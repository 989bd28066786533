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

// environment is all that a command takes from its process, so that many can
// run side by side in one.
type environment struct {
	name           string // that the program was started under, without a directory
	stdin          io.Reader
	stdout, stderr io.Writer
	controlFile    string // the value of IMPERAS_TOOLS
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

// standsInForOVPsim reports whether the program was started as riscvOVPsim.exe
// or one of its relatives. Windows does not keep a name's case.
func (e environment) standsInForOVPsim() bool {
	return strings.HasPrefix(strings.ToLower(e.name), "riscvovpsim")
}
