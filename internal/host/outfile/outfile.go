// Package outfile writes result files whole or not at all.
package outfile

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// maxLinks is how many symbolic links may lead to a file, as on Linux.
const maxLinks = 40

// Check reports early the mistakes in path that would make Write fail.
func Check(path string) error {
	if info, err := os.Stat(path); err == nil {
		switch {
		case info.IsDir():
			return errors.New("it is a directory")
		case !info.Mode().IsRegular() || isDescriptor(path):
			return nil
		}
		return checkWritable(path)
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

func checkWritable(path string) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		// Another run has just discarded the file.
		return nil
	}
	if err != nil {
		return plain.Cause(err)
	}
	return f.Close()
}

// Discard removes what an earlier run wrote to path, so that it cannot pass for this run's
// result. If path is a link, its target is removed and the link stays. Streams are left
// alone. A file that cannot be removed is emptied, and a read-only file is an error.
func Discard(path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || isDescriptor(path) || Is(path, os.Stdout) || Is(path, os.Stderr) {
		return nil //nolint:nilerr // there is nothing to remove
	}
	if err := checkWritable(path); err != nil {
		return err
	}
	err = os.Remove(followLinks(path))
	if err == nil || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return plain.Cause(os.Truncate(path, 0))
}

func createBeside(path string) (*os.File, error) {
	dir, _ := filepath.Split(path)
	return os.OpenFile(dir+".rvsim-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Create opens a log, which unlike a result is written during the run. A device is not
// truncated, as not every host allows that.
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

// Same reports whether two paths lead to one file that exists.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// Write gives path the content that fill writes. A regular file is replaced in one step,
// so a failure leaves it unchanged. A pipe, a device, an inherited descriptor or a file
// that cannot be replaced is written in place. The error does not repeat the path.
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

// isDescriptor reports whether path, or any name that its links lead to, stands for an
// open file of a process. Containers often link a log's name to /dev/stdout.
func isDescriptor(path string) bool {
	return slices.ContainsFunc(linkChain(path), func(name string) bool {
		name = filepath.ToSlash(filepath.Clean(name))
		return strings.HasPrefix(name, "/dev/fd/") || strings.HasPrefix(name, "/dev/std") || strings.HasPrefix(name, "/proc/")
	})
}

// replace writes a temporary file and renames it over path. old describes the file that is
// there, and is nil if there is none.
func replace(path string, old fs.FileInfo, fill func(io.Writer) error) error {
	path = followLinks(path)
	f, err := createBeside(path)
	if old != nil && (errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)) {
		return overwrite(path, fill)
	}
	if err != nil {
		return err
	}
	temporary := f.Name()
	if old != nil {
		// A failure is ignored, because some file systems have no modes.
		_ = f.Chmod(old.Mode().Perm())
	}
	if err := fillAndClose(f, fill); err != nil {
		_ = os.Remove(temporary)
		return err
	}
	if err := os.Rename(temporary, path); err == nil {
		return nil
	}
	// The rename fails if the file is mounted into a container, or is another user's in
	// /tmp. The file may still be writable in place.
	content, err := os.ReadFile(temporary)
	_ = os.Remove(temporary)
	if err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o666)
}

// overwrite writes a file in place. It gathers the content first, since fill may read the old file.
func overwrite(path string, fill func(io.Writer) error) error {
	var content bytes.Buffer
	if err := fill(&content); err != nil {
		return err
	}
	return os.WriteFile(path, content.Bytes(), 0o666)
}

// followLinks returns the name at the end of a chain of symbolic links. Unlike
// filepath.EvalSymlinks it does not need a file to be there.
func followLinks(path string) string {
	chain := linkChain(path)
	return chain[len(chain)-1]
}

// linkChain returns path, and then each name that its symbolic links lead to.
func linkChain(path string) []string {
	chain := []string{path}
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.Split(path)
			// Join would cancel "link/.." without looking at the link.
			target = dir + target
		}
		path, chain = target, append(chain, target)
	}
	return chain
}

func fillAndClose(f *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(f, 64<<10)
	return cmp.Or(fill(w), w.Flush(), f.Close())
}
