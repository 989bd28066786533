package coverage

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

const (
	// maxFileSize is about thirty times the size of a file for RV64GC with every point hit.
	maxFileSize = 16 << 20
	// sniffSize is enough bytes to hold the format's name, in any text encoding.
	sniffSize = 256
)

// Inputs names coverage files to merge.
type Inputs struct {
	// Lists are files, directories and patterns, or several joined by commas.
	Lists []string
	// Level is the level to prefer in a directory that holds files of both levels.
	Level Level
	// Output is where the result will go. It is an input only if a list names it,
	// and then it need not exist yet.
	Output string
}

// Read merges the files. A file that is named twice counts once.
func (in Inputs) Read() (*Data, error) {
	r := reader{Inputs: in, seen: map[string]bool{}}
	var total Data
	for _, list := range in.Lists {
		for _, path := range expand(list) {
			d, err := r.read(path)
			if err != nil {
				return nil, err
			}
			total.Merge(d)
		}
	}
	if total.runs == 0 {
		return nil, fmt.Errorf("there is no coverage in %q; make some with --cover and --outputfile", strings.Join(in.Lists, ","))
	}
	return &total, nil
}

// Names reports whether a list names the file at path, or has a pattern for it.
func (in Inputs) Names(path string) bool { return in.finds(path, false) }

// Includes is like Names, but is also true for a coverage file in a listed directory.
func (in Inputs) Includes(path string) bool {
	if len(in.Lists) == 0 {
		return false
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	_, err := readFile(path)
	return in.finds(path, !errors.Is(err, errNotCoverage))
}

// finds reports whether the lists lead to the file at path. It searches the listed
// directories only if inDirectories is true.
func (in Inputs) finds(path string, inDirectories bool) (found bool) {
	wanted, err := os.Stat(path)
	if err != nil {
		return false
	}
	// Errors are ignored here, because Read reports them.
	visit := func(name string, _ fs.DirEntry, _ error) error {
		info, err := os.Stat(name)
		found = found || err == nil && os.SameFile(info, wanted)
		return nil
	}
	for _, list := range in.Lists {
		for _, name := range expand(list) {
			_ = visit(name, nil, nil)
			if inDirectories {
				_ = filepath.WalkDir(name+string(filepath.Separator), visit)
			}
		}
	}
	return found
}

// expand returns the paths in a list. If a file has the whole list as its name,
// commas and wildcards have no special meaning.
func expand(list string) []string {
	if _, err := os.Lstat(list); err == nil {
		return []string{list}
	}
	if !strings.Contains(list, ",") {
		if matches, _ := filepath.Glob(list); len(matches) > 0 {
			return matches
		}
		return []string{list}
	}
	var paths []string
	for name := range strings.SplitSeq(list, ",") {
		name = strings.TrimSpace(name)
		if name != "" {
			paths = append(paths, expand(name)...)
		}
	}
	return paths
}

type reader struct {
	Inputs
	// seen holds the canonical paths of the files that have been read.
	seen map[string]bool
}

func (r reader) read(path string) (*Data, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && r.Output != "" && canonical(path) == canonical(r.Output):
		return nil, nil
	case err != nil:
		return nil, cannotRead(path, err)
	case info.IsDir():
		return r.readDirectory(path)
	case !info.Mode().IsRegular():
		return nil, cannotRead(path, errors.New("it is a pipe or a device; name a file"))
	}
	return r.readOnce(path)
}

// readDirectory finds coverage files by their content, at any depth. A test suite
// may keep files of both levels and earlier merges side by side. So that no run
// counts twice, it takes only one kind of file. It prefers single runs to merges,
// and then the wanted level to the other.
func (r reader) readDirectory(dir string) (*Data, error) {
	// These add up to an index of kinds, in which a lower index is preferred.
	const otherLevel, merged = 1, 2
	var kinds [merged + otherLevel + 1]Data
	output, seenBefore := canonical(r.Output), false
	err := filepath.WalkDir(dir+string(filepath.Separator), func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return cannotRead(path, err)
		}
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || isHidden(path) || canonical(path) == output {
			return nil //nolint:nilerr // A dangling link is not a coverage file.
		}
		d, err := r.readOnce(path)
		switch {
		case errors.Is(err, errNotCoverage):
		case err != nil:
			return err
		case d == nil:
			seenBefore = true
		default:
			kind := 0
			if d.Level != r.Level {
				kind += otherLevel
			}
			if d.merged {
				kind += merged
			}
			kinds[kind].Merge(d)
		}
		return nil
	})
	best := slices.IndexFunc(kinds[:], func(d Data) bool { return d.runs != 0 })
	switch {
	case err != nil:
		return nil, err
	case best >= 0:
		return &kinds[best], nil
	case seenBefore:
		return nil, nil
	}
	return nil, fmt.Errorf("the directory '%s' holds no coverage file; run the tests with --cover and --outputfile first", dir)
}

// isHidden recognises a hidden file. An output is hidden while it is being written.
func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

// readOnce returns nil for a file that has been read already.
func (r reader) readOnce(path string) (*Data, error) {
	name := canonical(path)
	if r.seen[name] {
		return nil, nil
	}
	d, err := readFile(path)
	if err != nil {
		return nil, cannotRead(path, err)
	}
	r.seen[name] = true
	return d, nil
}

func readFile(path string) (*Data, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	start, err := io.ReadAll(io.LimitReader(f, sniffSize))
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(visibleStart(start), []byte(`{"`)) {
		return nil, errNotCoverage
	}
	content, err := io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(start), f), maxFileSize))
	if err != nil {
		return nil, err
	}
	// Text that cannot be decoded is left as it is, and then fails as JSON.
	if text, err := usertext.Decode(content); err == nil {
		content = []byte(text)
	}
	d := &Data{}
	return d, d.UnmarshalJSON(content)
}

func canonical(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

func cannotRead(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("%w; check the path", pathErr.Err)
	}
	return fmt.Errorf("cannot read coverage from %q: %w", path, err)
}
