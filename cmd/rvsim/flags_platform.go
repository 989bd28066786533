package main

import (
	"errors"
	"io"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/sim"
)

func platformGroup(s *session) group {
	c := &s.config
	return group{
		name: "platform",
		flags: []flag{
			{name: "customcontrol", set: setBool(&c.CustomControl), help: "Enable the instruction 0x0005200b, which prints a0's low byte or ends the run"},
			{name: "signaturedump", listed: inHelp, set: setBool(&c.SignatureDump), help: "Dump a test's signature"},
			{name: "signaturedumphelp", listed: inHelp, set: s.addQuery(s.writeSignatureHelp), help: "Describe the settings of --signaturedump"},
			{name: "engine", arg: "name", listed: inRunHelp, set: setParsed(&c.Engine, parseEngine), complete: completeFrom("auto", "closure", "native"), help: "Execute with auto (the default), closure or native"},
			{name: "hostdir", arg: "directory", syntax: repeatable, listed: inRunHelp, set: appendString(&c.HostDirs), help: "Let the guest use files there, as well as in the working directory"},
			{name: "memorylimit", arg: "size", listed: inRunHelp, set: setParsed(&c.MemoryLimit, usertext.Size), help: "Limit the memory that the guest may write (default 4G)"},
			{name: "perfmap", set: setBool(&c.PerfMap), help: "Name generated code for Linux perf, in /tmp/perf-PID.map"},
		},
	}
}

func parseEngine(name string) (sim.Engine, error) {
	for _, engine := range []sim.Engine{sim.Auto, sim.Closure, sim.Native} {
		if strings.EqualFold(name, engine.String()) {
			return engine, nil
		}
	}
	return 0, errors.New("expected auto, closure or native")
}

const signatureHelp = `With --signaturedump, the run ends when it reaches the symbol write_tohost,
or stores an exit code to tohost. The memory from begin_signature up to
end_signature is then printed in hexadecimal, and written to SignatureFile.
These overrides control it:
`

func (s *session) writeSignatureHelp(w io.Writer) error {
	sigdump := func(p sim.Parameter) bool { return strings.HasPrefix(p.Name, "sigdump/") }
	return errors.Join(writeText(signatureHelp)(w), s.overrideListing(sigdump)(w))
}
