package semihost

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"
)

// errno is a failure that the guest is told of, in Linux's numbering. The
// host's own numbers differ from one system to the next.
type errno uint8

const (
	ePERM        errno = 1
	eNOENT       errno = 2
	eIO          errno = 5
	eBADF        errno = 9
	eNOMEM       errno = 12
	eACCES       errno = 13
	eFAULT       errno = 14
	eEXIST       errno = 17
	eXDEV        errno = 18
	eNOTDIR      errno = 20
	eISDIR       errno = 21
	eINVAL       errno = 22
	eMFILE       errno = 24
	eFBIG        errno = 27
	eNOSPC       errno = 28
	eSPIPE       errno = 29
	eROFS        errno = 30
	eNAMETOOLONG errno = 36
	eNOSYS       errno = 38
	eNOTEMPTY    errno = 39
	eLOOP        errno = 40
	eOVERFLOW    errno = 75
)

func (e errno) Error() string { return fmt.Sprint("errno ", uint8(e)) }

// newlib returns e as newlib and picolibc number it.
func (e errno) newlib() uint32 {
	switch e {
	case eNAMETOOLONG:
		return 91
	case eNOSYS:
		return 88
	case eNOTEMPTY:
		return 90
	case eLOOP:
		return 92
	case eOVERFLOW:
		return 139
	}
	return uint32(e)
}

// hostErrors is searched in order, since the portable errors at its end each
// match several others.
var hostErrors = [...]struct {
	host  error
	guest errno
}{
	{syscall.EBADF, eBADF},
	{syscall.EXDEV, eXDEV},
	{syscall.ENOTDIR, eNOTDIR},
	{syscall.EISDIR, eISDIR},
	{syscall.EINVAL, eINVAL},
	{syscall.EMFILE, eMFILE},
	{syscall.EFBIG, eFBIG},
	{syscall.ENOSPC, eNOSPC},
	{syscall.EROFS, eROFS},
	{syscall.ENAMETOOLONG, eNAMETOOLONG},
	{syscall.ENOTEMPTY, eNOTEMPTY},
	{syscall.ELOOP, eLOOP},
	{fs.ErrNotExist, eNOENT},
	{fs.ErrExist, eEXIST},
	{fs.ErrPermission, eACCES},
}

// errnoOf translates an error for the guest. It returns 0 for nil.
func errnoOf(err error) errno {
	if e, ok := errors.AsType[errno](err); ok || err == nil {
		return e
	}
	for _, e := range hostErrors {
		if errors.Is(err, e.host) {
			return e.guest
		}
	}
	return eIO
}
