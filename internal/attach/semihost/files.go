package semihost

import (
	"errors"
	"io"
	"os"
	"slices"
)

const (
	maxOpenFiles = 128
	standardFDs  = 3
)

// file is what a descriptor refers to.
type file interface {
	io.ReadWriteSeeker
	io.Closer
	status() (status, error)
}

type hostFile struct{ *os.File }

func (f hostFile) status() (status, error) { return statusOf(f.Stat()) }

// fileTable holds the open files by descriptor.
type fileTable [maxOpenFiles]file

func (t *fileTable) openConsole(c *console) {
	t[0], t[1], t[2] = c.stdin, c.stdout, c.stderr
}

// add gives the lowest free descriptor to the file that open returns. If no descriptor is
// free, it does not call open, which might truncate a file.
func (t *fileTable) add(open func() (file, error)) (int64, error) {
	fd := slices.Index(t[:], nil)
	if fd < 0 {
		return 0, eMFILE
	}
	f, err := open()
	if err != nil {
		return 0, err
	}
	t[fd] = f
	return int64(fd), nil
}

func (t *fileTable) get(fd int) (file, error) {
	if fd < 0 || fd >= len(t) || t[fd] == nil {
		return nil, eBADF
	}
	return t[fd], nil
}

func (t *fileTable) close(fd int) error {
	f, err := t.get(fd)
	if err != nil || fd < standardFDs {
		return err
	}
	t[fd] = nil
	return f.Close()
}

func (t *fileTable) closeAll() error {
	var err error
	for fd, f := range t {
		if f != nil {
			err = errors.Join(err, t.close(fd))
		}
	}
	return err
}
