package asm

import (
	"os"
	"path/filepath"
	"testing"
)

// Must assembles source, and fails the test if it cannot.
func Must(t testing.TB, xlen int, source string) *Image {
	t.Helper()
	im, err := Assemble(xlen, source)
	if err != nil {
		t.Fatal(err)
	}
	return im
}

// File writes the image as an ELF file that lasts as long as the test, and
// returns its path.
func (im *Image) File(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "guest.elf")
	if err := os.WriteFile(path, im.ELF(), 0o755); err != nil {
		t.Fatal(err)
	}
	return path
}
