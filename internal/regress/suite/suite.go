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

	"github.com/rvsim-project/rvsim/internal/plain"
)

// Test is one run of one program. It is small, since a suite may have millions.
type Test struct {
	Name     string    // unique in the suite, printable, and the same on every host
	Program  string    // empty if flags load the code
	Settings *Settings // shared between tests
}

// Suite is a list of tests, in the order in which they start.
type Suite []Test

// Loader reads suites.
type Loader struct {
	// Defaults are the settings that a manifest may add to or replace.
	Defaults Settings
	// ParseFlags checks flags of `rvsim run` whose paths start at dir.
	ParseFlags func(dir string, words []string) (Flags, error)
}

// Load returns the tests that paths stand for. They are named from the deepest
// directory that holds all of paths, so a suite keeps its names when it moves.
func (l Loader) Load(paths []string) (Suite, error) {
	names, err := relativeNames(paths)
	if err != nil {
		return nil, err
	}
	var s Suite
	for i, path := range paths {
		if !IsManifest(path) {
			s = appendPrograms(s, "", path, names[i], &l.Defaults)
			continue
		}
		prefix := ""
		if len(paths) > 1 {
			prefix = names[i] + "/"
		}
		if s, err = l.appendManifest(s, path, prefix); err != nil {
			return nil, err
		}
	}
	return s.withoutRepeats()
}

// IsManifest goes by the name.
func IsManifest(path string) bool {
	ext := strings.ToLower(filepath.Ext(path))
	return (ext == ".yaml" || ext == ".yml") && !isDir(path)
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func relativeNames(paths []string) ([]string, error) {
	working, err := os.Getwd()
	if err != nil {
		return nil, fmt.Errorf("cannot find the working directory: %w", err)
	}
	names, root := make([]string, len(paths)), ""
	for i, path := range paths {
		names[i] = filepath.Clean(Resolve(working, path))
		dir := names[i]
		if !isDir(path) {
			dir = filepath.Dir(dir)
		}
		if i == 0 {
			root = dir
		}
		for !holds(root, dir) && root != filepath.Dir(root) {
			root = filepath.Dir(root)
		}
	}
	for i, name := range names {
		if relative, err := filepath.Rel(root, name); err == nil { // or else on another drive
			name = relative
		}
		names[i] = filepath.ToSlash(name)
	}
	return names, nil
}

func holds(dir, path string) bool {
	relative, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(relative)
}

// Resolve returns the name, from the working directory, of a path that starts at dir.
func Resolve(dir, path string) string {
	if dir == "" || dir == "." || filepath.IsAbs(path) {
		return path
	}
	// Join would take out ".." by its spelling, which is wrong after a symbolic link.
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
		case t.Settings == first.Settings:
			t.Settings = nil
		default:
			return nil, fmt.Errorf("%s: there is already a test named %q, from %s; give each a name of its own", t.origin(), t.Name, first.origin())
		}
	}
	return slices.DeleteFunc(s, func(t Test) bool { return t.Settings == nil }), nil
}

func (t Test) origin() string {
	if t.Settings.Origin == "" {
		return t.Program
	}
	return t.Settings.Origin
}

// ID is equal for suites whose tests have the same names.
func (s Suite) ID() string {
	digest := sha256.New()
	for _, i := range s.byName() {
		fmt.Fprintln(digest, s[i].Name)
	}
	return hex.EncodeToString(digest.Sum(nil)[:8])
}
