package semihost

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// These tests check that every call goes through the sandbox, and what the guest
// is told of a refusal. Package sandbox tests which names are refused.

func TestGuestUsesAnAllowedDirectory(t *testing.T) {
	testenv.EnterSiblings(t)
	g := newGuest(t, 64, Config{Dirs: []string{"../data"}})
	buf := g.put("")
	g.ecall(sysRead, g.ecall(sysOpen, "../data/f", 0, 0), buf, 100)
	assert.Equal(t, "data", g.stringAt(buf))

	assert.Positive(t, g.ecall(sysOpen, "../data/new", 0x601, 0o4777))
	info, err := os.Stat("../data/new")
	require.NoError(t, err)
	assert.Zero(t, info.Mode()&os.ModeSetuid)

	assert.Equal(t, -2, g.ecall(sysOpen, "../data/missing", 0, 0))
	assert.Equal(t, -1, g.standard(0x0f, "f", 1, "../data/g", 9))
	assert.Equal(t, 18, g.ebreak(0x13, 0), "EXDEV")
	assert.Empty(t, g.warnings)
}

func TestCallsStayInTheSandbox(t *testing.T) {
	top := testenv.EnterSiblings(t)
	g := newGuest(t, 64, Config{})
	for _, name := range []string{"../data/f", "../data/new"} {
		assert.Equal(t, -13, g.ecall(sysOpen, name, 0, 0), name)
		assert.Equal(t, -13, g.ecall(sysOpen, name, 0x601, 0o600), name)
		assert.Equal(t, -13, g.ecall(sysStat, name, g.put("")), name)
		assert.Equal(t, -13, g.ecall(sysLstat, name, g.put("")), name)
		assert.Equal(t, -13, g.ecall(sysUnlink, name), name)
		assert.Equal(t, -13, g.ecall(sysLink, name, "taken"), name)
		assert.Equal(t, -13, g.ecall(sysLink, "f", name), name)
		assert.Equal(t, -13, g.ecall(sysAccess, name, 0), name)
		assert.Equal(t, -1, g.standard(0x0f, "f", 1, name, len(name)), name)
		assert.Equal(t, -1, g.standard(0x0f, name, len(name), "g", 1), name)
	}
	require.Len(t, g.warnings, 1)
	assert.Contains(t, g.warnings[0], "--hostdir")
	assert.NoFileExists(t, "taken")
	testenv.RequireSiblingsIntact(t, top)
}

func TestUnlinkRemovesALinkThatLeadsOutside(t *testing.T) {
	top := testenv.EnterSiblings(t)
	// Lstat shows whether the host has made the link.
	_ = os.Symlink(filepath.FromSlash("../data/f"), "link")
	if _, err := os.Lstat("link"); err != nil {
		t.Skip("symbolic links are unavailable:", err)
	}
	g := newGuest(t, 64, Config{})
	assert.Equal(t, -13, g.ecall(sysStat, "link", g.put("")))
	assert.Zero(t, g.ecall(sysLstat, "link", g.put("")))
	assert.Zero(t, g.ecall(sysUnlink, "link"))
	testenv.RequireSiblingsIntact(t, top)
}
