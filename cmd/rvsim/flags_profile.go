package main

import (
	"errors"
	"io"
	"slices"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/attach/profile"
	"github.com/rvsim-project/rvsim/trace"
)

const idProfile = "PROFILE"

func profileGroup(s *session) group {
	pprof, lcov := outputFile{flag: "profile"}, outputFile{flag: "lcov"}
	var programs []*profile.Program
	var counts func() profile.Counts
	return group{
		name: "profile",
		flags: []flag{
			{name: pprof.flag, arg: "file", listed: inRunHelp, set: setString(&pprof.path), help: "Write instruction counts by function and source line, for go tool pprof"},
			{name: lcov.flag, arg: "file", listed: inRunHelp, set: setString(&lcov.path), help: "Write the coverage of source lines, for genhtml"},
		},
		attach: func() (err error) {
			if pprof.path == "" && lcov.path == "" {
				return nil
			}
			if err := s.checkOutputs(pprof, lcov); err != nil {
				return err
			}
			programs, err = s.readPrograms()
			if err != nil {
				return err
			}
			if lcov.path != "" && !slices.ContainsFunc(programs, (*profile.Program).HasLines) {
				return errors.New("--lcov needs source lines, and the program has none that can be read; compile it with -g and do not strip it")
			}
			counts = s.machine.CountExecutions()
			return nil
		},
		stopped: func() error {
			if counts == nil {
				return nil
			}
			final := counts()
			s.writeAtClose(pprof, func(w io.Writer) error { return profile.WritePprof(w, final, programs) })
			if lcov.path != "" {
				lines := profile.ByLine(final, programs)
				n := lines.DropAbsent()
				if n > 0 {
					s.log.printf(trace.Info, idProfile, "--lcov leaves out the source files that are not on this host: %d of %d", n, n+len(lines))
				}
				s.writeAtClose(lcov, lines.WriteLcov)
			}
			return nil
		},
	}
}

// readPrograms reads the programs' symbols and source lines. It is called before the
// run, because the guest could change the files.
func (s *session) readPrograms() (programs []*profile.Program, err error) {
	for _, p := range s.programs {
		if p.file == nil {
			p.file, err = elfload.Open(p.path)
			if err != nil {
				return nil, err
			}
		}
		program, err := profile.NewProgram(p.path, p.file)
		if err != nil {
			s.log.printf(trace.Warning, idProfile, "%v; some code will have no source lines", err)
		}
		programs = append(programs, program)
	}
	return programs, nil
}
