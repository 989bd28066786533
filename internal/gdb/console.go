package gdb

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"syscall"
	"time"
)

// exitTime is how long a GDB that is asked to end has to restore the terminal.
const exitTime = 2 * time.Second

// Console describes a GDB to start.
type Console struct {
	Path    string   // from FindGDB
	Program string   // the ELF file with the symbols, if there is one
	Scripts []string // to run once it is connected
	Flags   []string // further arguments

	// The simulator's own streams, for when no window can be opened.
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// FindGDB checks the GDB that the user has named, or else looks for one.
func FindGDB(named string) (path string, err error) {
	if named != "" {
		if path, err = exec.LookPath(named); err != nil {
			return "", fmt.Errorf("cannot run --gdbpath '%s': %w", named, errors.Unwrap(err))
		}
		return path, nil
	}
	names := []string{"riscv64-unknown-elf-gdb", "gdb-multiarch"}
	if path = firstOnPath(names...); path == "" {
		return "", fmt.Errorf("found neither %s on the PATH; install one, or name a RISC-V GDB with --gdbpath", strings.Join(names, " nor "))
	}
	return path, nil
}

func firstOnPath(names ...string) string {
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

// Launch starts a GDB that connects to the server; call it before Run. Unless
// that GDB detaches, the run ends when it does. It is ended once ctx is done.
func (s *Server) Launch(ctx context.Context, c Console) (wait func()) {
	s.launched = true
	words := []string{c.Path, "-q", "-ex", "set architecture " + architecture(s.m.XLEN()), "-ex", "target remote " + s.listener.Addr().String()}
	for _, script := range c.Scripts {
		words = append(words, "-x", script)
	}
	if c.Program != "" {
		words = append(words, "--se="+c.Program)
	}
	words = append(words, c.Flags...)

	exited := make(chan struct{})
	go func() {
		defer close(exited)
		var err error
		if !s.runInWindow(ctx, words) {
			cmd := process(ctx, words)
			cmd.Stdin, cmd.Stdout, cmd.Stderr = c.Stdin, c.Stdout, c.Stderr
			s.sharing.Store(true)
			err = cmd.Run()
			s.sharing.Store(false)
		}
		s.post(func() { s.consoleExited(err) })
	}()
	return func() { <-exited }
}

// runInWindow reports false if no window could be opened.
func (s *Server) runInWindow(ctx context.Context, words []string) bool {
	cmd := inWindow(ctx, words)
	return cmd != nil && (cmd.Run() == nil || s.met.Load())
}

func process(ctx context.Context, words []string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = exitTime
	return cmd
}

func (s *Server) consoleExited(err error) {
	if s.outcome != nil {
		return
	}
	if !s.met.Load() {
		s.m.Fail(errors.Join(errors.New("GDB ended without connecting; check --gdbpath and --gdbflags"), err))
	}
	if !s.detached {
		s.kill()
	}
}
