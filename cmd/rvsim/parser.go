package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

// word is one word of a command line or control file.
type word struct {
	text string
	// file and line give the word's position in a control file. On the command line,
	// file is empty.
	file string
	line int
}

// locate adds the word's position to an error about it.
func (w word) locate(err error) error {
	if w.file == "" {
		return err
	}
	return fmt.Errorf("%s:%d: %w", w.file, w.line, err)
}

// parser reads riscvOVPsim's grammar into a flag set. It runs ahead of cobra,
// which would silently take -finishafter for -f inishafter, and which could
// not say on which line of a control file a value was wrong.
type parser struct {
	flags *pflag.FlagSet
	// stopAtOperand leaves everything from the first operand on unread.
	stopAtOperand bool
	operands      []string
	includes      includes

	// refusal is the error for the first value that a flag refused. The parser reads
	// on after it, to learn of the files that later flags name.
	refusal error
	// tookFlag is set if some flag's value looks like another flag, which suggests
	// that the real value was forgotten.
	tookFlag bool
}

// parse sets the flags among args, and collects the other words in p.operands.
// It returns the first mistake.
func (p *parser) parse(args []string) error {
	words := make([]word, len(args))
	for i, arg := range args {
		words[i].text = arg
	}
	err := p.parseWords(words)
	if err == nil && p.refusal != nil && !p.tookFlag {
		return valueError{p.refusal, p.operands}
	}
	return cmp.Or(p.refusal, err)
}

func (p *parser) parseWords(words []word) (err error) {
	for len(words) > 0 && err == nil {
		w, rest := words[0], words[1:]
		switch {
		case isFlag(w.text):
			rest, err = p.parseFlag(w, rest)
		case w.file != "":
			err = w.locate(strayWord(w.text))
		case w.text == "--":
			p.operands, rest = append(p.operands, texts(rest)...), nil
		case p.stopAtOperand:
			p.operands, rest = texts(words), nil
		default:
			p.operands = append(p.operands, w.text)
		}
		words = rest
	}
	return err
}

// parseFlag sets the flag that w names, and returns the words that it did not use.
func (p *parser) parseFlag(w word, rest []word) ([]word, error) {
	spelling, attached, hasAttached := cutValue(p.flags, w.text)
	declared := lookupFlag(p.flags, spelling)
	if declared == nil {
		return nil, w.locate(unknownFlag(p.flags, spelling))
	}
	f, n := describe(declared), 0
	if hasAttached {
		rest, n = append([]word{{attached, w.file, w.line}}, rest...), 1
	}
	switch {
	case f.arg == "":
		if len(rest) > 0 && f.scope != "" && rest[0].text == string(f.scope) {
			rest, hasAttached = rest[1:], false
		}
		if !hasAttached {
			return rest, p.set(f, w, "true")
		}
		return rest[1:], p.setSwitch(f, rest[0])
	case f.syntax == restOfWords:
		return nil, p.set(f, w, joinRest(texts(rest)))
	case f.syntax == assignments:
		return p.setAssignments(f, rest, n)
	case len(rest) == 0:
		return nil, w.locate(fmt.Errorf("--%s needs a value: --%s <%s>", f.name, f.name, f.arg))
	}
	p.tookFlag = p.tookFlag || !hasAttached && isFlag(rest[0].text)
	if f.name == "override" {
		return skipListingNotes(rest[1:]), p.setValue(f, rest[0])
	}
	return rest[1:], p.setValue(f, rest[0])
}

// cutValue splits a flag from a value in the same word: one that follows =, or
// a number joined to a short flag that takes numbers, as in -j2. No long flag
// has a digit for its second character, so -output and -finishafter stay long.
func cutValue(flags *pflag.FlagSet, text string) (spelling, value string, found bool) {
	if name := flagName(text); len(name) > 1 && strings.ContainsAny(name[1:2], "0123456789.") {
		if short := flags.ShorthandLookup(name[:1]); short != nil && describe(short).takesNumber() {
			return "-" + name[:1], name[1:], true
		}
	}
	return strings.Cut(text, "=")
}

