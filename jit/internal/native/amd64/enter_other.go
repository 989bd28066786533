//go:build !amd64

package amd64

func enter(_, _ uintptr) { panic("amd64: New fails on this host") }
