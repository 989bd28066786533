package semihost

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

// countingUntransferred makes read or write return the number of bytes that it did not
// transfer. After a failure, the result is the whole size rather than -1.
func countingUntransferred(call handler) handler {
	return func(h *Host, a *arguments) (int64, error) {
		size := int64(a.values[2])
		n, err := call(h, a)
		if err != nil && !endsRun(err) {
			h.lastErrno, err = errnoOf(err), nil
		}
		return size - n, err
	}
}

// openMode opens a file in one of fopen's modes. They are numbered in the order r, r+, w,
// w+, a and a+, and each is followed by its binary variant.
func (h *Host) openMode(a *arguments) (int64, error) {
	const truncate, extend = os.O_CREATE | os.O_TRUNC, os.O_CREATE | os.O_APPEND
	modes := [...]int{os.O_RDONLY, os.O_RDWR, os.O_WRONLY | truncate, os.O_RDWR | truncate, os.O_WRONLY | extend, os.O_RDWR | extend}

	addr, mode, size := a.word(), a.word()/2, a.word()
	if mode >= uint64(len(modes)) {
		return 0, eINVAL
	}
	name, err := a.mem.path(addr, size)
	if err != nil {
		return 0, err
	}
	var special file
	switch name {
	case ":tt":
		special = [...]file{h.console.stdin, h.console.stdout, h.console.stderr}[mode/2]
	case ":semihosting-features":
		if modes[mode] != os.O_RDONLY {
			return 0, eACCES
		}
		special = features{bytes.NewReader([]byte(featureBytes))}
	default:
		return h.openHostFile(name, modes[mode], 0o666)
	}
	return h.addFile(func() (file, error) { return special, nil })
}

// featureBytes offers SYS_EXIT_EXTENDED, and standard error as ":tt" in mode a.
const featureBytes = "SHFB\x03"

type features struct{ *bytes.Reader }

func (features) Write([]byte) (int, error) { return 0, eBADF }
func (features) Close() error              { return nil }
func (f features) status() (status, error) {
	return status{mode: modeRegular | 0o444, size: uint64(f.Size())}, nil
}

func (h *Host) isTTY(a *arguments) (int64, error) {
	f, err := h.files.get(a.int())
	return boolToInt(isConsole(f)), err
}

func (h *Host) seekTo(a *arguments) (int64, error) {
	_, err := h.seek(a.int(), a.long(), io.SeekStart)
	return 0, err
}

func (h *Host) fileLength(a *arguments) (int64, error) {
	s, err := h.fileStatus(a.int())
	if err != nil {
		return 0, err
	}
	return h.asLong(int64(s.size))
}

// temporaryName gives a name in the working directory, which the guest may use.
func (h *Host) temporaryName(a *arguments) (int64, error) {
	addr, id, size := a.word(), uint8(a.word()), a.word()
	return 0, buffer{a.mem, addr, size}.putString(fmt.Sprintf("rvsim-%03d.tmp", id))
}
