package plain

import (
	"errors"
	"io/fs"
	"os"
)

// Cause strips the operation and the paths from a file's error, for a message
// that names the file in its own words.
func Cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}
