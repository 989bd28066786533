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

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/param"
)

const (
	formatName = "rvsim-coverage"
	// newestVersion changes when a field, group or bin is removed or changes meaning.
	// A new extension does not change it.
	newestVersion = 2

	// version1Letters holds the letters of misa that a file of version 1 can name.
	version1Letters = param.I | param.E | param.M | param.A | param.F | param.D | param.C | param.N | param.S | param.U
)

// isInVersion1 reports whether the readers of version 1 know an extension.
func isInVersion1(e *ext.Extension) bool { return e.Always || version1Letters.Has(e.Letter) }

// version returns the oldest version of the format that can hold d. The versions
// differ only in the extensions that they can name. A reader of version 1 would
// call a file with any other name damaged, but it says that version 2 is too new.
func (d *Data) version() int {
	named := d.Extensions.set
	for _, p := range d.processors {
		named = union(named, p.set)
	}
	for e := range named.All() {
		if !isInVersion1(e) {
			return newestVersion
		}
	}
	return 1
}

// header is the part of a file that every version has.
type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// record is a coverage file. It is JSON, and therefore also YAML, which suits
// scripts that give the file a name ending in .yaml.
type record struct {
	header
	Cover      string      `json:"cover"`
	Extensions string      `json:"extensions,omitempty"`
	Runs       uint64      `json:"runs"`
	Merged     bool        `json:"merged,omitempty"`
	Processors []processor `json:"processors"`
	Counts     counts      `json:"counts"`
}

var errNotCoverage = errors.New("it is not a coverage file of rvsim; make one with --cover and --outputfile")

// A nameError reports the name of an extension or a processor that rvsim does not know.
type nameError struct{ name, problem string }

func (e *nameError) Error() string { return fmt.Sprintf("%q %s", e.name, e.problem) }

// MarshalJSON returns the file format on one line.
func (d *Data) MarshalJSON() ([]byte, error) {
	return json.Marshal(record{header{formatName, d.version()}, d.Level.String(), d.Extensions.String(), d.runs, d.merged, d.processors, d.counts})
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
	case r.Format == formatName && r.Version > newestVersion:
		return fmt.Errorf("it has version %d of the coverage format, and this rvsim reads version %d; use the rvsim that wrote it", r.Version, newestVersion)
	case r.Format != formatName && !bytes.HasPrefix(visibleStart(text), []byte(`{"format":"`+formatName+`"`)):
		return errNotCoverage
	case err == nil:
		err = d.fill(&r)
	}
	// From version 2 on, a file may name an extension that only a later rvsim has.
	if unknown, ok := errors.AsType[*nameError](err); ok && r.Version > 1 {
		return fmt.Errorf("it names %q, which this rvsim does not know; use the rvsim that wrote it", unknown.name)
	}
	if err != nil {
		return fmt.Errorf("its coverage is damaged: %w; run the test again", err)
	}
	return nil
}

// visibleStart returns the visible ASCII characters at the start of a file. That
// drops white space, a byte-order mark and the zero bytes of UTF-16.
func visibleStart(text []byte) []byte {
	return slices.DeleteFunc(slices.Clone(text[:min(len(text), sniffSize)]), func(b byte) bool { return b <= ' ' || b > '~' })
}

// fill sets d from a record, and checks what the JSON decoder could not.
func (d *Data) fill(r *record) (err error) {
	*d = Data{runs: r.Runs, merged: r.Merged, processors: sortedSet(r.Processors), counts: r.Counts}
	if r.Version < 1 {
		return errors.New("it has no version")
	}
	d.Level, err = ParseLevel(r.Cover)
	if err != nil {
		return fmt.Errorf("cover: %w", err)
	}
	if r.Extensions != "" {
		d.Extensions, err = ParseExtensions(r.Extensions)
		if err != nil {
			return err
		}
	}
	empty := r.Runs == 0
	hasNull := slices.Contains(r.Processors, processor{})
	if hasNull || empty != (len(r.Processors) == 0) || empty != (len(r.Counts) == 0) {
		return errors.New("runs, processors or counts are missing")
	}
	for _, bins := range r.Counts {
		for bin := range bins {
			// Reports print the names of bins, so a name must not be able to forge a line.
			if strings.ContainsFunc(bin, unicode.IsControl) {
				return fmt.Errorf("%q is not a name", bin)
			}
		}
	}
	return nil
}
