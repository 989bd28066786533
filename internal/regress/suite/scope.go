package suite

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// Scope is the place of a command's paths in the file system. It relates the
// names of its tests to those of a run that was given other paths.
type Scope struct {
	working string
	root    string // the deepest directory that holds every path
	paths   []string
	named   map[string]bool // each path, as place spells it
}

// NewScope takes the paths of ELF files, directories and manifests.
func NewScope(paths []string) (Scope, error) {
	working, err := os.Getwd()
	if err != nil {
		return Scope{}, fmt.Errorf("cannot find the working directory: %w", err)
	}
	s := Scope{working: working, named: map[string]bool{}}
	for i, path := range paths {
		absolute := filepath.Clean(Resolve(working, path))
		s.paths, s.named[s.place(path)] = append(s.paths, absolute), true
		dir := absolute
		if !isDir(path) {
			dir = filepath.Dir(dir)
		}
		if i == 0 {
			s.root = dir
		}
		for !holds(s.root, dir) && s.root != filepath.Dir(s.root) {
			s.root = filepath.Dir(s.root)
		}
	}
	return s, nil
}

func holds(dir, path string) bool {
	relative, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(relative)
}

// name returns the name of the i-th path.
func (s Scope) name(i int) string { return relativeTo(s.root, s.paths[i]) }

func relativeTo(dir, path string) string {
	if relative, err := filepath.Rel(dir, path); err == nil { // or else on another drive
		path = relative
	}
	return filepath.ToSlash(path)
}

// place spells a path as an absolute one, in the way that names are spelt.
func (s Scope) place(path string) string {
	return plain.Line(filepath.ToSlash(filepath.Clean(Resolve(s.working, path))))
}

// Root returns where the tests' names start, as a path from the working
// directory. A manifest counts as a directory of its tests.
func (s Scope) Root() string {
	root := s.root
	if len(s.paths) == 1 && IsManifest(s.paths[0]) {
		root = s.paths[0]
	}
	return plain.Line(relativeTo(s.working, root))
}

// PrefixFrom returns what a run whose Root lies above this one's has before each
// of these tests' names. It is empty for any other run, and if root is unknown.
func (s Scope) PrefixFrom(root string) string {
	prefix, below := strings.CutPrefix(s.place(s.Root())+"/", strings.TrimSuffix(s.place(root), "/")+"/")
	if root == "" || !below {
		return ""
	}
	return prefix
}

// Prefixes returns what PrefixFrom would for each directory above Root, longest first.
func (s Scope) Prefixes() (prefixes []string) {
	place := s.place(s.Root())
	for i, c := range place {
		if c == '/' {
			prefixes = append(prefixes, place[i+1:]+"/")
		}
	}
	return prefixes
}

// Covers reports whether the paths would stand for a test of a run with the
// given Root, if that test were still there.
func (s Scope) Covers(root, name string) bool {
	if root == "" {
		return false
	}
	// The name is not cleaned, as one from a manifest may start with "..".
	for place := s.place(root) + "/" + name; !s.named[place]; {
		slash := strings.LastIndexByte(place, '/')
		if slash < 0 || IsManifest(place) { // a directory does not stand for its manifests
			return false
		}
		place = place[:slash]
	}
	return true
}
