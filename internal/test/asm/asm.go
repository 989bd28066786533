// Package asm assembles small RISC-V programs for tests, so that they need no
// cross compiler. The syntax is a subset of GNU's:
//
//	start:  li a0, 10           # statements end at a newline or a semicolon
//	1:      addi a0, a0, -1; bnez a0, 1b
//	        csrw mscratch, a0
//	        c.lw a1, 4(a0)      # nothing is compressed unless it says so
//
// Expressions have Go's operators and precedence, with %hi, %lo, "." and the
// constants XLEN and XBYTES. lx, sx and .xword are XLEN bits wide. ".org
// ADDRESS" starts a segment; the first starts at Origin. Execution begins at
// _start, or else at the first segment.
//
// The instructions are the rows of package ext, and their operands follow from
// each row's Format. The names of registers and CSRs are the assembler's own. Give
// any other CSR its number with .equ.
package asm

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// Origin is where a program starts unless it says otherwise.
const Origin = 0x80000000

// maxPasses bounds the search for a layout: the length of an li may depend on
// a later label, which in turn depends on that length.
const maxPasses = 8

// An Image is an assembled program.
type Image struct {
	XLEN  int
	Entry uint64
	// Flags is the ELF header's e_flags.
	Flags uint32
	// Segments is sorted by address.
	Segments []Segment
	Symbols  map[string]uint64
}

// A Segment is a run of bytes.
type Segment struct {
	Addr uint64
	Data []byte
}

// End returns the first address past the segment.
func (s Segment) End() uint64 { return s.Addr + uint64(len(s.Data)) }

// assembler is the state of one pass.
type assembler struct {
	xlen      int
	segments  []Segment
	labels    map[string]uint64
	constants map[string]uint64
	// earlier holds the labels of the previous pass, for forward references.
	earlier map[string]uint64
	// locals counts how often each numeric label has been defined.
	locals map[string]int
	// err is the first error in the current statement.
	err error
}

// Assemble assembles source for RV32 or RV64.
func Assemble(xlen int, source string) (*Image, error) {
	statements := parse(source)
	var earlier map[string]uint64
	for range maxPasses {
		a := &assembler{
			xlen: xlen, segments: []Segment{{Addr: Origin}}, earlier: earlier,
			labels: map[string]uint64{}, locals: map[string]int{},
			constants: widths(xlen),
		}
		err := a.pass(statements)
		if maps.Equal(a.labels, earlier) {
			if err != nil {
				return nil, err
			}
			return a.image()
		}
		earlier = a.labels
	}
	return nil, errors.New("the labels never settle; load forward addresses with la")
}

// pass assembles every statement and returns the first error. It goes on after an
// error, because that may only be a reference to a label that is yet to come.
func (a *assembler) pass(statements []statement) (first error) {
	for _, s := range statements {
		a.err = nil
		a.statement(s)
		if a.err != nil && first == nil {
			first = fmt.Errorf("line %d: %s: %w", s.line, s.name, a.err)
		}
	}
	return first
}

func (a *assembler) statement(s statement) {
	switch {
	case s.isLabel:
		a.define(s.name)
	case s.name[0] == '.':
		a.directive(s.name, s.operands)
	default:
		a.instruction(s.name, s.operands)
	}
}

func (a *assembler) define(label string) {
	if isDigit(label[0]) {
		a.locals[label]++
		label = localName(label, a.locals[label])
	}
	if _, taken := a.labels[label]; taken {
		a.fail(errors.New("the label is defined twice"))
	}
	if _, taken := builtins()[label]; taken {
		a.fail(errors.New("the label hides a register's name"))
	}
	a.labels[label] = a.pc()
}

func localName(label string, nth int) string { return fmt.Sprintf("%s#%d", label, nth) }

func (a *assembler) fail(err error) { a.err = cmp.Or(a.err, err) }

func (a *assembler) pc() uint64 { return a.segments[len(a.segments)-1].End() }

func (a *assembler) emit(p []byte) {
	last := &a.segments[len(a.segments)-1]
	last.Data = append(last.Data, p...)
}

func (a *assembler) emitInt(v uint64, size int) {
	var p [8]byte
	binary.LittleEndian.PutUint64(p[:], v)
	a.emit(p[:size])
}

func (a *assembler) image() (*Image, error) {
	im := &Image{XLEN: a.xlen, Entry: Origin, Symbols: a.labels}
	maps.DeleteFunc(im.Symbols, func(name string, _ uint64) bool { return isDigit(name[0]) })
	im.Segments = slices.DeleteFunc(a.segments, func(s Segment) bool { return len(s.Data) == 0 })
	if start, ok := im.Symbols["_start"]; ok {
		im.Entry = start
	} else if len(im.Segments) > 0 {
		im.Entry = im.Segments[0].Addr
	}
	slices.SortFunc(im.Segments, func(a, b Segment) int { return cmp.Compare(a.Addr, b.Addr) })
	for i := 1; i < len(im.Segments); i++ {
		if addr := im.Segments[i].Addr; addr < im.Segments[i-1].End() {
			return nil, fmt.Errorf("two segments overlap at %#x", addr)
		}
	}
	return im, nil
}

// A Target is a machine that an image can be loaded into without a file.
type Target interface {
	WritePhysical(addr uint64, p []byte) error
	SetPC(pc uint64)
}

// Load copies the segments to the target and sets its PC.
func (im *Image) Load(target Target) error {
	for _, s := range im.Segments {
		if err := target.WritePhysical(s.Addr, s.Data); err != nil {
			return err
		}
	}
	target.SetPC(im.Entry)
	return nil
}
