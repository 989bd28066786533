package outfile

import (
	"io/fs"
	"os"
	"path/filepath"
)

// A Set holds a value for each of a number of output files. It recognises a file under any
// of its names, links included, even before the file exists. The zero value is empty.
type Set[T any] struct {
	present map[stamp][]member[T]
	// absent holds the files that do not exist yet, by their futurePath.
	absent map[string]T
}

// A stamp is a file's size and time. It narrows a search, since os.SameFile can only
// compare two files.
type stamp struct{ size, modified int64 }

func stampOf(info fs.FileInfo) stamp { return stamp{info.Size(), info.ModTime().UnixNano()} }

type member[T any] struct {
	info  fs.FileInfo
	value T
}

// Add puts path in the set. If writing it would destroy a file that is there
// already, it returns that file's value instead. A stream takes several outputs
// in turn, so it never collides.
func (s *Set[T]) Add(path string, value T) (other T, collides bool) {
	if s.present == nil {
		s.present, s.absent = map[stamp][]member[T]{}, map[string]T{}
	}
	if other, found := s.Find(path); found && !isDescriptor(path) {
		return other, true
	}
	info, err := os.Stat(path)
	if err != nil {
		s.absent[futurePath(path)] = value
	} else if info.Mode().IsRegular() {
		s.present[stampOf(info)] = append(s.present[stampOf(info)], member[T]{info, value})
	}
	return other, false
}

// Find returns the value of the file that path leads to.
func (s *Set[T]) Find(path string) (value T, found bool) {
	if len(s.present) == 0 && len(s.absent) == 0 {
		return value, false
	}
	if info, err := os.Stat(path); err == nil {
		return s.FindFile(info)
	}
	value, found = s.absent[futurePath(path)]
	return value, found
}

// FindFile is Find for a file that has no path, such as standard input.
func (s *Set[T]) FindFile(info fs.FileInfo) (value T, found bool) {
	for _, m := range s.present[stampOf(info)] {
		if os.SameFile(m.info, info) {
			return m.value, true
		}
	}
	return value, false
}

// futurePath returns one spelling for all the names of a file that does not exist.
func futurePath(path string) string {
	dir, name := filepath.Split(followLinks(path))
	if !filepath.IsAbs(dir) {
		working, _ := os.Getwd()
		// Join would cancel "link/.." without looking at the link.
		dir = working + string(filepath.Separator) + dir
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	return filepath.Join(dir, name)
}
