package runner

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/attach/signature"
	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
	"github.com/rvsim-project/rvsim/trace"
)

// signatureData is the bytes of a signature, and how many of them go on each line.
type signatureData struct {
	bytes []byte
	width int
}

func (s signatureData) String() string {
	var text strings.Builder
	_ = signature.WriteLines(&text, s.bytes, s.width) // A strings.Builder cannot fail.
	return text.String()
}

// parseSignatureLine returns the bytes of one little-endian number, or nil.
func parseSignatureLine(line string) []byte {
	number, err := hex.DecodeString(line)
	if err != nil {
		return nil
	}
	slices.Reverse(number)
	return number
}

// readSignature reads a reference, whose first line gives the width.
func readSignature(path string) (s signatureData, err error) {
	data, err := suite.ReadFile(path)
	if err != nil {
		return s, err
	}
	text, err := usertext.Decode(data)
	if err != nil {
		return s, err
	}
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		number := parseSignatureLine(line)
		if s.width == 0 {
			s.width = len(number)
		}
		if number == nil || len(number) > s.width || len(s.bytes)%s.width != 0 {
			return s, fmt.Errorf("line %d is %s; expected hexadecimal numbers of one length, one to a line", i+1, quoteAround(line, 0))
		}
		s.bytes = append(s.bytes, number...)
	}
	if s.width == 0 {
		return s, errors.New("it is empty")
	}
	return s, nil
}

// dump collects what --signaturedump prints, from the machine's messages.
type dump struct {
	// wanted is set if the test has a reference signature.
	wanted bool
	bytes  []byte
	// verdict is the last message about sigdump/ResultReg: signature.Passed, Failed or
	// NoVerdict. It is empty if that override is not set.
	verdict string
}

func (d *dump) judges() bool { return d.wanted || d.verdict != "" }

func (d *dump) intercept(m trace.Message) bool {
	if signature.IsVerdict(m) || m.ID == signature.MessageID && m.Text == signature.NoVerdict {
		d.verdict = m.Text
	}
	if !d.wanted || !m.Bare {
		return false
	}
	number := parseSignatureLine(m.Text)
	d.bytes = append(d.bytes, number...)
	return number != nil
}
