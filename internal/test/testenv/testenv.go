// Package testenv gives tests what lies outside their own package: tools on
// the PATH, the repository's testdata and the rvsim binary.
package testenv

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// Tool returns the path of the first of names that is on the PATH. If none is,
// it skips the test, or fails it under CI=true, where a skip would go unseen.
func Tool(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, strings.Join(names, " or "))
	return ""
}

// Missing skips a test that lacks an outside tool or file, or fails it under CI=true.
func Missing(t testing.TB, what string) {
	t.Helper()
	stop := t.Skipf
	if os.Getenv("CI") == "true" {
		stop = t.Fatalf
	}
	stop("%s is not installed; run `make tools`", what)
}

// Root returns the directory that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	if rootErr != nil {
		t.Fatal(rootErr)
	}
	return root
}

// Testdata returns the path of a file or directory under the repository's
// testdata, and fails the test if there is none.
func Testdata(t testing.TB, elem ...string) string {
	t.Helper()
	path := filepath.Join(Root(t), "testdata", filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		t.Fatal(err)
	}
	return path
}

// ReadFile returns a file's text, and fails the test if it cannot.
func ReadFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Binary returns the path of the rvsim command, built once per test process.
// On a host that has no Go, set RVSIM_BINARY to the path of a built command.
func Binary(t testing.TB) string {
	t.Helper()
	if path := os.Getenv("RVSIM_BINARY"); path != "" {
		return filepath.Clean(path)
	}
	path, err := buildOnce()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// The root is found before any test can change the working directory.
var root, rootErr = findRoot()

func findRoot() (string, error) {
	dir, err := os.Getwd()
	for err == nil {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir, nil
		}
		if dir == filepath.Dir(dir) {
			err = errors.New("no go.mod above the working directory; run tests inside the repository")
		}
		dir = filepath.Dir(dir)
	}
	return "", err
}

// buildOnce puts the command beside the test binary, in the directory that
// `go test` removes, so that no package needs a TestMain to clean up.
var buildOnce = sync.OnceValues(func() (string, error) {
	self, err := os.Executable()
	err = errors.Join(err, rootErr)
	if err != nil {
		return "", err
	}
	if err := statSources(); err != nil {
		return "", err
	}
	path := filepath.Join(self+".bin", "rvsim")
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	build := exec.Command("go", "build", "-buildvcs=false", "-o", path, "./cmd/rvsim")
	build.Dir, build.Env = root, append(os.Environ(), "CGO_ENABLED=0") // A release has no cgo either.
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building rvsim: %w\n%s", err, out)
	}
	return path, nil
})

// statSources looks at every source file. `go test` caches a result until a file that
// the test has looked at changes, and it cannot see what `go build` has read.
func statSources() error {
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch ext := filepath.Ext(path); {
		case err != nil:
		case entry.Name() == ".git":
			return filepath.SkipDir
		case ext == ".go" || ext == ".s":
			_, err = os.Stat(path)
		}
		return err
	})
}
