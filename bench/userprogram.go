package main

import (
	"debug/elf"
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/elfload"
)

// userProgram prepares a user's program, given as "[KIND=]FILE [ARGUMENT...]".
func userProgram(spec, scratch string) (program, error) {
	k, words, err := parseSpec(spec)
	if err != nil {
		return program{}, err
	}
	file, err := elfload.Open(words[0])
	if err != nil {
		return program{}, err
	}
	path, err := filepath.Abs(words[0]) // No runner can take an absolute path for a flag.
	if err != nil {
		return program{}, err
	}
	p := program{name: filepath.Base(path), kind: k, xlen: file.XLEN, args: words[1:], elf: path, fromUser: true}
	if _, ok := file.Symbols.Lookup("tohost"); ok {
		p.bare = path
		return p, nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return p, err
	}
	for _, s := range file.Segments {
		if s.Flags&elf.PF_X != 0 && len(s.Data) > 0 {
			useUserCounters(data[s.Offset:][:len(s.Data)])
		}
	}
	p.linux, err = writeExecutable(scratch, data)
	return p, err
}

func parseSpec(spec string) (kind, []string, error) {
	k, command := kindOther, spec
	if name, rest, ok := strings.Cut(spec, "="); ok && slices.Contains(kinds, kind(name)) {
		k, command = kind(name), rest
	}
	reader := csv.NewReader(strings.NewReader(strings.TrimSpace(command)))
	reader.Comma, reader.TrimLeadingSpace = ' ', true
	lines, err := reader.ReadAll()
	if err != nil || len(lines) != 1 {
		return k, nil, fmt.Errorf("--elf %q: give a file and its arguments on one line, with double quotes around whole words only", spec)
	}
	return k, lines[0], nil
}

// useUserCounters turns each `csrr rd, mcycle` or `minstret`, or their high halves, into a read
// of the user-level counter. Data that happens to look like such a read changes too.
func useUserCounters(code []byte) {
	const (
		csrrMcycle = 0xb0002073
		csrrCycle  = 0xc0002073
		varying    = 0x082<<20 | 31<<7 // These bits hold the choice of counter and half, and rd.
	)
	for ; len(code) >= 4; code = code[2:] {
		if word := binary.LittleEndian.Uint32(code); word&^varying == csrrMcycle {
			binary.LittleEndian.PutUint32(code, csrrCycle|word&varying)
		}
	}
}
