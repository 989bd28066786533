package results

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

// maxUnseekable limits a file that has to be held in memory.
const maxUnseekable = 256 << 20

// Set is the results of one or more files.
type Set struct {
	// Entries is sorted by name.
	Entries []Entry

	parts []*part
	// unstarted names the files that have no complete first line.
	unstarted []string
	files     []*os.File
}

// Open merges result files. A directory stands for the .jsonl files below it.
// The caller must Close the set.
func Open(paths ...string) (*Set, error) {
	s := new(Set)
	for _, path := range paths {
		if err := s.addPath(path); err != nil {
			s.Close()
			return nil, err
		}
	}
	s.sort()
	return s, nil
}

// Load is like Open for one file that is open already. Closing the set leaves that
// file open.
func Load(name string, content io.ReaderAt) (*Set, error) {
	s := new(Set)
	err := s.addContent(name, content)
	s.sort()
	return s, err
}

func (s *Set) sort() {
	slices.SortStableFunc(s.Entries, func(a, b Entry) int { return strings.Compare(a.Name, b.Name) })
}

func (s *Set) addPath(path string) error {
	files, err := Files(path)
	for _, file := range files {
		if err := s.addFile(file); err != nil {
			return err
		}
	}
	return err
}

// Files returns the result files that a path stands for.
func Files(path string) (files []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil //nolint:nilerr // Opening the file gives a better error.
	}
	err = fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && strings.HasSuffix(name, ".jsonl") {
			files = append(files, strings.TrimSuffix(path, "/")+"/"+name)
		}
		return err
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("the directory '%s' holds no .jsonl file; write one with `rvsim test --results`", path)
	}
	return files, err
}

func (s *Set) addFile(path string) error {
	content, err := s.open(path)
	if err == nil {
		err = s.addContent(path, content)
	}
	if err != nil {
		return fmt.Errorf("cannot read results from '%s': %w", path, plain.Cause(err))
	}
	return nil
}

func (s *Set) addContent(name string, content io.ReaderAt) error {
	return (&scanner{set: s, file: plain.Line(name), content: content}).scan()
}

// open returns the content of a file. A pipe is read into memory, and so is the
// UTF-16 that PowerShell's redirection writes. A UTF-8 file is read in place.
func (s *Set) open(path string) (io.ReaderAt, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s.files = append(s.files, f)
	var start [2]byte
	if _, err := f.ReadAt(start[:], 0); errors.Is(err, io.EOF) || err == nil && start[0] == '{' && start[1] != 0 {
		return f, nil
	}
	data, err := io.ReadAll(io.LimitReader(f, maxUnseekable+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxUnseekable {
		return nil, fmt.Errorf("it is over the limit of %d MiB for anything but a UTF-8 result file on disk", maxUnseekable>>20)
	}
	text, err := usertext.Decode(data)
	if err != nil {
		return nil, errNotResultFile
	}
	return strings.NewReader(text), nil
}

// Close releases the files.
func (s *Set) Close() {
	for _, f := range s.files {
		_ = f.Close() // The files were only read.
	}
}

// Runs returns the Run at the start of each file.
func (s *Set) Runs() []Run {
	runs := make([]Run, len(s.parts))
	for i, p := range s.parts {
		runs[i] = p.Run
	}
	return runs
}

// Summary adds up the results.
func (s *Set) Summary() Summary {
	var sum Summary
	for _, e := range s.Entries {
		sum.Add(e.Brief)
	}
	return sum
}

// Find looks up a test by name.
func (s *Set) Find(name string) (Entry, bool) {
	i, ok := slices.BinarySearchFunc(s.Entries, name, func(e Entry, name string) int { return strings.Compare(e.Name, name) })
	if !ok {
		return Entry{}, false
	}
	return s.Entries[i], true
}

// Each reads the wanted results one at a time, until use fails.
func (s *Set) Each(wanted func(Entry) bool, use func(*Result) error) error {
	for _, e := range s.Entries {
		if !wanted(e) {
			continue
		}
		r, err := e.Read()
		if err == nil {
			err = use(r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