// skipListingNotes drops the type, default and description that follow a value
// on a line of --showoverrides, so that a saved listing is a control file.
func skipListingNotes(words []word) []word {
	if len(words) < 2 || words[0].file == "" || !strings.HasPrefix(words[0].text, "(") || !strings.HasPrefix(words[1].text, "(default=") {
		return words
	}
	line := words[0].line
	for len(words) > 0 && words[0].line == line {
		words = words[1:]
	}
	return words
}

func (p *parser) setSwitch(f *flag, w word) error {
	on, err := usertext.Bool(w.text)
	if err != nil {
		return w.locate(explain(f, w.text, badValue{err}))
	}
	return p.set(f, w, strconv.FormatBool(on))
}

func (p *parser) setValue(f *flag, w word) error {
	value := w.text
	if f.scope != "" {
		value = strings.TrimPrefix(value, string(f.scope)+"=")
	}
	switch {
	case value == "" && f.arg == "file":
		return w.locate(fmt.Errorf("--%s needs a file name, but its value is empty", f.name))
	case f.syntax == includedWords:
		return p.include(value, w)
	}
	return p.set(f, w, value)
}

// setAssignments sets f to each leading name=value word, and to at least n words.
func (p *parser) setAssignments(f *flag, words []word, n int) ([]word, error) {
	for n < len(words) && !isFlag(words[n].text) && strings.Contains(words[n].text, "=") {
		n++
	}
	for _, w := range words[:n] {
		if err := p.set(f, w, w.text); err != nil {
			return nil, err
		}
	}
	return words[n:], nil
}

// set gives f its value. If f refuses the value, set records the error in p.refusal
// and lets the parse go on. An error from a switch ends the parse, because the
// switch may have been meant to change what the command does.
func (p *parser) set(f *flag, w word, value string) error {
	err := p.flags.Set(f.name, value)
	if err == nil {
		return nil
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok && f.set != nil {
		err = explain(f, value, invalid.Unwrap())
	}
	if f.arg == "" {
		return w.locate(err)
	}
	p.refusal = cmp.Or(p.refusal, w.locate(err))
	return nil
}

func explain(f *flag, value string, err error) error {
	if _, ok := errors.AsType[badValue](err); ok {
		return fmt.Errorf("bad value %q for --%s: %w", value, f.name, err)
	}
	return err
}

func isFlag(text string) bool {
	return strings.HasPrefix(text, "-") && text != "-" && text != "--"
}

// flagName removes one or two dashes.
func flagName(spelling string) string {
	return strings.TrimPrefix(strings.TrimPrefix(spelling, "-"), "-")
}

// lookupFlag finds a short flag by its exact letter, or a long one in any case.
func lookupFlag(flags *pflag.FlagSet, spelling string) *pflag.Flag {
	name := flagName(spelling)
	if len(name) == 1 {
		return flags.ShorthandLookup(name)
	}
	return flags.Lookup(strings.ToLower(name))
}

func unknownFlag(flags *pflag.FlagSet, spelling string) error {
	var names []string
	flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	if nearest, ok := usertext.Nearest(flagName(spelling), names); ok {
		return fmt.Errorf("unknown flag %q; did you mean --%s?", spelling, nearest)
	}
	help := "--help"
	if flags.Lookup("helpall") != nil {
		help = "--helpall"
	}
	return fmt.Errorf("unknown flag %q; %s lists the flags", spelling, help)
}

// joinRest packs many words into one flag value. No argument can hold a NUL.
func joinRest(words []string) string {
	return strings.Join(append(words, ""), "\x00")
}

// splitRest undoes joinRest. Its result is never nil.
func splitRest(value string) []string {
	words := strings.Split(value, "\x00")
	return words[:len(words)-1]
}

func texts(words []word) []string {
	list := make([]string, len(words))
	for i, w := range words {
		list[i] = w.text
	}
	return list
}
