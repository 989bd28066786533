package gdb

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/sim"
)

// command is something that GDB's monitor command can ask for.
type command struct {
	name, argument, help string
	aliases              []string
	run                  func(argument string) (output string, err error)
}

var errUsage = errors.New("usage")

func (s *Server) commands() []command {
	return []command{
		{name: "help", help: "List these commands", run: s.monitorHelp},
		{name: "icount", help: "Print how many instructions have run", run: s.monitorCount},
		{name: "run", argument: "N", help: "Run N instructions", run: s.monitorRun},
		{name: "trace", argument: "on|off", help: "Start or stop tracing to the simulator's output", run: s.monitorTrace},
		{name: "tlb", aliases: []string{"dumpTLB", sim.CPUName + "/dumpTLB"}, help: "Print the entries of the TLB", run: s.monitorTLB},
		{name: "reset", argument: "[halt]", help: "Reset the hart and go back to the first instruction; memory stays", run: s.monitorReset},
	}
}

func (c *command) usage() string { return strings.TrimSpace(c.name + " " + c.argument) }

func (c *command) isCalled(name string) bool {
	return slices.ContainsFunc(append([]string{c.name}, c.aliases...), func(own string) bool { return strings.EqualFold(own, name) })
}

// monitor answers qRcmd. A mistake gets an error reply too, so that a script stops at it.
func (s *Server) monitor(encoded string) string {
	line, err := hex.DecodeString(encoded)
	if err != nil {
		return errMalformed
	}
	output, err := s.runCommand(strings.Fields(string(line)))
	if err != nil {
		s.client.print(err.Error() + "\n")
		return errRefused
	}
	if output == noReply {
		return noReply
	}
	s.client.print(output)
	return replyOK
}

func (s *Server) runCommand(words []string) (output string, err error) {
	if len(words) == 0 {
		return s.monitorHelp("")
	}
	for _, c := range s.commands() {
		if !c.isCalled(words[0]) {
			continue
		}
		err = errUsage
		if c.argument != "" || len(words) == 1 {
			output, err = c.run(strings.Join(words[1:], " "))
		}
		if errors.Is(err, errUsage) {
			err = fmt.Errorf("%w: monitor %s", err, c.usage())
		}
		return output, err
	}
	return "", fmt.Errorf("unknown command %q; \"monitor help\" lists the commands", words[0])
}

func (s *Server) monitorHelp(string) (string, error) {
	var b strings.Builder
	for _, c := range s.commands() {
		fmt.Fprintf(&b, "monitor %-13s %s\n", c.usage(), c.help)
	}
	return b.String(), nil
}

func (s *Server) monitorCount(string) (string, error) { return fmt.Sprintln(s.m.Instructions()), nil }

func (s *Server) monitorRun(argument string) (string, error) {
	n, err := usertext.Uint(argument)
	if err != nil {
		return "", errUsage
	}
	s.resume(monitoring, n)
	return noReply, nil
}

func (s *Server) monitorTrace(argument string) (string, error) {
	switch {
	case argument != "on" && argument != "off":
		return "", errUsage
	case s.options.Trace == nil:
		return "", errors.New("this machine has no tracer")
	}
	s.options.Trace(argument == "on")
	return "Tracing is " + argument + ".\n", nil
}

func (s *Server) monitorTLB(string) (string, error) {
	var b strings.Builder
	err := s.m.DumpTLB(&b)
	return b.String(), err
}

// monitorReset accepts the "reset halt" that IDEs send to hardware probes.
func (s *Server) monitorReset(argument string) (string, error) {
	if argument != "" && argument != "halt" {
		return "", errUsage
	}
	s.m.Reset()
	s.m.SetPC(s.entry)
	s.fatal, s.halted = nil, halt{signal: sigTrap}
	return s.position(), nil
}

// position returns the last line of output for a command that has moved the hart without
// GDB's knowledge.
func (s *Server) position() string {
	return fmt.Sprintf("Stopped at pc %#x after %d instructions. To show GDB the new state: maintenance flush register-cache\n", s.m.PC(), s.m.Instructions())
}
