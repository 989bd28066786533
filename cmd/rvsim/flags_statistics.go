package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/rvsim-project/rvsim/sim"
)

func statisticsGroup(s *session) group {
	file := outputFile{flag: "statsfile"}
	return group{
		name: "log",
		flags: []flag{
			{name: "stats", listed: inRunHelp, set: setBool(&s.log.stats), help: "Print the statistics, even under run or --quiet"},
			{name: file.flag, arg: "file", listed: inRunHelp, set: setString(&file.path), help: "Write the statistics to a file as JSON"},
		},
		configure: func() error {
			if file.path == "" || len(s.queries) > 0 {
				return nil
			}
			if err := s.checkOutputs(file); err != nil {
				return err
			}
			s.atClose(func(o outcome) error { return file.save(s.statsRecord(o).write) })
			return nil
		},
	}
}

// statsSchema changes when a field of statsRecord is removed or changes meaning.
const statsSchema = 1

// statsRecord is the content of --statsfile.
type statsRecord struct {
	Schema           int     `json:"schema"`
	Version          string  `json:"version"`
	Variant          string  `json:"variant"`
	Engine           string  `json:"engine"`
	StopReason       string  `json:"stop_reason"`
	ExitCode         int     `json:"exit_code"`
	Status           int     `json:"status"`
	Error            string  `json:"error,omitempty"`
	FinalPC          string  `json:"final_pc"`
	Instructions     uint64  `json:"instructions"`
	NominalMIPS      float64 `json:"nominal_mips"`
	SimulatedMIPS    float64 `json:"simulated_mips"`
	SimulatedSeconds float64 `json:"simulated_seconds"`
	UserSeconds      float64 `json:"user_seconds"`
	SystemSeconds    float64 `json:"system_seconds"`
	ElapsedSeconds   float64 `json:"elapsed_seconds"`
}

func (s *session) statsRecord(o outcome) statsRecord {
	stats := o.statistics
	r := statsRecord{
		Schema:           statsSchema,
		Version:          currentVersion(),
		Variant:          stats.Variant,
		Engine:           s.config.Engine.String(),
		StopReason:       "not_run",
		ExitCode:         o.status,
		Status:           o.status,
		FinalPC:          fmt.Sprintf("%#x", stats.FinalPC),
		Instructions:     stats.Instructions,
		NominalMIPS:      stats.NominalMIPS,
		SimulatedMIPS:    stats.SimulatedMIPS(),
		SimulatedSeconds: stats.SimulatedSeconds(),
		UserSeconds:      stats.User.Seconds(),
		SystemSeconds:    stats.System.Seconds(),
		ElapsedSeconds:   stats.Elapsed.Seconds(),
	}
	if o.simulated {
		r.StopReason = o.stop.Reason.String()
		if o.stop.Reason == sim.Exited {
			r.ExitCode = o.stop.ExitCode
		}
	}
	if o.err != nil {
		r.Error = o.err.Error()
	}
	return r
}

func (r statsRecord) write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}
