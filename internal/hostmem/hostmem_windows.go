package hostmem

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func address(b []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(b))) }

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
