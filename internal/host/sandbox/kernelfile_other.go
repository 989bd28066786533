//go:build !linux

package sandbox

import "os"

// isKernelFile is always false, because only Linux presents its kernel as regular files.
func isKernelFile(*os.File) bool { return false }
