// Package sandbox confines an untrusted guest's file access to the working
// directory and a few other allowed directories.
//
// The guard is os.Root, through which every operation goes. But an os.Root takes
// only relative names and relative links, within one tree. So a name is first
// resolved on the host, to find the allowed directory that it really lies in.
//
// An operation fails with the host's own error, or with a syscall.Errno that the
// sandbox chooses. That is EACCES for a name outside the allowed directories.
package sandbox

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// A Sandbox performs file operations within its allowed directories. A relative
// name starts at the directory that was the working directory during New.
// A Sandbox is not safe for concurrent use.
type Sandbox struct {
	// dirs holds the allowed directories, with the working directory first.
	dirs      []*directory
	onRefusal func(name string)

	// isKernelFile is a field so that tests can replace it.
	isKernelFile func(*os.File) bool
}

// A directory is an allowed directory. Its zero value contains no path.
type directory struct {
	// Both paths are absolute. In real, the symbolic links have been followed.
	path, real string

	// root is opened on first use.
	root *os.Root
}

// New returns a Sandbox that allows the working directory and dirs. The Sandbox
// calls onRefusal whenever it refuses a name for lying outside them.
func New(dirs []string, onRefusal func(name string)) (*Sandbox, error) {
	// The error is ignored, because a run that opens no file must not depend on
	// the working directory.
	working, _ := newDirectory(".")
	s := &Sandbox{dirs: []*directory{working}, onRefusal: onRefusal, isKernelFile: isKernelFile}
	for _, path := range dirs {
		d, err := newDirectory(path)
		if err != nil {
			return nil, fmt.Errorf("cannot use --hostdir '%s': %w; name a directory that exists", path, err)
		}
		s.dirs = append(s.dirs, d)
	}
	return s, nil
}

// Close releases the allowed directories. It leaves the files from Open open.
func (s *Sandbox) Close() error {
	var err error
	for _, d := range s.dirs {
		if d.root != nil {
			err = errors.Join(err, d.root.Close())
			d.root = nil
		}
	}
	return err
}

// newDirectory returns a directory even if it fails. No operation succeeds in such a directory.
func newDirectory(path string) (*directory, error) {
	d := &directory{}
	info, err := os.Stat(path)
	if err != nil {
		return d, plain.Cause(err)
	}
	if !info.IsDir() {
		return d, errors.New("not a directory")
	}
	d.path, err = filepath.Abs(path)
	if err != nil {
		return d, err
	}
	d.real, err = filepath.EvalSymlinks(d.path)
	return d, err
}

// relative returns the name that an absolute path has inside d, if any.
func (d *directory) relative(path string) (string, bool) {
	for _, base := range [...]string{d.real, d.path} {
		if name, err := filepath.Rel(base, path); err == nil && filepath.IsLocal(name) {
			return name, true
		}
	}
	return "", false
}

// Links says whether an operation follows a symbolic link in the last element of a name.
type Links bool

// These are the values of Links.
const (
	Follow   Links = true
	NoFollow Links = false
)

// resolve makes name absolute, and follows its links as far as their targets exist.
func (s *Sandbox) resolve(name string, last Links) string {
	if !filepath.IsAbs(name) {
		// Join would cancel "link/.." without looking at the link.
		name = s.dirs[0].real + string(filepath.Separator) + name
	}
	if last == Follow {
		if path, err := filepath.EvalSymlinks(name); err == nil {
			return path
		}
	}
	parent, base := filepath.Split(name)
	if path, err := filepath.EvalSymlinks(parent); err == nil {
		parent = path
	}
	return filepath.Join(parent, base)
}

// within calls op with the allowed directory that holds a file, and with the
// file's name relative to that directory. If os.Root refuses the name there,
// within tries the other allowed directories, since they may be nested.
func (s *Sandbox) within(name string, last Links, op func(d *directory, name string) error) error {
	path := s.resolve(name, last)
	for _, d := range s.dirs {
		inside, ok := d.relative(path)
		if !ok {
			continue
		}
		if d.root == nil {
			root, err := os.OpenRoot(d.real)
			if err != nil {
				return err
			}
			d.root = root
		}
		if err := op(d, inside); !isEscape(err) {
			return err
		}
	}
	s.onRefusal(name)
	return syscall.EACCES
}

// withinSame calls op with two names that must lie in the same allowed directory.
func (s *Sandbox) withinSame(from, to string, op func(root *os.Root, from, to string) error) error {
	return s.within(from, NoFollow, func(source *directory, from string) error {
		return s.within(to, NoFollow, func(target *directory, to string) error {
			if source != target {
				return syscall.EXDEV
			}
			return op(source.root, from, to)
		})
	})
}

// isEscape recognises os.Root's refusal of a name that leads out of it. That error
// has no exported name, but it is the only failure that is not a syscall.Errno.
func isEscape(err error) bool {
	_, isErrno := errors.AsType[syscall.Errno](err)
	return err != nil && !isErrno
}
