package testenv

// This file has the directories in which tests try to leave the file sandbox.

import (
	"os"
	"path/filepath"
	"testing"
)

// EnterSiblings makes the sibling directories project, data and project-secret, and
// project/sub. Each has a file "f" that holds the directory's name. It enters
// project, and returns the directory above it.
func EnterSiblings(t testing.TB) (top string) {
	t.Helper()
	top = t.TempDir()
	for _, dir := range []string{"project", "project/sub", "data", "project-secret"} {
		if err := os.Mkdir(filepath.Join(top, dir), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(top, dir, "f"), []byte(dir), 0o640); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(filepath.Join(top, "project"))
	return top
}

// RequireSiblingsIntact ends the test if the directories beside project are not as
// EnterSiblings made them.
func RequireSiblingsIntact(t testing.TB, top string) {
	t.Helper()
	for _, dir := range []string{"data", "project-secret"} {
		entries, err := os.ReadDir(filepath.Join(top, dir))
		if err != nil {
			t.Fatal(err)
		}
		if len(entries) != 1 {
			t.Fatalf("%s holds %v, but should hold only f", dir, entries)
		}
		if text := ReadFile(t, filepath.Join(top, dir, "f")); text != dir {
			t.Fatalf("%s/f holds %q, but should hold %q", dir, text, dir)
		}
	}
}
