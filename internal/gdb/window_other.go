//go:build !unix

package gdb

import (
	"context"
	"os/exec"
)

// CanOpenWindow reports whether a launched GDB can expect a window of its own.
func CanOpenWindow() bool { return false }

func inWindow(context.Context, []string) *exec.Cmd { return nil }
