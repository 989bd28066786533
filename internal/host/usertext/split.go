package usertext

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Quoting is a set of rules for splitting text into words. Under all of them,
// white space separates words, quotes group them, and nothing is expanded.
type Quoting struct {
	isSpace func(rune) bool
	quotes  string
	// comments lets # end the text. A lone backslash at its end, which is left
	// over from a shell script, is dropped too.
	comments bool
	// shell lets a backslash escape, keeps `...` and $(...) whole, and refuses operators.
	// Without it, Windows paths need no escaping.
	shell bool
}

// These are the quotings that rvsim reads.
var (
	ControlLine   = Quoting{isSpace: unicode.IsSpace, quotes: `"`, comments: true}
	ManifestValue = Quoting{isSpace: among(" \t\n"), quotes: `"'`}
	ShellCommand  = Quoting{isSpace: among(" \t\r\n"), quotes: `"'`, shell: true}
)

func among(set string) func(rune) bool {
	return func(r rune) bool { return strings.ContainsRune(set, r) }
}

// Split returns the words of text. Unless it fails, the result is not nil.
func (q Quoting) Split(text string) ([]string, error) {
	words := []string{}
	for {
		text = strings.TrimLeftFunc(text, q.isSpace)
		if q.endsWord(text) || q.comments && strings.TrimRightFunc(text, q.isSpace) == `\` {
			return words, nil
		}
		word, rest, err := q.cutWord(text)
		if err != nil {
			return nil, err
		}
		words, text = append(words, word), rest
	}
}

func (q Quoting) endsWord(rest string) bool {
	r, _ := utf8.DecodeRuneInString(rest)
	return rest == "" || q.isSpace(r) || q.comments && r == '#'
}

// cutWord returns the word at the start of text, without its quotes.
func (q Quoting) cutWord(text string) (word, rest string, err error) {
	var out strings.Builder
	// open is the quote that has yet to be closed, or 0.
	var open byte
	for text != "" && (open != 0 || !q.endsWord(text)) {
		_, size := utf8.DecodeRuneInString(text)
		piece := text[:size]
		switch c := text[0]; {
		case open != 0 && c == open:
			open, piece = 0, ""
		case open == 0 && strings.ContainsAny(piece, q.quotes):
			open, piece = c, ""
		case !q.shell || open == '\'':
		case c == '\\':
			piece, size, err = unescape(text)
		case open != 0:
		case c == '`' || strings.HasPrefix(text, "$("):
			size, err = substitutionSize(text)
			piece = text[:size]
		case strings.ContainsAny(piece, ";&|<>()"):
			err = fmt.Errorf("%s needs quotes around it", piece)
		}
		if err != nil {
			return "", "", err
		}
		out.WriteString(piece)
		text = text[size:]
	}
	switch open {
	case '"':
		return "", "", errors.New("a double quote is not closed")
	case '\'':
		return "", "", errors.New("a quote is not closed")
	}
	return out.String(), text, nil
}

// unescape reads the backslash at the start of text, and the byte after it.
func unescape(text string) (piece string, size int, err error) {
	switch {
	case len(text) < 2:
		return "", 0, errors.New("a backslash ends it")
	case text[1] == 't':
		return "\t", 2, nil
	case text[1] == 'n':
		return "\n", 2, nil
	}
	return text[1:2], 2, nil
}

// substitutionSize measures the `...` or $(...) at the start of text.
func substitutionSize(text string) (int, error) {
	opening, closing := "$(", byte(')')
	if text[0] == '`' {
		opening, closing = "`", '`'
	}
	for i := len(opening); i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case closing:
			return i + 1, nil
		}
	}
	return 0, fmt.Errorf("%s is not closed", opening)
}
