package asm

import "strings"

// A statement is a label, a directive or an instruction.
type statement struct {
	line     int
	name     string
	operands []string
	isLabel  bool
}

func parse(source string) (statements []statement) {
	for n, line := range strings.Split(source, "\n") {
		for _, text := range split(split(line, '#')[0], ';') {
			for text != "" {
				s := statement{line: n + 1}
				s.name, s.operands, s.isLabel, text = cutStatement(text)
				statements = append(statements, s)
			}
		}
	}
	return statements
}

// cutStatement takes a label from the start of text, or else all of it.
func cutStatement(text string) (name string, operands []string, isLabel bool, rest string) {
	end := strings.IndexAny(text, ": \t")
	switch {
	case end <= 0:
		return text, nil, false, ""
	case text[end] == ':':
		return text[:end], nil, true, strings.TrimSpace(text[end+1:])
	}
	return text[:end], split(text[end:], ','), false, ""
}

// split cuts text at each separator outside quotes, and trims the parts.
func split(text string, separator byte) (parts []string) {
	var quote byte
	start := 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case c == separator:
			parts = append(parts, strings.TrimSpace(text[start:i]))
			start = i + 1
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}

// cutBase splits "offset(register)".
func cutBase(operand string) (offset, base string, ok bool) {
	open := strings.LastIndexByte(operand, '(')
	if open < 0 || !strings.HasSuffix(operand, ")") {
		return "", "", false
	}
	base = operand[open+1 : len(operand)-1]
	_, ok = builtins()[base]
	return operand[:open], base, ok
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
