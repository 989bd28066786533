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
	// root is the deepest directory that holds every path.
	root  string
	paths []string
	// named holds each path in its canonical form.
	named map[string]bool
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
		s.paths = append(s.paths, absolute)
		s.named[s.canonical(path)] = true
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
	// A path on another drive has no relative form, and stays as it is.
	if relative, err := filepath.Rel(dir, path); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}

// canonical returns a path as an absolute, printable one with forward slashes, so
// that a test's name can be appended to it.
func (s Scope) canonical(path string) string {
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

// PrefixFrom returns the prefix that these tests' names have in a run whose Root is
// root. It is empty if root is unknown, or does not lie above this scope's Root.
func (s Scope) PrefixFrom(root string) string {
	prefix, below := strings.CutPrefix(s.canonical(s.Root())+"/", strings.TrimSuffix(s.canonical(root), "/")+"/")
	if root == "" || !below {
		return ""
	}
	return prefix
}

// Prefixes returns the result of PrefixFrom for each directory above Root, longest
// first.
func (s Scope) Prefixes() (prefixes []string) {
	full := s.canonical(s.Root())
	for i, c := range full {
		if c == '/' {
			prefixes = append(prefixes, full[i+1:]+"/")
		}
	}
	return prefixes
}

// Covers reports whether the scope's paths would include the named test, if it still
// existed. The name comes from a run with the given Root.
func (s Scope) Covers(root, name string) bool {
	if root == "" {
		return false
	}
	// The name is not cleaned, as one from a manifest may start with "..".
	for full := s.canonical(root) + "/" + name; !s.named[full]; {
		slash := strings.LastIndexByte(full, '/')
		if slash < 0 || IsManifest(full) { // A directory does not include its manifests' tests.
			return false
		}
		full = full[:slash]
	}
	return true
}
