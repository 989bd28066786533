package testenv

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// EachRelease runs a subtest for each release, with its directory under
// testdata/releases.
func EachRelease(t *testing.T, test func(t *testing.T, dir string)) {
	t.Helper()
	releases := Testdata(t, "releases")
	entries, err := os.ReadDir(releases)
	if err != nil {
		t.Fatal(err)
	}
	entries = slices.DeleteFunc(entries, func(entry os.DirEntry) bool { return !entry.IsDir() })
	if len(entries) == 0 {
		t.Fatalf("%s holds no release", releases)
	}
	for _, entry := range entries {
		t.Run(entry.Name(), func(t *testing.T) { test(t, filepath.Join(releases, entry.Name())) })
	}
}

// KeepsReleased checks that today's code still has all that a release's list promises.
// The function describe returns the lines for today's code, and may return more than
// were released. It is given the released lines, in case it needs their old names.
//
// With NEW_RELEASE=NAME in the environment, it first writes that release's list.
func KeepsReleased(t *testing.T, list string, describe func(released []string) []string) {
	t.Helper()
	if name := os.Getenv("NEW_RELEASE"); name != "" {
		writeList(t, filepath.Join(Root(t), "testdata", "releases", name, list), describe(nil))
	}
	EachRelease(t, func(t *testing.T, dir string) {
		released := ReadLines(t, filepath.Join(dir, list))
		current := describe(released)
		for _, line := range released {
			if !slices.Contains(current, line) {
				t.Errorf("released, but gone or changed: %s", line)
			}
		}
	})
}

// writeList creates a list. It refuses to replace one, as a release never changes.
func writeList(t *testing.T, path string, lines []string) {
	if _, err := os.Stat(path); err == nil {
		t.Fatalf("%s exists; NEW_RELEASE must name a new release", path)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o644); err != nil {
		t.Fatal(err)
	}
}

// ReadLines returns a file's lines, apart from empty ones and those that start
// with #. It fails the test if there are none.
func ReadLines(t testing.TB, path string) (lines []string) {
	t.Helper()
	for line := range strings.Lines(ReadFile(t, path)) {
		line = strings.TrimSpace(line)
		if line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 {
		t.Fatalf("%s is empty", path)
	}
	return lines
}
