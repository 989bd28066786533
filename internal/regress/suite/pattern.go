package suite

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// wildcards are the characters that make a manifest's path a pattern.
const wildcards = "*?["

// glob returns the paths below dir that match a pattern. As in a shell, a hidden
// name matches only if the pattern spells out its dot.
func glob(dir, pattern string) ([]string, error) {
	tree := linkedTree{hostDir(dir), strings.Contains(pattern, "**")}
	matches, err := doublestar.Glob(tree, librarySyntax(pattern), doublestar.WithNoHidden(), doublestar.WithFailOnIOErrors())
	if errors.Is(err, doublestar.ErrBadPattern) {
		return nil, errors.New("it is not a valid pattern")
	}
	return matches, err
}

// librarySyntax rewrites a pattern for the doublestar library. It keeps braces
// literal. It also makes a ** that shares its path element, as in **.elf, reach any
// depth; the library would take it for *.
func librarySyntax(pattern string) string {
	for strings.Contains(pattern, "***") {
		pattern = strings.ReplaceAll(pattern, "***", "**")
	}
	elements := strings.Split(strings.NewReplacer("{", `\{`, "}", `\}`).Replace(pattern), "/")
	for i, element := range elements {
		switch before, after, found := strings.Cut(element, "**"); {
		case !found || element == "**":
		case before == "":
			elements[i] = "**/*" + after
		default:
			elements[i] = fmt.Sprintf("{%s*%s,%[1]s*/**/*%[2]s}", before, after)
		}
	}
	return strings.Join(elements, "/")
}

// linkedTree is a directory as a pattern sees it, with its symbolic links followed.
type linkedTree struct {
	hostDir
	// anyDepth is set if the pattern has **, which must not follow a cycle of links.
	anyDepth bool
}

// Stat treats a broken link, or a path through a file, as an absent file. Only a
// lack of permission could hide tests, so only that is an error.
func (t linkedTree) Stat(name string) (fs.FileInfo, error) {
	file := Resolve(string(t.hostDir), name)
	info, err := os.Stat(file)
	if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("cannot read '%s': %w", file, plain.Cause(err))
	}
	if err != nil {
		return nil, fs.ErrNotExist
	}
	return info, nil
}

func (t linkedTree) ReadDir(name string) ([]fs.DirEntry, error) {
	info, err := t.Stat(name)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() || t.anyDepth && t.isAbove(info, name) {
		return nil, fs.ErrNotExist
	}
	dir := Resolve(string(t.hostDir), name)
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot read '%s': %w", dir, plain.Cause(err))
	}
	return entries, nil
}

// isAbove reports whether dir is one of the directories on the path to name.
func (t linkedTree) isAbove(dir fs.FileInfo, name string) bool {
	for name != "." {
		name = path.Dir(name)
		if parent, err := t.Stat(name); err == nil && os.SameFile(parent, dir) {
			return true
		}
	}
	return false
}
