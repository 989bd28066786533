package elfload

import (
	"debug/elf"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

var manySymbols = []draftSymbol{
	{"main.c", 0, 0, elf.STT_FILE, elf.STB_LOCAL, elf.SHN_ABS},
	{".text", 0x100, 0, elf.STT_SECTION, elf.STB_LOCAL, 1},
	{"$xrv32i2p1", 0x100, 0, elf.STT_NOTYPE, elf.STB_LOCAL, 1},
	{"label", 0x100, 0, elf.STT_NOTYPE, elf.STB_LOCAL, 1},
	{"loop", 0x108, 0, elf.STT_NOTYPE, elf.STB_LOCAL, 1},
	{"$d", 0x10c, 0, elf.STT_NOTYPE, elf.STB_LOCAL, 1},
	{"$x.1", 0x110, 0, elf.STT_NOTYPE, elf.STB_LOCAL, 1},
	{"twice", 0x200, 0, elf.STT_FUNC, elf.STB_LOCAL, 1},
	{"evil\n\x1b[2J", 0x400, 0, elf.STT_OBJECT, elf.STB_LOCAL, 1},
	{"first", 0x100, 0x20, elf.STT_FUNC, elf.STB_GLOBAL, 1},
	{"twice", 0x300, 8, elf.STT_FUNC, elf.STB_WEAK, 1},
	{"SIZE", 0x114, 0, elf.STT_NOTYPE, elf.STB_GLOBAL, elf.SHN_ABS},
	{"errno", 0x118, 4, elf.STT_TLS, elf.STB_GLOBAL, 1},
	{"missing", 0, 0, elf.STT_NOTYPE, elf.STB_WEAK, elf.SHN_UNDEF},
}

func TestLookup(t *testing.T) {
	eachClass(t, func(t *testing.T, d *draft) {
		d.symbols = manySymbols
		symbols := d.parse(t).Symbols
		for name, want := range map[string]uint64{"loop": 0x108, "twice": 0x300, "SIZE": 0x114} {
			s, ok := symbols.Lookup(name)
			assert.True(t, ok, name)
			assert.Equal(t, want, s.Addr, name)
		}
		for _, name := range []string{"", "main.c", ".text", "$d", "errno", "missing"} {
			_, ok := symbols.Lookup(name)
			assert.False(t, ok, name)
		}
	})
}

func TestNearestSymbol(t *testing.T) {
	eachClass(t, func(t *testing.T, d *draft) {
		d.symbols = manySymbols
		symbols := d.parse(t).Symbols
		for addr, want := range map[uint64]string{
			0xff: "", 0x100: "first", 0x107: "first", 0x108: "loop", 0x11c: "loop", 1 << 63: "evil??[2J",
		} {
			s, ok := symbols.At(addr)
			assert.Equal(t, want != "", ok, "%#x", addr)
			assert.Equal(t, want, s.Name, "%#x", addr)
		}
		assert.Equal(t, []Symbol{{"first", 0x100, 0x20}, {"twice", 0x200, 0x100}, {"twice", 0x300, 8}}, symbols.Functions())
	})
}

func TestLongNameIsCut(t *testing.T) {
	d := newDraft(64)
	d.symbols[0].name = strings.Repeat("x", 2*maxSymbolLength)
	s, _ := d.parse(t).Symbols.At(d.symbols[0].value)
	assert.Len(t, s.Name, maxSymbolLength)
}

func TestStrippedFile(t *testing.T) {
	d := newDraft(32)
	d.editSections = func(s []elf.Section64) { s[1].Type = uint32(elf.SHT_NULL) }
	_, ok := d.parse(t).Symbols.At(0x8000_0000)
	assert.False(t, ok)
}
