package runner

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"path/filepath"

	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// fingerprint returns a hash of a test's settings, and of the content of every file
// that they name.
func fingerprint(t suite.Test) string {
	s, digest := t.Settings, sha256.New()
	program := filepath.FromSlash(t.Program) // Windows takes either separator.
	fmt.Fprintf(digest, "%q %q %q %t %q %q %q %d %d %d\n", program, s.Flags.Words, s.Flags.Args,
		s.Stdout.Given, []string{s.Stdin.Text, s.Stdout.Text}, s.Contains, s.Expect, s.ExitCode, s.Timeout, s.MaxOutput)
	for _, path := range append([]string{t.Program, s.Stdin.File, s.Stdout.File, s.Signature}, s.Flags.Inputs...) {
		if path != "" {
			describeFile(digest, suite.Resolve(s.Dir, path))
		}
		fmt.Fprintln(digest)
	}
	return hex.EncodeToString(digest.Sum(nil)[:12])
}

// describeFile writes a file's content, or the error in reading it.
func describeFile(w io.Writer, path string) {
	f, err := suite.OpenRegular(path)
	if err != nil {
		fmt.Fprint(w, err)
		return
	}
	defer f.Close()
	info, err := f.Stat()
	switch {
	case err != nil:
	case info.Size() > suite.MaxFileSize: // Reading so large a file could hold up the suite.
		fmt.Fprint(w, info.Size(), info.ModTime().UnixNano())
	default:
		fmt.Fprintln(w, info.Size())
		_, err = io.CopyN(w, f, info.Size())
	}
	fmt.Fprint(w, err)
}
