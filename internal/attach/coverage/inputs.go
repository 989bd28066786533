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
	maxFileSize = 16 << 20 // some thirty times the size with every point hit
	sniffSize   = 256      // holds the format's name, in any encoding
)

// Inputs names coverage files to merge.
type Inputs struct {
	// Lists are files, directories and patterns, or several joined by commas.
	Lists []string
	// Level chooses within a directory that holds files of both.
	Level Level
	// Output is where the result will go. It is an input only if a list names it,
	// and then it need not exist yet.
	Output string
}

// Read merges the files. One that is named twice counts once.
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

// Includes is Names, but also true of a coverage file in a listed directory.
func (in Inputs) Includes(path string) bool {
	if len(in.Lists) == 0 {
		return false
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	_, err := readFile(path)
	return in.finds(path, !errors.Is(err, errForeign))
}

func (in Inputs) finds(path string, inDirectories bool) (found bool) {
	wanted, err := os.Stat(path)
	if err != nil {
		return false
	}
	// Read reports whatever cannot be examined.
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

// expand takes a name as it stands if there is such a file.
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
		if name = strings.TrimSpace(name); name != "" {
			paths = append(paths, expand(name)...)
		}
	}
	return paths
}

type reader struct {
	Inputs
	seen map[string]bool // by canonical path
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

// readDirectory finds coverage files by their content, at any depth. Flows keep
// those of both levels, and earlier merges, beside each other. To count no run
// twice, it takes only the best kind that is there.
func (r reader) readDirectory(dir string) (*Data, error) {
	const otherLevel, merged = 1, 2
	var kinds [merged + otherLevel + 1]Data
	output, seenBefore := canonical(r.Output), false
	err := filepath.WalkDir(dir+string(filepath.Separator), func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return cannotRead(path, err)
		}
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || isUnfinished(path) || canonical(path) == output {
			return nil //nolint:nilerr // a dangling link is no coverage file
		}
		d, err := r.readOnce(path)
		switch {
		case errors.Is(err, errForeign):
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

// isUnfinished recognises a hidden file, such as one that is still being written.
func isUnfinished(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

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
	if !bytes.HasPrefix(letters(start), []byte(`{"`)) {
		return nil, errForeign
	}
	content, err := io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(start), f), maxFileSize))
	if err != nil {
		return nil, err
	}
	if text, err := usertext.Decode(content); err == nil { // or else it fails as JSON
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
