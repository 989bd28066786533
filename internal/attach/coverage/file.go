package coverage

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
)

const (
	formatName = "rvsim-coverage"
	// formatVersion changes when a field, group or bin is removed or changes meaning.
	formatVersion = 1
)

// header is the part of a file that every version has.
type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// record is a coverage file. It is JSON, and so also the YAML that flows name it.
type record struct {
	header
	Cover      string      `json:"cover"`
	Extensions string      `json:"extensions,omitempty"`
	Runs       uint64      `json:"runs"`
	Merged     bool        `json:"merged,omitempty"`
	Processors []processor `json:"processors"`
	Counts     counts      `json:"counts"`
}

var errForeign = errors.New("it is not a coverage file of rvsim; make one with --cover and --outputfile")

// MarshalJSON returns the file format on one line.
func (d *Data) MarshalJSON() ([]byte, error) {
	return json.Marshal(record{header{formatName, formatVersion}, d.Level.String(), d.Extensions.String(), d.runs, d.merged, d.processors, d.counts})
}

// Write writes the file format, indented.
func (d *Data) Write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(d)
}

// UnmarshalJSON reads and checks the file format.
func (d *Data) UnmarshalJSON(text []byte) error {
	var r record
	err := json.Unmarshal(text, &r)
	switch {
	case r.Format == formatName && r.Version > formatVersion:
		return fmt.Errorf("it has version %d of the coverage format, and this rvsim reads version %d; use the rvsim that wrote it", r.Version, formatVersion)
	case r.Format != formatName && !bytes.HasPrefix(letters(text), []byte(`{"format":"`+formatName+`"`)):
		return errForeign
	case err == nil:
		err = d.fill(&r)
	}
	if err != nil {
		return fmt.Errorf("its coverage is damaged: %w; run the test again", err)
	}
	return nil
}

// letters returns the start of a file without spacing, a byte-order mark or the
// zeros of UTF-16.
func letters(text []byte) []byte {
	return slices.DeleteFunc(slices.Clone(text[:min(len(text), sniffSize)]), func(b byte) bool { return b <= ' ' || b > '~' })
}

func (d *Data) fill(r *record) (err error) {
	*d = Data{runs: r.Runs, merged: r.Merged, processors: sortedSet(r.Processors), counts: r.Counts}
	if r.Version != formatVersion {
		return errors.New("it has no version")
	}
	if d.Level, err = ParseLevel(r.Cover); err != nil {
		return fmt.Errorf("cover: %w", err)
	}
	if r.Extensions != "" {
		if d.Extensions, err = ParseExtensions(r.Extensions); err != nil {
			return err
		}
	}
	if empty := r.Runs == 0; empty != (len(r.Processors) == 0) || empty != (len(r.Counts) == 0) {
		return errors.New("runs, processors or counts are missing")
	}
	for _, bins := range r.Counts {
		for bin := range bins {
			if strings.ContainsFunc(bin, unicode.IsControl) { // reports print it
				return fmt.Errorf("%q is not a name", bin)
			}
		}
	}
	return nil
}
