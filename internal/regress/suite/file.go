package suite

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// OpenRegular opens a regular file. It refuses a pipe or a device, which could block
// or never end. The error does not repeat the path.
func OpenRegular(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("not a regular file")
	}
	f, err := os.Open(path)
	return f, plain.Cause(err)
}

// MaxFileSize limits a manifest, an expected output and a reference signature.
const MaxFileSize = 256 << 20

// ReadFile reads a regular file of at most MaxFileSize bytes.
func ReadFile(path string) ([]byte, error) {
	f, err := OpenRegular(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, MaxFileSize+1))
	if len(data) > MaxFileSize {
		return nil, fmt.Errorf("larger than the limit of %d MiB", MaxFileSize>>20)
	}
	return data, err
}

// StartsWith reports whether path is a regular file that starts with prefix.
func StartsWith(path, prefix string) bool { return ReadStart(path, len(prefix)) == prefix }

// ReadStart returns at most n bytes from the start of a regular file.
func ReadStart(path string, n int) string {
	f, err := OpenRegular(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	start := make([]byte, n)
	n, _ = io.ReadFull(f, start) // What cannot be read is left out.
	return string(start[:n])
}
