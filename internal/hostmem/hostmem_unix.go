//go:build unix

package hostmem

import "golang.org/x/sys/unix"

// Map returns size writable zero bytes, which the host backs on first use.
func Map(size int) ([]byte, error) {
	return unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
}

// Unmap releases the result of Map.
func Unmap(b []byte) error { return unix.Munmap(b) }

// Protect changes the protection of whole pages of a mapping.
func Protect(b []byte, p Protection) error {
	if p == ReadExecute {
		return unix.Mprotect(b, unix.PROT_READ|unix.PROT_EXEC)
	}
	return unix.Mprotect(b, unix.PROT_READ|unix.PROT_WRITE)
}
