package hostmem

import "golang.org/x/sys/unix"

// PreferHuge asks for huge pages behind b. With now set, it also replaces the small pages
// that are there already. It is only advice, so errors are ignored.
func PreferHuge(b []byte, now bool) {
	err := unix.Madvise(b, unix.MADV_HUGEPAGE)
	if err == nil && now {
		_ = unix.Madvise(b, unix.MADV_COLLAPSE)
	}
}
