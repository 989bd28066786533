package runner

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// quotedSize is about the most bytes that are shown of one line.
const quotedSize = 120

// readExpected reads a file of expected output. It decodes the file only if that has
// a byte-order mark, because output may be binary.
func readExpected(path string) (string, error) {
	data, err := suite.ReadFile(path)
	text := string(data)
	for _, mark := range []string{"\ufeff", "\xff\xfe", "\xfe\xff"} {
		if strings.HasPrefix(text, mark) {
			if decoded, notText := usertext.Decode(data); notText == nil {
				text = decoded
			}
			break
		}
	}
	return text, err
}

func unixLines(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }

// firstDifference returns the first line that differs, or nil if the texts are
// equal.
func firstDifference(expected, actual string) *results.Difference {
	if expected == actual {
		return nil
	}
	at := 0
	for at < min(len(expected), len(actual)) && expected[at] == actual[at] {
		at++
	}
	start := strings.LastIndexByte(expected[:at], '\n') + 1
	describe := func(text string) string {
		line, _, ended := strings.Cut(text[start:], "\n")
		switch {
		case start == len(text):
			return "(no such line)"
		case !ended && at == len(text):
			return quoteAround(line, at-start) + " (with no line end)"
		}
		return quoteAround(line, at-start)
	}
	return &results.Difference{Line: strings.Count(expected[:at], "\n") + 1, Expected: describe(expected), Actual: describe(actual)}
}

// quoteAround quotes a line. Of a long line, it quotes only the part around the byte
// offset at.
func quoteAround(line string, at int) string {
	from, before, after := 0, "", ""
	if at > quotedSize*2/3 {
		from, before = runeStart(line, at-quotedSize/3), "..."
	}
	if end := from + quotedSize; end < len(line) {
		line, after = line[:runeStart(line, end)], "..."
	}
	return before + strconv.Quote(line[from:]) + after
}

func runeStart(text string, i int) int {
	for n := 1; n < utf8.UTFMax && !utf8.RuneStart(text[i]); n++ {
		i--
	}
	return i
}
