// Package outfile writes result files whole or not at all.
package outfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/rvsim-project/rvsim/internal/plain"
)

// maxLinks is how many symbolic links may lead to a file, as on Linux.
const maxLinks = 40

// Check reports early the mistakes in path that would make Write fail.
func Check(path string) error {
	if info, err := os.Stat(path); err == nil {
		if info.IsDir() {
			return errors.New("it is a directory")
		}
		if !info.Mode().IsRegular() || isDescriptor(path) {
			return nil
		}
	}
	dir := filepath.Dir(path)
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return fmt.Errorf("there is no directory %q", dir)
	}
	f, err := createBeside(followLinks(path))
	if err != nil {
		return fmt.Errorf("its directory takes no new file: %w", plain.Cause(err))
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

func createBeside(path string) (*os.File, error) {
	dir, _ := filepath.Split(path)
	return os.OpenFile(dir+".rvsim-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Create opens a log, which unlike a result is written as the run goes. A device
// is not truncated, as not every host allows that.
func Create(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return os.OpenFile(path, os.O_WRONLY, 0)
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
}

// Is reports whether path leads to the open file f.
func Is(path string, f *os.File) bool {
	named, err := os.Stat(path)
	if err != nil {
		return false
	}
	open, err := f.Stat()
	return err == nil && os.SameFile(named, open)
}

// Collide reports whether writing one path would destroy what was written to the
// other. A stream takes both in turn.
func Collide(a, b string) bool {
	if isDescriptor(a) || isDescriptor(b) {
		return false
	}
	if info, err := os.Stat(a); err == nil {
		return info.Mode().IsRegular() && sameFile(a, b)
	}
	dirA, nameA := filepath.Split(followLinks(a))
	dirB, nameB := filepath.Split(followLinks(b))
	return nameA == nameB && sameFile(dirA+".", dirB+".")
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// Write gives path the content that fill writes. A regular file is replaced in
// one step, so after a failure it is as it was. A pipe, a device or an
// inherited descriptor cannot be, and is written in place. The error does not
// repeat the path.
func Write(path string, fill func(io.Writer) error) error {
	return plain.Cause(write(path, fill))
}

func write(path string, fill func(io.Writer) error) error {
	// Opening first respects a read-only file, which a rename would not.
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return replace(path, nil, fill)
	} else if err != nil {
		return err
	}
	old, err := f.Stat()
	if err == nil && (!old.Mode().IsRegular() || isDescriptor(path)) {
		return fillAndClose(f, fill)
	}
	if err := cmp.Or(err, f.Close()); err != nil {
		return err
	}
	return replace(path, old, fill)
}

func isDescriptor(path string) bool {
	return strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/proc/")
}

// replace renames a finished temporary file over path. old may be nil.
func replace(path string, old fs.FileInfo, fill func(io.Writer) error) (err error) {
	path = followLinks(path)
	f, err := createBeside(path)
	if err != nil {
		return err
	}
	temporary := f.Name()
	defer func() {
		if err != nil {
			_ = os.Remove(temporary)
		}
	}()
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	if err := fillAndClose(f, fill); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

// followLinks returns the name at the end of a chain of symbolic links. Unlike
// filepath.EvalSymlinks it does not need a file to be there.
func followLinks(path string) string {
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.Split(path)
			target = dir + target // Join would resolve ".." by spelling alone
		}
		path = target
	}
	return path
}

func fillAndClose(f *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(f, 64<<10)
	return cmp.Or(fill(w), w.Flush(), f.Close())
}
