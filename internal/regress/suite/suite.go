// Package suite finds the tests that ELF files, directories and manifests stand
// for, and divides them into shards.
package suite

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// Test is one run of one program. It is small, since a suite may have millions.
type Test struct {
	// Name is unique in the suite, printable, and the same on every host.
	Name string
	// Program is empty if flags load the code.
	Program string
	// Settings may be shared with other tests.
	Settings *Settings
}

// Suite is a list of tests, in the order in which they start.
type Suite []Test

// Loader reads suites.
type Loader struct {
	// Defaults are the settings that a manifest may add to or replace.
	Defaults Settings
	// ParseFlags checks flags of `rvsim run` whose paths start at dir.
	ParseFlags func(dir string, words []string) (Flags, error)
	// Warn, if it is not nil, is told of what may be a mistake, such as programs
	// that are passed over.
	Warn func(format string, args ...any)
}

func (l Loader) warn(format string, args ...any) {
	if l.Warn != nil {
		l.Warn(format, args...)
	}
}

// Load returns the tests that paths stand for. They are named from the deepest
// directory that holds all of paths, so a suite keeps its names when it moves.
func (l Loader) Load(paths []string) (Suite, error) {
	scope, err := NewScope(paths)
	if err != nil {
		return nil, err
	}
	var s Suite
	for i, path := range paths {
		if !IsManifest(path) {
			before := len(s)
			s = l.appendPrograms(s, "", path, scope.name(i), &l.Defaults)
			if len(s) == before {
				return nil, fmt.Errorf("found no tests in '%s'; a directory is searched for *.elf and other RISC-V executables, and a manifest has to be named itself", path)
			}
			continue
		}
		prefix := ""
		if len(paths) > 1 {
			prefix = scope.name(i) + "/"
		}
		s, err = l.appendManifest(s, path, prefix)
		if err != nil {
			return nil, err
		}
	}
	return s.withoutRepeats()
}

// IsManifest reports whether path is named *.yaml or *.yml, and is not a directory.
func IsManifest(path string) bool {
	ext := strings.ToLower(filepath.Ext(path))
	return (ext == ".yaml" || ext == ".yml") && !isDir(path)
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Resolve turns a path that is relative to dir into one that is relative to the
// working directory.
func Resolve(dir, path string) string {
	if dir == "" || dir == "." || filepath.IsAbs(path) {
		return path
	}
	// filepath.Join would remove ".." textually, which is wrong after a symbolic link.
	const separator = string(filepath.Separator)
	return strings.TrimSuffix(dir, separator) + separator + path
}

// byName returns the tests' positions, in the order of their names.
func (s Suite) byName() []int {
	order := make([]int, len(s))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return strings.Compare(s[a].Name, s[b].Name) })
	return order
}

// withoutRepeats drops a program that was named twice, and refuses different
// tests of one name.
func (s Suite) withoutRepeats() (Suite, error) {
	for i := range s {
		s[i].Name = plain.Line(s[i].Name)
	}
	var first *Test
	for _, i := range s.byName() {
		switch t := &s[i]; {
		case first == nil || t.Name != first.Name:
			first = t
		case t.Settings == first.Settings && t.hasProgramOf(*first):
			t.Settings = nil
		default:
			return nil, fmt.Errorf("%s: there is already a test named %q, from %s; give each a name of its own", t.origin(), t.Name, first.origin())
		}
	}
	return slices.DeleteFunc(s, func(t Test) bool { return t.Settings == nil }), nil
}

// hasProgramOf reports whether two tests run the same file. Their paths cannot decide
// that: different paths may lead to one file, and link/../a.elf may be a different file
// from a.elf although their tests have the same name.
func (t Test) hasProgramOf(other Test) bool {
	if t.Program == other.Program {
		return true
	}
	a, errA := os.Stat(Resolve(t.Settings.Dir, t.Program))
	b, errB := os.Stat(Resolve(t.Settings.Dir, other.Program))
	return errA != nil && errB != nil || os.SameFile(a, b)
}

func (t Test) origin() string {
	if t.Settings.Origin == "" {
		return t.Program
	}
	return t.Settings.Origin
}

// ID returns a hash of the tests' names, which does not depend on their order.
func (s Suite) ID() string {
	digest := sha256.New()
	for _, i := range s.byName() {
		fmt.Fprintln(digest, s[i].Name)
	}
	return hex.EncodeToString(digest.Sum(nil)[:8])
}
