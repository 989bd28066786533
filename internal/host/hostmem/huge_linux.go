package hostmem

import "golang.org/x/sys/unix"

// PreferHuge asks for huge pages behind b. With now set, it also replaces the
// small ones that are there. It is only advice, so it cannot fail.
func PreferHuge(b []byte, now bool) {
	if unix.Madvise(b, unix.MADV_HUGEPAGE) == nil && now {
		_ = unix.Madvise(b, unix.MADV_COLLAPSE)
	}
}
