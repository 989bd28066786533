//go:build !linux

package semihost

import "os"

// isKernelFile is false: only Linux presents its kernel as regular files.
func isKernelFile(*os.File) bool { return false }
