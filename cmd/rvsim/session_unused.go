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
	needSemihosting := s.givenFlags("envp", "hostdir")
	if len(s.config.Args) > 0 {
		needSemihosting = append(needSemihosting, "the program's arguments")
	}
	if len(s.config.Overrides) > 0 || s.config.Board != nil && len(needSemihosting) > 0 {
		parameters, _ := s.config.Parameters() // The machine has accepted the overrides already.
		s.warnOfUnusedOverrides(parameters, needSemihosting)
	}
}

// warnOfUnusedOverrides warns of overrides that have no effect. If semihosting is
// off, it also warns of the settings named in needSemihosting.
func (s *session) warnOfUnusedOverrides(parameters []sim.Parameter, needSemihosting []string) {
	var sigdump []string
	semihosting := true
	for _, p := range parameters {
		switch {
		case p.Name == "defaultsemihost":
			semihosting = p.Value == "T"
		case p.Value == p.Default: // A pasted listing sets overrides to their defaults.
		case strings.HasPrefix(p.Name, "sigdump/"):
			sigdump = append(sigdump, p.Name)
		case strings.HasSuffix(p.Name, "/initsp"):
			needSemihosting = append(needSemihosting, "initsp")
		}
	}
	if !semihosting {
		s.warnUnused(needSemihosting, "without semihosting, which -O defaultsemihost=T turns on")
	}
	if !s.config.SignatureDump {
		s.warnUnused(sigdump, "without --signaturedump")
	} else if !slices.Contains(sigdump, suite.SignatureFile) {
		s.warnUnused(slices.DeleteFunc(sigdump, func(name string) bool { return name == "sigdump/ResultReg" }), "without "+suite.SignatureFile)
	}
}

// givenFlags returns those of the named flags that were given, with their dashes.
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
