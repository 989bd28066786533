package semihost

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// sandbox confines file access to a few directories.
//
// os.Root is the guard: every operation goes through one. But it takes only
// relative names and relative links, within one tree. So a name is first
// resolved on the host, which shows the directory that it really lies in.
type sandbox struct {
	dirs    []*directory // the working directory comes first
	refused func(name string)

	isKernelFile func(*os.File) bool
}

type directory struct {
	path, real string   // absolute, before and after following links
	root       *os.Root // opened on first use
}

func newSandbox(extra []string, refused func(name string)) (*sandbox, error) {
	// A run that opens no file must not depend on the working directory.
	working, _ := newDirectory(".")
	s := &sandbox{dirs: []*directory{working}, refused: refused, isKernelFile: isKernelFile}
	for _, path := range extra {
		d, err := newDirectory(path)
		if err != nil {
			return nil, fmt.Errorf("cannot use --hostdir '%s': %w; name a directory that exists", path, err)
		}
		s.dirs = append(s.dirs, d)
	}
	return s, nil
}

// newDirectory returns, with any error, a directory that holds nothing.
func newDirectory(path string) (*directory, error) {
	info, err := os.Stat(path)
	if err != nil {
		return &directory{}, plain.Cause(err)
	}
	if !info.IsDir() {
		return &directory{}, errors.New("not a directory")
	}
	d := &directory{}
	if d.path, err = filepath.Abs(path); err == nil {
		d.real, err = filepath.EvalSymlinks(d.path)
	}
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

func (s *sandbox) close() error {
	var err error
	for _, d := range s.dirs {
		if d.root != nil {
			err = errors.Join(err, d.root.Close())
			d.root = nil
		}
	}
	return err
}

// links says whether an operation follows a link in a name's last element.
type links bool

const (
	follow   links = true
	noFollow links = false
)

// resolve makes name absolute, and follows its links as far as they exist.
func (s *sandbox) resolve(name string, last links) string {
	if !filepath.IsAbs(name) {
		// Join would cancel "link/.." without looking at the link.
		name = s.dirs[0].real + string(filepath.Separator) + name
	}
	if last == follow {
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

// within calls op with the directory that holds name, and its name in there.
func (s *sandbox) within(name string, last links, op func(d *directory, name string) error) error {
	path := s.resolve(name, last)
	for _, d := range s.dirs {
		inside, ok := d.relative(path)
		if !ok {
			continue
		}
		var err error
		if d.root == nil {
			if d.root, err = os.OpenRoot(d.real); err != nil {
				return err
			}
		}
		if err = op(d, inside); !escapes(err) {
			return err
		}
	}
	s.refused(name)
	return eACCES
}

// escapes recognises os.Root's refusal, which has no exported name. It is the
// only failure of an operation that does not come from the system or from here.
func escapes(err error) bool {
	_, system := errors.AsType[syscall.Errno](err)
	_, ours := errors.AsType[errno](err)
	return err != nil && !system && !ours
}

func (s *sandbox) open(name string, flags int, perm fs.FileMode) (f *os.File, err error) {
	err = s.within(name, follow, func(d *directory, name string) error {
		// A pipe or a device could block the run for ever, even in open.
		if info, err := d.root.Stat(name); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
			return eACCES
		}
		if f, err = d.root.OpenFile(name, flags, perm.Perm()); err == nil && s.isKernelFile(f) {
			f.Close()
			return eACCES
		}
		return err
	})
	return f, err
}

func (s *sandbox) stat(name string, last links) (info fs.FileInfo, err error) {
	err = s.within(name, last, func(d *directory, name string) error {
		if last == follow {
			info, err = d.root.Stat(name)
		} else {
			info, err = d.root.Lstat(name)
		}
		return err
	})
	return info, err
}

func (s *sandbox) unlink(name string) error {
	return s.within(name, noFollow, func(d *directory, name string) error {
		if info, err := d.root.Lstat(name); err == nil && info.IsDir() {
			return eISDIR
		}
		return d.root.Remove(name)
	})
}

// access checks the permissions that the bits of mode ask for: 4 to read, 2 to
// write and 1 to execute.
func (s *sandbox) access(name string, mode int) error {
	const read, write, execute = 4, 2, 1
	if mode&^(read|write|execute) != 0 {
		return eINVAL
	}
	info, err := s.stat(name, follow)
	if err != nil {
		return err
	}
	// Opening a file is the portable way to ask the host. The owner's bits decide the rest.
	if !info.IsDir() && mode&(read|write) != 0 {
		f, err := s.open(name, map[int]int{read: os.O_RDONLY, write: os.O_WRONLY, read | write: os.O_RDWR}[mode&^execute], 0)
		if err != nil {
			return err
		}
		f.Close()
		mode &= execute
	}
	if owner := int(info.Mode().Perm() >> 6); mode&^owner != 0 {
		return eACCES
	}
	return nil
}

func (s *sandbox) rename(from, to string) error { return s.withinOne(from, to, (*os.Root).Rename) }
func (s *sandbox) link(from, to string) error   { return s.withinOne(from, to, (*os.Root).Link) }

// withinOne calls op with two names that must lie in the same allowed directory.
func (s *sandbox) withinOne(from, to string, op func(root *os.Root, from, to string) error) error {
	return s.within(from, noFollow, func(source *directory, from string) error {
		return s.within(to, noFollow, func(target *directory, to string) error {
			if source != target {
				return eXDEV
			}
			return op(source.root, from, to)
		})
	})
}
