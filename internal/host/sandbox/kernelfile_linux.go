package semihost

import (
	"os"

	"golang.org/x/sys/unix"
)

// isKernelFile recognises /proc and /sys, whose files look regular but reach
// the host's memory and devices. A run started in / has both below it.
func isKernelFile(f *os.File) bool {
	var info unix.Statfs_t
	if err := unix.Fstatfs(int(f.Fd()), &info); err != nil {
		return false
	}
	return info.Type == unix.PROC_SUPER_MAGIC || info.Type == unix.SYSFS_MAGIC
}
