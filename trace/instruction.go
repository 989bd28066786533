package trace

import (
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
)

const (
	cpuName = "riscvOVPsim/cpu"

	// cachedTexts is enough entries for 64 KiB of code without a conflict.
	cachedTexts = 1 << 15
	// maxLabel is the most bytes of a symbol's name that are shown. It bounds the cache's
	// memory.
	maxLabel = 1024
)

// An instruction is everything that decides the text of a trace line.
type instruction struct {
	pc        uint64
	raw       uint32
	privilege csr.Privilege
	unfetched bool
}

// A position is one execution of an instruction.
type position struct {
	number uint64
	instruction
}

func positionOf(s *Step) position {
	return position{s.Number, instruction{s.PC, s.Raw, s.Privilege, s.Unfetched}}
}

func (t *Tracer) appendInstruction(b []byte, at position) []byte {
	b = append(b, "Info "...)
	if t.options.Numbers {
		b = appendNumber(b, at.number)
	}
	return append(b, t.texts.find(at.instruction).line...)
}

func appendNumber(b []byte, number uint64) []byte {
	return append(strconv.AppendUint(b, number, 10), ": "...)
}

// A text is an instruction's line, from the processor's name to the newline.
type text struct {
	instruction
	line []byte
	// place is the part of line that has the address and the label.
	place []byte
}

// textCache keeps the lines of recent instructions, and is direct-mapped by PC. The encoding
// is part of the key, so code that is rewritten or remapped needs no invalidation.
type textCache struct {
	m     Machine
	modes bool
	// texts and decoder are set on first use.
	decoder *codec.Decoder
	texts   *[cachedTexts]text
}

func (c *textCache) find(in instruction) *text {
	if c.texts == nil {
		c.texts, c.decoder = new([cachedTexts]text), decoderFor(c.m)
	}
	t := &c.texts[in.pc/2%cachedTexts]
	if t.instruction != in || t.line == nil {
		c.fill(t, in)
	}
	return t
}

// decoderFor returns the decoder for a machine's extensions, so that the trace does not name an
// instruction that the machine leaves undefined. A Machine need not have the method ISA.
func decoderFor(m Machine) *codec.Decoder {
	var extensions ext.Set
	if described, ok := m.(interface{ ISA() string }); ok {
		extensions, _, _ = ext.Gather(described.ISA())
	}
	extensions.XLEN = m.XLEN()
	return codec.For(extensions)
}

func (c *textCache) fill(t *text, in instruction) {
	const processor = "'" + cpuName + "', "
	b := appendPlace(append(t.line[:0], processor...), c.m, in.pc)
	placeEnd := len(b)
	if c.modes {
		b = append(append(b, in.privilege.String()...), ' ')
	}
	if in.unfetched {
		b = append(b, "(not fetched)"...)
	} else {
		b = c.decoder.AppendText(b, in.raw, in.pc)
	}
	b = append(b, '\n')
	*t = text{in, b, b[len(processor):placeEnd]}
}

// appendPlace appends an address and its label, as in "0x0000000080000018(boot+18): ".
func appendPlace(b []byte, m Machine, pc uint64) []byte {
	b = appendHex(append(b, "0x"...), pc, 64)
	if name, offset, ok := m.SymbolAt(pc); ok {
		b = appendLabel(append(b, '('), name)
		if offset != 0 {
			b = strconv.AppendUint(append(b, '+'), offset, 16)
		}
		b = append(b, ')')
	}
	return append(b, ": "...)
}

// appendLabel appends a symbol's name. It escapes any character that could split the name into
// several fields or lines, or control a terminal.
func appendLabel(b []byte, name string) []byte {
	for limit := len(b) + maxLabel; name != ""; {
		if len(b) >= limit {
			return append(b, "..."...)
		}
		r, size := utf8.DecodeRuneInString(name)
		if r == ' ' || r == utf8.RuneError || !unicode.IsPrint(r) {
			b, size = appendHex(append(b, `\x`...), uint64(name[0]), 8), 1
		} else {
			b = append(b, name[:size]...)
		}
		name = name[size:]
	}
	return b
}
