package sandbox

import (
	"io/fs"
	"os"
	"syscall"
)

// Open is like os.OpenFile, but uses only the permission bits of perm. It fails
// with EACCES for pipes, devices and the files of /proc and /sys.
func (s *Sandbox) Open(name string, flags int, perm fs.FileMode) (f *os.File, err error) {
	err = s.within(name, Follow, func(d *directory, name string) error {
		// A pipe or a device could block the run for ever, even while it is being opened.
		if info, err := d.root.Stat(name); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
			return syscall.EACCES
		}
		opened, err := d.root.OpenFile(name, flags, perm.Perm())
		if err != nil {
			return err
		}
		if s.isKernelFile(opened) {
			opened.Close()
			return syscall.EACCES
		}
		f = opened
		return nil
	})
	return f, err
}

// Stat is like os.Stat, or like os.Lstat with NoFollow.
func (s *Sandbox) Stat(name string, last Links) (info fs.FileInfo, err error) {
	err = s.within(name, last, func(d *directory, name string) error {
		if last == Follow {
			info, err = d.root.Stat(name)
		} else {
			info, err = d.root.Lstat(name)
		}
		return err
	})
	return info, err
}

// Unlink removes a file or a symbolic link. It fails with EISDIR for a directory.
func (s *Sandbox) Unlink(name string) error {
	return s.within(name, NoFollow, func(d *directory, name string) error {
		if info, err := d.root.Lstat(name); err == nil && info.IsDir() {
			return syscall.EISDIR
		}
		return d.root.Remove(name)
	})
}

// Access is POSIX's access. The bits of mode ask for permission to read (4), to
// write (2) and to execute (1).
func (s *Sandbox) Access(name string, mode int) error {
	const read, write, execute = 4, 2, 1
	if mode&^(read|write|execute) != 0 {
		return syscall.EINVAL
	}
	info, err := s.Stat(name, Follow)
	if err != nil {
		return err
	}
	// Opening a file is the portable way to ask the host about reading and writing.
	// The owner's permission bits decide about execution, and about directories.
	if !info.IsDir() && mode&(read|write) != 0 {
		flags := map[int]int{read: os.O_RDONLY, write: os.O_WRONLY, read | write: os.O_RDWR}[mode&^execute]
		f, err := s.Open(name, flags, 0)
		if err != nil {
			return err
		}
		f.Close()
		mode &= execute
	}
	if owner := int(info.Mode().Perm() >> 6); mode&^owner != 0 {
		return syscall.EACCES
	}
	return nil
}

// Rename is like os.Rename. It fails with EXDEV for names in different allowed directories.
func (s *Sandbox) Rename(from, to string) error { return s.withinSame(from, to, (*os.Root).Rename) }

// Link is like os.Link. It fails with EXDEV for names in different allowed directories.
func (s *Sandbox) Link(from, to string) error { return s.withinSame(from, to, (*os.Root).Link) }
