package suite

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// appendPrograms adds a test for the file at program, or for each program below it
// if it is a directory. The path is relative to base. Whatever cannot be read
// becomes a test too, which fails with the reason while the others run.
func (l Loader) appendPrograms(s Suite, base, program, name string, settings *Settings) Suite {
	dir := Resolve(base, program)
	if !isDir(dir) {
		return append(s, Test{name, program, settings})
	}
	_ = fs.WalkDir(hostDir(dir), ".", func(below string, entry fs.DirEntry, err error) error {
		hidden := below != "." && strings.HasPrefix(path.Base(below), ".")
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden:
		case err != nil || !entry.IsDir() && isProgram(Resolve(dir, below)):
			s = append(s, Test{path.Join(name, below), filepath.Join(program, below), settings})
		case entry.Type()&fs.ModeSymlink != 0 && leadsOutOf(dir, Resolve(dir, below)):
			l.warn("'%s' is a link to a directory, and is not searched; name it to run its tests", filepath.Join(dir, below))
		}
		return nil
	})
	return s
}

// leadsOutOf reports whether link leads to a directory that dir does not hold.
func leadsOutOf(dir, link string) bool {
	working, _ := os.Getwd()
	top, errTop := filepath.EvalSymlinks(Resolve(working, dir))
	target, err := filepath.EvalSymlinks(Resolve(working, link))
	return errTop == nil && err == nil && isDir(target) && !holds(top, target)
}

// hostDir is os.DirFS without its refusal of names that are not UTF-8.
type hostDir string

func (d hostDir) Open(name string) (fs.File, error) { return os.Open(Resolve(string(d), name)) }

// isProgram reports whether file is named *.elf or is a RISC-V executable. The name
// is enough, so that a damaged x.elf fails and is not overlooked.
func isProgram(file string) bool {
	if strings.EqualFold(filepath.Ext(file), ".elf") {
		return true
	}
	const size = elf.EI_NIDENT + 4 // The header is read up to the end of e_machine.
	header := []byte(ReadStart(file, size))
	return len(header) == size && bytes.HasPrefix(header, []byte(elf.ELFMAG)) &&
		elf.Type(binary.LittleEndian.Uint16(header[elf.EI_NIDENT:])) == elf.ET_EXEC &&
		elf.Machine(binary.LittleEndian.Uint16(header[elf.EI_NIDENT+2:])) == elf.EM_RISCV
}

// IsELF reports whether file starts as an ELF file does.
func IsELF(file string) bool { return StartsWith(file, elf.ELFMAG) }
