package sandbox

import (
	"os"

	"golang.org/x/sys/unix"
)

// isKernelFile recognises the files of /proc and /sys, which look regular but
// reach the host's memory and devices. If a run starts in /, its working
// directory contains both.
func isKernelFile(f *os.File) bool {
	var info unix.Statfs_t
	if err := unix.Fstatfs(int(f.Fd()), &info); err != nil {
		return false
	}
	return info.Type == unix.PROC_SUPER_MAGIC || info.Type == unix.SYSFS_MAGIC
}
