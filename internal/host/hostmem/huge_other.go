//go:build !linux

package hostmem

// PreferHuge does nothing: only Linux takes this advice.
func PreferHuge([]byte, bool) {}
