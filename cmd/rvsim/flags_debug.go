package main

import (
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/gdb"
	"github.com/rvsim-project/rvsim/internal/gdb/wire"
	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

const idDebug = "GDB"

// debugging holds the values of the debug flags, and the GDB server that they ask
// for.
type debugging struct {
	s *session

	port                  *uint16 // The port is nil unless --port was given.
	launch, eclipse       bool
	commandFile, initFile string
	logPath               string
	options               gdb.Options
	console               gdb.Console

	address net.Addr
	server  *gdb.Server
}

func debugGroup(s *session) group {
	d := &debugging{s: s}
	return group{
		name: "debug",
		flags: []flag{
			{name: "port", arg: "integer", scope: platformScope, listed: inRunHelp, set: setParsed(&d.port, parsePort), help: "Wait for GDB on this port of localhost; 0 picks a free one"},
			{name: "nowait", scope: platformScope, set: setBool(&d.options.NoWait), help: "Start running before GDB has connected"},
			{name: "gdbconsole", scope: platformScope, listed: inRunHelp, set: setBool(&d.launch), help: "Start a GDB that is connected to the simulator"},
			{name: "gdbpath", arg: "file", scope: processorScope, set: setString(&d.console.Path), help: "Choose the GDB for --gdbconsole"},
			{name: "gdbflags", arg: "flags", scope: processorScope, set: setParsed(&d.console.Flags, splitFlags), help: "Give that GDB more arguments"},
			{name: "gdbcommandfile", arg: "file", scope: processorScope, set: setString(&d.commandFile), help: "Have that GDB run a script once it is connected"},
			{name: "gdbinit", arg: "file", scope: processorScope, set: setString(&d.initFile), help: "Have that GDB run a script just before its first prompt"},
			{name: "gdbegui", scope: platformScope, set: setBool(&d.eclipse), help: "Open a port for Eclipse, as --port does"},
			{name: "gdblog", arg: "file", set: setString(&d.logPath), help: "Write the packets to and from GDB to a file"},
		},
		configure: d.configure,
		attach:    d.listen,
		start:     d.start,
	}
}

func parsePort(text string) (*uint16, error) {
	n, err := usertext.Uint(text)
	if err != nil || n > math.MaxUint16 {
		return nil, errors.New("expected a port from 1 to 65535, or 0 for a free one")
	}
	return new(uint16(n)), nil
}

// splitFlags splits at spaces outside quotes, and expands nothing.
func splitFlags(text string) ([]string, error) {
	if runtime.GOOS == "windows" {
		text = strings.ReplaceAll(text, `\`, "/") // There a backslash separates paths, and escapes nothing.
	}
	words, err := usertext.ShellCommand.Split(text)
	if err != nil {
		return nil, fmt.Errorf(`%w; expected words as for a shell, with quotes closed and around punctuation, such as "-ex 'break main'"`, err)
	}
	return words, nil
}

func (s *session) asksForDebugger() bool { return s.given("port", "gdbconsole", "gdbegui") }

func (d *debugging) wanted() bool {
	return d.s.asksForDebugger() && !d.s.noSimulation && len(d.s.queries) == 0
}

func (d *debugging) configure() (err error) {
	s := d.s
	if !d.wanted() {
		return nil
	}
	if err := d.openLog(); err != nil {
		return err
	}
	s.debugged = true
	s.programOptional = s.programOptional || !d.options.NoWait // GDB can load a program.
	if !d.launch {
		return nil
	}
	d.console.Path, err = gdb.FindGDB(d.console.Path)
	if err != nil {
		return err
	}
	d.console.Stdin, d.console.Stdout, d.console.Stderr = s.env.stdin, s.env.stdout, s.env.stderr
	if s.config.Board != nil && !gdb.CanOpenWindow() {
		s.config.Stdin = nil // The UART would take the keys that are meant for GDB.
	}
	if err := d.addScript("gdbcommandfile", d.commandFile); err != nil {
		return err
	}
	return d.addScript("gdbinit", d.initFile)
}

// addScript adds a script for GDB to run. It checks the path now, because GDB would
// only warn, perhaps in a window that then closes.
func (d *debugging) addScript(flagName, path string) error {
	if path == "" {
		return nil
	}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		err = errors.New("it is a directory")
	}
	if err != nil {
		return fmt.Errorf("cannot read --%s '%s': %w", flagName, path, plain.Cause(err))
	}
	d.console.Scripts = append(d.console.Scripts, path)
	return nil
}

func (d *debugging) listen() error {
	s := d.s
	if !d.wanted() {
		return nil
	}
	if d.port == nil {
		d.port = new(uint16)
	}
	listener, err := gdb.Listen(*d.port)
	if err != nil {
		return err
	}
	s.atClose(func(outcome) error {
		listener.Close() // If the server ran, it has closed the listener already.
		return nil
	})
	d.options.TakeInterrupts = s.stopOnControlC
	d.options.Log = func(text string) { s.log.printf(trace.Info, idDebug, "%s", text) }
	d.options.Flush = func() { _ = s.console.Flush() } // The console reports its own errors.
	d.options.Trace = func(on bool) {
		if on {
			s.tracer.Start()
		} else {
			s.tracer.Stop()
		}
	}
	d.address, d.server = listener.Addr(), gdb.NewServer(s.machine, listener, d.options)
	s.drive = d.drive
	return nil
}

func (d *debugging) openLog() error {
	if d.logPath == "" {
		return nil
	}
	if err := d.s.checkOutputs(outputFile{"gdblog", d.logPath}); err != nil {
		return err
	}
	file, err := outfile.Create(d.logPath)
	if err != nil {
		return cannotWrite("gdblog", d.logPath, err)
	}
	d.options.WireLog = wire.NewLog(file)
	d.s.atClose(func(outcome) error {
		return cannotWrite("gdblog", d.logPath, errors.Join(d.options.WireLog.Err(), file.Close()))
	})
	return nil
}

// start prints the port even under --quiet, since nobody could connect without it.
func (d *debugging) start() error {
	if d.server == nil {
		return nil
	}
	log := &d.s.log
	if d.eclipse {
		log.printf(trace.Info, "GDB_EGUI", "--gdbegui needs a proprietary plug-in, which rvsim does not have; connect Eclipse CDT to the port below as a C/C++ Remote Application")
	}
	verb := "Waiting"
	if d.options.NoWait {
		verb = "Listening"
	}
	log.write(trace.Message{Level: trace.Info, ID: "GDB_PORT", Text: fmt.Sprintf("%s for GDB on port %d: target remote %s", verb, d.address.(*net.TCPAddr).Port, d.address)})
	d.options.Flush()
	return nil
}

func (d *debugging) drive() sim.Stop {
	s := d.s
	divertInterrupts(s.ctx, d.server.Interrupt)
	if d.launch {
		d.console.Program = s.debuggedProgram()
		wait := d.server.Launch(s.ctx, d.console)
		s.atClose(func(outcome) error {
			wait() // The user has to quit GDB first.
			return nil
		})
	}
	return d.server.Run(s.ctx, s.limit)
}

// debuggedProgram returns the file whose symbols GDB is to read: the last
// --symbolfile, or else the program that the run starts in, or else any.
func (s *session) debuggedProgram() string {
	for _, kind := range []programKind{symbolsOnly, withEntry, withoutEntry} {
		for _, p := range slices.Backward(s.programs) {
			if p.kind == kind {
				return p.path
			}
		}
	}
	return ""
}
