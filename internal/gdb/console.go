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

// exitTimeout is how long a GDB that is asked to end has to restore the terminal.
const exitTimeout = 2 * time.Second

// Console describes a GDB to start.
type Console struct {
	// Path is the executable, as FindGDB returns it.
	Path string
	// Program is the ELF file with the symbols, if there is one.
	Program string
	// Scripts are the command files that GDB runs once it is connected.
	Scripts []string
	// Flags are further arguments for GDB.
	Flags []string

	// GDB uses these streams, the simulator's own, if no window can be opened.
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// FindGDB checks the GDB that the user has named, or else looks for one.
func FindGDB(named string) (path string, err error) {
	if named != "" {
		path, err = exec.LookPath(named)
		if err != nil {
			return "", fmt.Errorf("cannot run --gdbpath '%s': %w", named, errors.Unwrap(err))
		}
		return path, nil
	}
	names := []string{"riscv64-unknown-elf-gdb", "gdb-multiarch"}
	path = firstOnPath(names...)
	if path == "" {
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

// Launch starts a GDB that connects to the server, and must be called before Run.
// The run ends when that GDB exits, unless it has detached. GDB is terminated once
// ctx is done.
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
		opened := s.runInWindow(ctx, words)
		if !opened {
			cmd := process(ctx, words)
			cmd.Stdin, cmd.Stdout, cmd.Stderr = c.Stdin, c.Stdout, c.Stderr
			s.sharesTerminal.Store(true)
			err = cmd.Run()
			s.sharesTerminal.Store(false)
		}
		s.post(func() { s.consoleExited(err) })
	}()
	return func() { <-exited }
}

// runInWindow runs GDB in a new window until it exits. It reports whether a window
// could be opened.
func (s *Server) runInWindow(ctx context.Context, words []string) bool {
	cmd := inWindow(ctx, words)
	if cmd == nil {
		return false
	}
	err := cmd.Run()
	return err == nil || s.everAttached.Load()
}

func process(ctx context.Context, words []string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = exitTimeout
	return cmd
}

func (s *Server) consoleExited(err error) {
	if s.outcome != nil {
		return
	}
	if !s.everAttached.Load() {
		s.m.Fail(errors.Join(errors.New("GDB ended without connecting; check --gdbpath and --gdbflags"), err))
	}
	if !s.detached {
		s.kill()
	}
}
