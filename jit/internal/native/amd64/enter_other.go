//go:build !amd64

package native

func enter(_, _ uintptr) { panic("native: New fails on this host") }
