//go:build unix

package hostmem

import "golang.org/x/sys/unix"

// spare is left free for Go's heap, since Go crashes if a cap on the address space keeps
// the heap from growing.
const spare = 256 << 20

// HasRoom reports whether the process may grow by size bytes, with some to spare.
func HasRoom(size int) bool {
	probe, err := Map(size + spare)
	return err == nil && Unmap(probe) == nil
}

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
