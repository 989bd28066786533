package elfload

import (
	"bytes"
	"debug/elf"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func eachClass(t *testing.T, test func(t *testing.T, d *draft)) {
	for _, xlen := range []int{32, 64} {
		t.Run(fmt.Sprint("ELF", xlen), func(t *testing.T) { test(t, newDraft(xlen)) })
	}
}

func (d *draft) parse(t *testing.T) *File {
	t.Helper()
	f, err := parseBytes(d.bytes())
	require.NoError(t, err)
	return f
}

func TestSegments(t *testing.T) {
	eachClass(t, func(t *testing.T, d *draft) {
		f := d.parse(t)
		assert.Equal(t, d.xlen, f.XLEN)
		assert.EqualValues(t, 0x8000_0000, f.Entry)
		assert.Equal(t, []Segment{
			{codeOffset, 0x8000_0000, 0x8000_0000, []byte("code"), 4, elf.PF_R | elf.PF_X, 0x400},
			{codeOffset + 4, 0x2000, 0x1000, []byte("data"), 0x100, elf.PF_R | elf.PF_W, 4},
		}, f.Segments)
	})
}

func TestAgreesWithDebugELF(t *testing.T) {
	for _, name := range []string{"hello.rv32.elf", "hello.rv64.elf"} {
		path := testenv.Testdata(t, name)
		got, err := Open(path)
		require.NoError(t, err)
		want, err := elf.Open(path)
		require.NoError(t, err)
		defer want.Close()

		assert.Equal(t, want.Entry, got.Entry)
		assert.True(t, strings.HasPrefix(got.Arch, fmt.Sprintf("rv%di", got.XLEN)), got.Arch)
		segments := got.Segments
		for _, p := range want.Progs {
			if p.Type == elf.PT_LOAD {
				data, err := io.ReadAll(p.Open())
				require.NoError(t, err)
				assert.Equal(t, []uint64{p.Vaddr, p.Memsz}, []uint64{segments[0].VAddr, segments[0].MemSize})
				assert.True(t, bytes.Equal(data, segments[0].Data))
				segments = segments[1:]
			}
		}
		assert.Empty(t, segments)

		symbols, err := want.Symbols()
		require.NoError(t, err)
		var functions []Symbol
		for _, s := range symbols {
			if elf.ST_TYPE(s.Info) == elf.STT_FUNC {
				functions = append(functions, Symbol{s.Name, s.Value, s.Size})
			}
		}
		require.NotEmpty(t, functions)
		assert.ElementsMatch(t, functions, got.Symbols.Functions())
	}
}

func TestFlags(t *testing.T) {
	assert.True(t, Flags(0x1).RVC())
	assert.False(t, Flags(0xe).RVC())
	assert.True(t, Flags(0x8).RVE())
	assert.False(t, Flags(0x7).RVE())
	for flags, width := range map[Flags]int{0x9: 0, 0x2: 32, 0x5: 64, 0x6: 128} {
		assert.Equal(t, width, flags.FloatABI())
	}
}

// attributes holds another vendor's subsection, then stack_align=16 and arch.
const attributes = "A\x08\x00\x00\x00gnu\x00" + "\x1b\x00\x00\x00riscv\x00\x01\x11\x00\x00\x00\x04\x10\x05rv32e1p9\x00"

func TestArchAttribute(t *testing.T) {
	d := newDraft(32)
	d.attributes = attributes
	assert.Equal(t, "rv32e1p9", d.parse(t).Arch)
	for n := range len(attributes) {
		d.attributes = attributes[:n]
		assert.Empty(t, d.parse(t).Arch, "cut to %d bytes", n)
	}
}

func TestArchAttributeWithoutItsSection(t *testing.T) {
	eachClass(t, func(t *testing.T, d *draft) {
		d.attributes = attributes
		offset := bytes.Index(d.bytes(), []byte(attributes))
		d.editSections = func(s []elf.Section64) { s[3] = elf.Section64{} }
		assert.Empty(t, d.parse(t).Arch)
		d.programs[1] = elf.Prog64{Type: uint32(elf.PT_RISCV_ATTRIBUTES), Off: uint64(offset), Filesz: uint64(len(attributes))}
		assert.Equal(t, "rv32e1p9", d.parse(t).Arch)
	})
}

func TestSignExtend(t *testing.T) {
	eachClass(t, func(t *testing.T, d *draft) {
		original := d.parse(t)
		f := original.SignExtended()
		assert.Equal(t, d.parse(t), original)
		want := map[int]uint64{32: 0xffff_ffff_8000_0000, 64: 0x8000_0000}[d.xlen]
		start, _ := f.Symbols.At(want)
		assert.Equal(t, []uint64{want, want, want, want, 0x2000},
			[]uint64{f.Entry, f.Segments[0].VAddr, f.Segments[0].PAddr, start.Addr, f.Segments[1].VAddr})
	})
}

func TestAcceptsUnusualFiles(t *testing.T) {
	for name, change := range map[string]func(*draft){
		"position-independent":    func(d *draft) { d.header.Type = uint16(elf.ET_DYN) },
		"bss to the last address": func(d *draft) { d.programs[2].Memsz = math.MaxUint64>>(64-d.xlen) - 0x1fff },
		"bss at no file offset":   func(d *draft) { d.programs[2].Off, d.programs[2].Filesz = 1<<30, 0 },
		"extended section count":  func(d *draft) { d.editSections = func(s []elf.Section64) { s[0].Size = uint64(len(s)) } },
	} {
		t.Run(name, func(t *testing.T) {
			eachClass(t, func(t *testing.T, d *draft) {
				change(d)
				_, ok := d.parse(t).Symbols.Lookup("_start")
				assert.True(t, ok)
			})
		})
	}
}

func TestRefusals(t *testing.T) {
	section := func(i int, change func(*elf.Section64)) func(*draft) {
		return func(d *draft) { d.editSections = func(s []elf.Section64) { change(&s[i]) } }
	}
	for _, c := range []struct {
		want   string
		change func(*draft)
	}{
		{"not an ELF file", func(d *draft) { d.header.Ident[0] = '#' }},
		{"big-endian", func(d *draft) { d.header.Ident[elf.EI_DATA] = byte(elf.ELFDATA2MSB) }},
		{"byte order 9", func(d *draft) { d.header.Ident[elf.EI_DATA] = 9 }},
		{"class 3", func(d *draft) { d.header.Ident[elf.EI_CLASS] = 3 }},
		{"EM_X86_64, not RISC-V", func(d *draft) { d.header.Machine = uint16(elf.EM_X86_64) }},
		{"object file", func(d *draft) { d.header.Type = uint16(elf.ET_REL) }},
		{"ET_CORE", func(d *draft) { d.header.Type = uint16(elf.ET_CORE) }},
		{"shared library", func(d *draft) { d.header.Type, d.header.Entry = uint16(elf.ET_DYN), 0 }},
		{"dynamically linked", func(d *draft) { d.programs[1].Type = uint32(elf.PT_INTERP) }},
		{"no loadable segment", func(d *draft) { d.programs = nil }},
		{"a program header takes", func(d *draft) { d.header.Phentsize = 1 }},
		{"program headers, over the limit of 4096", func(d *draft) { d.header.Phnum = 60000 }},
		{"has room for 3", func(d *draft) { d.programs[0].Memsz = 3 }},
		{"end of the address space", func(d *draft) { d.programs[0].Memsz = math.MaxUint64 }},
		{"end of the address space", func(d *draft) { d.programs[0].Paddr = math.MaxUint64 }},
		{"truncated", func(d *draft) { d.programs[0].Off = math.MaxUint64 - 1 }},
		{"truncated", func(d *draft) { d.programs[0].Filesz, d.programs[0].Memsz = 1<<29, 1<<29 }},
		{"section headers, over the limit", section(0, func(s *elf.Section64) { s.Size = math.MaxUint64 })},
		{"symbols, over the limit", section(1, func(s *elf.Section64) { s.Size = 1 << 31 })},
		{"a symbol takes 0 bytes", section(1, func(s *elf.Section64) { s.Entsize = 0 })},
		{"section 77 of 4", section(1, func(s *elf.Section64) { s.Link = 77 })},
		{"symbol names, over the limit", section(2, func(s *elf.Section64) { s.Size = 1 << 31 })},
	} {
		t.Run(c.want, func(t *testing.T) {
			eachClass(t, func(t *testing.T, d *draft) {
				c.change(d)
				_, err := parseBytes(d.bytes())
				require.ErrorContains(t, err, c.want)
				assert.Contains(t, err.Error(), "; ", "a remedy follows the cause")
			})
		})
	}
}

func TestSizeLimits(t *testing.T) {
	d := newDraft(64)
	d.programs[0].Filesz, d.programs[0].Memsz = 2<<30, 2<<30
	_, err := parse(bytes.NewReader(d.bytes()), 3<<30)
	require.ErrorContains(t, err, "bytes to load, over the limit")
	_, err = parse(bytes.NewReader(d.bytes()), maxFileSize+1)
	require.ErrorContains(t, err, "bytes, over the limit")
}

func TestEveryTruncationIsRefused(t *testing.T) {
	eachClass(t, func(t *testing.T, d *draft) {
		whole := d.bytes()
		for n := len(elf.ELFMAG); n < len(whole); n++ {
			_, err := parseBytes(whole[:n])
			require.ErrorContains(t, err, "truncated", "cut to %d bytes", n)
		}
	})
}

func TestOpenNamesTheFile(t *testing.T) {
	dir := t.TempDir()
	empty := filepath.Join(dir, "empty.elf")
	require.NoError(t, os.WriteFile(empty, nil, 0o600))
	for path, want := range map[string]string{
		filepath.Join(dir, "two\nlines"): "check the path",
		dir:                              "is a directory",
		empty:                            "is empty",
		os.DevNull:                       "pipe or a device",
	} {
		_, err := Open(path)
		require.ErrorContains(t, err, want)
		assert.Contains(t, err.Error(), strings.Split(path, "\n")[0])
		assert.NotContains(t, err.Error(), "\n")
	}
	_, err := Open(filepath.Join(dir, "missing"))
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func FuzzParse(f *testing.F) {
	for _, xlen := range []int{32, 64} {
		d := newDraft(xlen)
		d.attributes, d.symbols = attributes, manySymbols
		f.Add(d.bytes())
	}
	f.Fuzz(func(t *testing.T, p []byte) {
		file, err := parseBytes(p)
		if err != nil {
			require.NotContains(t, err.Error(), "\n")
			return
		}
		for _, s := range file.Segments {
			require.LessOrEqual(t, uint64(len(s.Data)), min(s.MemSize, uint64(len(p))))
		}
		for _, s := range file.Symbols.Functions() {
			at, _ := file.Symbols.At(s.Addr)
			require.Equal(t, s.Name, at.Name)
		}
	})
}
