package hostmem

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func address(b []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(b))) }

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	length, load                                  uint32
	totalPhysical, availablePhysical              uint64
	totalCommit, availableCommit                  uint64
	totalVirtual, availableVirtual, extendedSpace uint64
}

// HasRoom reports whether the process may grow by size bytes, with some to spare.
//
// Windows charges every readable page, used or not, to a limit that all processes share.
// So a mapping must leave at least as much of that limit as it takes. Pages that are only
// reserved would cost nothing, but generated code could not read zeros from them.
func HasRoom(size int) bool {
	const spare = 256 << 20
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	ok, _, _ := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx").Call(uintptr(unsafe.Pointer(&status)))
	return ok == 0 || status.availableCommit >= uint64(size+max(size, spare))
}

// Map returns size writable zero bytes, which the host backs on first use.
func Map(size int) ([]byte, error) {
	at, err := windows.VirtualAlloc(0, uintptr(size), windows.MEM_RESERVE|windows.MEM_COMMIT, windows.PAGE_READWRITE)
	if err != nil {
		return nil, err
	}
	return unsafe.Slice(*(**byte)(unsafe.Pointer(&at)), size), nil
}

// Unmap releases the result of Map.
func Unmap(b []byte) error { return windows.VirtualFree(address(b), 0, windows.MEM_RELEASE) }

// Protect changes the protection of whole pages of a mapping.
func Protect(b []byte, p Protection) error {
	var protection, old uint32 = windows.PAGE_READWRITE, 0
	if p == ReadExecute {
		protection = windows.PAGE_EXECUTE_READ
	}
	return windows.VirtualProtect(address(b), uintptr(len(b)), protection, &old)
}
