package main

import (
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/regress/suite"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// given reports whether any of these flags has a value, or is a switch that is on.
func (s *session) given(names ...string) bool {
	for _, g := range s.groups {
		for _, f := range g.flags {
			if slices.Contains(names, f.name) && f.value != "" && (f.arg != "" || f.value == "true") {
				return true
			}
		}
	}
	return false
}

// warnOfUnusedSettings names each setting that does nothing without another.
func (s *session) warnOfUnusedSettings() {
	if !s.given("gdbconsole") {
		s.warnUnused(s.givenFlags("gdbpath", "gdbflags", "gdbcommandfile", "gdbinit"), "without --gdbconsole")
	}
	if !s.asksForDebugger() {
		s.warnUnused(s.givenFlags("nowait", "gdblog"), "without --port or --gdbconsole")
	}
	if s.config.Engine == sim.Closure {
		s.warnUnused(s.givenFlags("perfmap"), "with --engine closure, which generates no code")
	}
	if s.given("elfusevma") {
		s.warnUnused(s.givenFlags("loadphysical"), "with --elfusevma")
	}
	hosted := s.givenFlags("envp", "hostdir")
	if len(s.config.Args) > 0 {
		hosted = append(hosted, "the program's arguments")
	}
	if len(s.config.Overrides) > 0 || s.config.Board != nil && len(hosted) > 0 {
		parameters, _ := s.config.Parameters() // the machine has accepted them
		s.warnOfUnusedOverrides(parameters, hosted)
	}
}

// warnOfUnusedOverrides also takes the flags given that need semihosting.
func (s *session) warnOfUnusedOverrides(parameters []sim.Parameter, hosted []string) {
	var sigdump []string
	semihosting := true
	for _, p := range parameters {
		switch {
		case p.Name == "defaultsemihost":
			semihosting = p.Value == "T"
		case p.Value == p.Default: // as in a pasted listing
		case strings.HasPrefix(p.Name, "sigdump/"):
			sigdump = append(sigdump, p.Name)
		case strings.HasSuffix(p.Name, "/initsp"):
			hosted = append(hosted, "initsp")
		}
	}
	if !semihosting {
		s.warnUnused(hosted, "without semihosting, which -O defaultsemihost=T turns on")
	}
	if !s.config.SignatureDump {
		s.warnUnused(sigdump, "without --signaturedump")
	} else if !slices.Contains(sigdump, suite.SignatureFile) {
		s.warnUnused(slices.DeleteFunc(sigdump, func(name string) bool { return name == "sigdump/ResultReg" }), "without "+suite.SignatureFile)
	}
}

// givenFlags spells those of the flags that were given.
func (s *session) givenFlags(names ...string) (spellings []string) {
	for _, name := range names {
		if s.given(name) {
			spellings = append(spellings, "--"+name)
		}
	}
	return spellings
}

func (s *session) warnUnused(settings []string, condition string) {
	if len(settings) > 0 {
		s.log.printf(trace.Warning, idSetUp, "%s will have no effect %s", strings.Join(settings, " and "), condition)
	}
}
