package semihost

import (
	"errors"
	"io"
	"io/fs"

	"github.com/rvsim-project/rvsim/internal/host/sandbox"
)

// This file holds the POSIX calls that several interfaces share. Each takes its
// arguments in C's order.

const microsPerSecond = 1_000_000

func (h *Host) exit(a *arguments) (int64, error) { return 0, exit(a.int()) }

// open serves open. The numbering function picks the library by whose numbering the
// guest's flags are read.
func (h *Host) open(a *arguments, numbering func(flags int) openFlags) (int64, error) {
	name, err := a.path()
	if err != nil {
		return 0, err
	}
	guest := a.int()
	flags, err := numbering(guest).host(guest)
	if err != nil {
		return 0, err
	}
	return h.openHostFile(name, flags, fs.FileMode(a.word()))
}

func (h *Host) openHostFile(name string, flags int, perm fs.FileMode) (int64, error) {
	return h.addFile(func() (file, error) {
		f, err := h.sandbox.Open(name, flags, perm)
		return hostFile{f}, err
	})
}

func (h *Host) addFile(open func() (file, error)) (int64, error) {
	fd, err := h.files.add(open)
	if errors.Is(err, eMFILE) {
		h.warnOnce("HOST_FILES", "The program has reached the limit of %d open files; it must close one to open another", maxOpenFiles)
	}
	return fd, err
}

func (h *Host) close(a *arguments) (int64, error) { return 0, h.files.close(a.int()) }

func (h *Host) read(a *arguments) (int64, error) {
	f, err := h.files.get(a.int())
	if err != nil {
		return 0, err
	}
	return h.copyIn(a.buffer(), f)
}

func (h *Host) write(a *arguments) (int64, error) {
	f, err := h.files.get(a.int())
	if err != nil {
		return 0, err
	}
	return h.copyOut(a.buffer(), f)
}

func (h *Host) lseek(a *arguments) (int64, error) {
	return h.seek(a.int(), a.long(), a.int())
}

func (h *Host) seek(fd int, offset int64, whence int) (int64, error) {
	f, err := h.files.get(fd)
	if err != nil {
		return 0, err
	}
	if whence < io.SeekStart || whence > io.SeekEnd || whence == io.SeekStart && offset < 0 {
		return 0, eINVAL
	}
	position, err := f.Seek(offset, whence)
	if err != nil {
		return 0, err
	}
	return h.asLong(position)
}

// asLong refuses a size that an RV32 guest would misread.
func (h *Host) asLong(n int64) (int64, error) {
	if h.virtual.signed(uint64(n)) != n {
		return 0, eOVERFLOW
	}
	return n, nil
}

func (h *Host) fileStatus(fd int) (status, error) {
	f, err := h.files.get(fd)
	if err != nil {
		return status{}, err
	}
	return f.status()
}

func (h *Host) fstat(a *arguments, layout statLayout) (int64, error) {
	s, err := h.fileStatus(a.int())
	if err != nil {
		return 0, err
	}
	return 0, layout(s, a.mem, a.word())
}

func (h *Host) stat(a *arguments, layout statLayout, last sandbox.Links) (int64, error) {
	name, err := a.path()
	if err != nil {
		return 0, err
	}
	s, err := statusOf(h.sandbox.Stat(name, last))
	if err != nil {
		return 0, err
	}
	return 0, layout(s, a.mem, a.word())
}

func (h *Host) unlink(a *arguments) (int64, error) {
	name, err := a.path()
	if err != nil {
		return 0, err
	}
	return 0, h.sandbox.Unlink(name)
}

// twoPaths returns a handler that passes the old and the new name of a file to op. If skip
// is not nil, it takes an argument that lies between the two names.
func twoPaths(op func(s *sandbox.Sandbox, from, to string) error, skip func(*arguments) error) handler {
	return func(h *Host, a *arguments) (int64, error) {
		from, err := a.path()
		if err == nil && skip != nil {
			err = skip(a)
		}
		if err != nil {
			return 0, err
		}
		to, err := a.path()
		if err != nil {
			return 0, err
		}
		return 0, op(h.sandbox, from, to)
	}
}

func (h *Host) access(a *arguments) (int64, error) {
	name, err := a.path()
	if err != nil {
		return 0, err
	}
	return 0, h.sandbox.Access(name, a.int())
}

// gettimeofday fills a struct timeval, which is a time_t and a long.
func (h *Host) gettimeofday(a *arguments) (int64, error) {
	addr, now := a.word(), h.m.Microseconds()
	if addr == 0 {
		return 0, nil
	}
	return 0, a.mem.write(addr, append(encodeInts(h.timeSize(), now/microsPerSecond), encodeInts(a.mem.wordSize(), now%microsPerSecond)...))
}
