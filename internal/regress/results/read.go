package results

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// maxLine is far above the longest line that rvsim writes.
const maxLine = 64 << 20

// runStart is how WriteRun's line begins.
const runStart = `{"type":"` + runType + `"`

var errNotResultFile = errors.New("not a result file; write one with `rvsim test --results`")

// part is one Run and its results, as found in a file. Files that were joined with
// cat have several parts.
type part struct {
	Run
	file    string
	content io.ReaderAt
	results int
	// damaged is the number of the first line that could not be read, or 0.
	damaged int
}

// Entry is a result whose details are still in its file.
type Entry struct {
	Brief
	part    *part
	offset  int64
	size    int32
	covered bool
}

// Failed reports whether the result is anything but a pass.
func (e Entry) Failed() bool { return e.Status != Pass }

// HasCoverage reports whether the result holds instruction coverage.
func (e Entry) HasCoverage() bool { return e.covered }

// Read returns the whole result.
func (e Entry) Read() (*Result, error) {
	line, r := make([]byte, e.size), new(Result)
	_, err := io.ReadFull(io.NewSectionReader(e.part.content, e.offset, int64(e.size)), line)
	if err == nil {
		err = json.Unmarshal(line, r)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the result of %s from '%s' again: %w", e.Name, e.part.file, err)
	}
	r.makePlain()
	return r, nil
}

// makePlain escapes unprintable characters, which an edited file could otherwise
// bring into the reports.
func (r *Result) makePlain() {
	for _, line := range []*string{&r.Name, &r.Message, &r.Command, (*string)(&r.Cause), (*string)(&r.Ending)} {
		*line = plain.Line(*line)
	}
	for i, warning := range r.Warnings {
		r.Warnings[i] = plain.Line(warning)
	}
	r.Stdout, r.Stderr = plain.Text(r.Stdout), plain.Text(r.Stderr)
	if d := r.Difference; d != nil {
		d.Expected, d.Actual = plain.Line(d.Expected), plain.Line(d.Actual)
	}
}

// scanner adds the lines of one file to a set.
type scanner struct {
	set     *Set
	file    string
	content io.ReaderAt
	// part is the part that is being read. It is nil before the first Run.
	part *part
}

func (s *scanner) scan() error {
	var start, end int64
	lines := bufio.NewScanner(io.NewSectionReader(s.content, 0, math.MaxInt64))
	lines.Buffer(make([]byte, 64<<10), maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		n, line, err := bufio.ScanLines(data, atEOF)
		start, end = end, end+int64(n)
		return n, line, err
	})
	for number := 1; lines.Scan(); number++ {
		if err := s.add(lines.Bytes(), number, start); err != nil {
			return err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return errNotResultFile
	}
	if lines.Err() == nil && s.part == nil {
		s.set.unstarted = append(s.set.unstarted, s.file)
	}
	return lines.Err()
}

// add reads one line. A damaged line is skipped, and shows up later as a missing
// result.
func (s *scanner) add(line []byte, number int, offset int64) error {
	// A Run starts in mid-line after a byte-order mark, or if its file was appended to
	// a truncated file.
	if i := bytes.LastIndex(line, []byte(runStart)); i > 0 {
		line, offset = line[i:], offset+int64(i)
	}
	var record struct {
		Type string `json:"type"`
		Result
	}
	switch err := json.Unmarshal(line, &record); {
	case len(bytes.TrimSpace(line)) == 0:
	case record.Type == runType:
		return s.addRun(line, number)
	case s.part == nil && !isCutRun(line):
		return errNotResultFile
	case s.part == nil:
	case err == nil && record.Type == testType && record.valid():
		record.Name = plain.Line(record.Name)
		s.set.Entries = append(s.set.Entries, Entry{record.Brief, s.part, offset, int32(len(line)), record.Coverage != nil})
		s.part.results++
	case (err != nil || record.Type == testType) && s.part.damaged == 0:
		s.part.damaged = number
	}
	return nil
}

// IsFile reports whether path is a file that starts as a result file does.
func IsFile(path string) bool { return suite.StartsWith(path, runStart) }

// isCutRun reports whether line could be a truncated Run.
func isCutRun(line []byte) bool {
	n := min(len(line), len(runStart))
	return string(line[:n]) == runStart[:n]
}

func (b Brief) valid() bool {
	return b.Name != "" && (b.Status == Pass || b.Status == Fail || b.Status == Error) && b.Seconds >= 0
}

func (s *scanner) addRun(line []byte, number int) error {
	s.part = &part{file: s.file, content: s.content}
	err := json.Unmarshal(line, &s.part.Run)
	if s.part.Schema > Schema {
		return fmt.Errorf("it has schema %d, and this rvsim reads up to %d; use a newer rvsim", s.part.Schema, Schema)
	}
	if err != nil || s.part.Schema < 1 || !s.part.Shard().Valid() {
		return fmt.Errorf("line %d is damaged; run that shard again", number)
	}
	s.set.parts = append(s.set.parts, s.part)
	return nil
}
