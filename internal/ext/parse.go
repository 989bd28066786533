package ext

// This file has the one parser of ISA strings, such as rv64gc_zicond or
// rv32i2p1_m2p0.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

// maxISALength is far more than the names and versions of all extensions need.
const maxISALength = 4096

const digits = "0123456789"

// general is what the letter G stands for.
var general = []string{"i", "m", "a", "f", "d", "zicsr", "zifencei"}

// profiles holds the ISA string of each profile that rvsim can run.
var profiles = map[string]string{"rvi20u32": "rv32i", "rvi20u64": "rv64i"}

// Parse returns the processor that a user asks for with an ISA string, a
// profile's name or "max", in any letter case. Only "max" takes its XLEN from
// maxXLEN. Whatever the string, the processor has all three modes and the
// extensions marked Always.
func Parse(text string, maxXLEN int) (Set, error) {
	if strings.EqualFold(strings.TrimSpace(text), "max") {
		return Max(maxXLEN), nil
	}
	xlen, terms, err := split(text)
	if err != nil {
		return Set{}, err
	}
	s := Set{XLEN: xlen}.With(S, U).WithAlways()
	for _, t := range terms {
		if e := Lookup(t.name); e != nil {
			s = s.WithImplied(e)
		}
		part, _ := findPart(t.name)
		for _, name := range part.Implies {
			s = s.WithImplied(Lookup(name))
		}
	}
	for _, t := range terms {
		if err := s.check(t); err != nil {
			return Set{}, err
		}
	}
	if err := s.conflict(); err != nil {
		return Set{}, err
	}
	return s, nil
}

// Gather is the lenient form of Parse, for a string that describes a program or
// only hints at a processor. It returns the extensions that the string names or
// implies, with a whole extension in place of each part of one. The names that
// rvsim does not know come back in unknown. Versions and conflicts are ignored.
// If a word is malformed, Gather returns an error, but still reads the others.
func Gather(text string) (s Set, unknown []string, err error) {
	xlen, terms, err := split(text)
	s = Set{XLEN: xlen}
	for _, t := range terms {
		e := Lookup(t.name)
		if e == nil {
			_, e = findPart(t.name)
		}
		if e == nil {
			unknown = append(unknown, t.name)
			continue
		}
		s = s.WithImplied(e)
	}
	return s, unknown, err
}

// Spelled returns the extensions that one lower-case word of an ISA string spells
// out, such as "imac", "g" or "zicsr2p0", without those that they imply. A part
// stands for its whole extension. ok is false if the word is malformed, or has a
// name or a version that rvsim lacks.
func Spelled(word string) (s Set, ok bool) {
	terms, err := splitWord(word)
	for _, t := range terms {
		if _, whole := findPart(t.name); whole != nil && Lookup(t.name) == nil {
			t = term{name: whole.Name}
		}
		e := Lookup(t.name)
		if e == nil || t.checkVersion(e.Version) != nil {
			return Set{}, false
		}
		s = s.With(e)
	}
	return s, err == nil && word != ""
}

// findPart returns the part that has a name, and the extension that contains it.
// whole is nil if there is no such part.
func findPart(name string) (part Part, whole *Extension) {
	for _, e := range extensions {
		for _, part := range e.Parts {
			if part.Name == name {
				return part, e
			}
		}
	}
	return Part{}, nil
}

// check says why a set does not provide what a term of its string asks for.
func (s Set) check(t term) error {
	if e := Lookup(t.name); e != nil {
		return t.checkVersion(e.Version)
	}
	part, whole := findPart(t.name)
	switch {
	case whole == nil:
		return unknownExtension(t)
	case part.XLEN != 0 && part.XLEN != s.XLEN:
		return fmt.Errorf("only RV%d has %s; leave it out", part.XLEN, Title(t.name))
	case !s.Has(whole):
		return fmt.Errorf("rvsim has %s only as a part of %s; add %s", Title(t.name), whole, whole.Name)
	}
	return t.checkVersion(partVersion)
}

// checkVersion accepts any ratified version whose major number is not newer than
// that of implemented. A later minor version only adds to an earlier one, or
// clarifies it.
func (t term) checkVersion(implemented string) error {
	if t.version == "" {
		return nil
	}
	asked, _, _ := strings.Cut(t.version, "p")
	have, _, _ := strings.Cut(implemented, ".")
	major, err := strconv.Atoi(asked)
	newest, _ := strconv.Atoi(have)
	if err == nil && major >= 1 && major <= newest {
		return nil
	}
	return fmt.Errorf("rvsim has version %s of %s, not %s", implemented, Title(t.name), t.dottedVersion())
}

// conflict names two extensions of the set that cannot coexist, if there are any.
func (s Set) conflict() error {
	for e := range s.All() {
		for _, name := range e.Conflicts {
			if other := Lookup(name); s.Has(other) {
				return fmt.Errorf("%s conflicts with %s; leave one of them out", e, other)
			}
		}
	}
	return nil
}

// A term is one extension in an ISA string.
type term struct {
	name string
	// version is empty, or like "2" or "2p1".
	version string
	// word is the text between underscores that holds the term. It is empty for
	// the terms in front of the first underscore.
	word string
}

func (t term) dottedVersion() string { return strings.Replace(t.version, "p", ".", 1) }

// split reads the syntax of an ISA string. It expands a profile and the letter G.
// It skips the rest of a malformed word, and returns the first error.
func split(text string) (xlen int, terms []term, err error) {
	if len(text) > maxISALength {
		return 0, nil, fmt.Errorf("an ISA string has at most %d characters", maxISALength)
	}
	words := strings.Split(strings.ToLower(strings.TrimSpace(text)), "_")
	xlen, words[0], err = cutPrefix(words[0])
	if err != nil {
		return 0, nil, err
	}
	terms, err = splitWord(words[0])
	for _, word := range words[1:] {
		more, malformed := splitWord(word)
		for i := range more {
			more[i].word = word
		}
		terms, err = append(terms, more...), cmp.Or(err, malformed)
	}
	return xlen, terms, err
}

// splitWord returns the extensions of a word, which has no underscore. With an
// error, it returns those that come before the mistake.
func splitWord(word string) (terms []term, err error) {
	for word != "" {
		var t term
		t, word, err = cutTerm(word)
		if err != nil {
			return terms, err
		}
		terms = append(terms, expand(t)...)
	}
	return terms, nil
}

// cutPrefix takes "rv32" or "rv64" from the first word, and checks that a base follows.
func cutPrefix(word string) (xlen int, rest string, err error) {
	if meaning, ok := profiles[word]; ok {
		word = meaning
	}
	switch {
	case strings.HasPrefix(word, "rv32"):
		xlen = 32
	case strings.HasPrefix(word, "rv64"):
		xlen = 64
	default:
		return 0, "", unknownBase(word)
	}
	rest = word[len("rv32"):]
	if strings.IndexAny(rest, "ieg") != 0 {
		return 0, "", fmt.Errorf("rv%d must be followed by i, e or g", xlen)
	}
	return xlen, rest, nil
}

func unknownBase(word string) error {
	const expected = "expected rv32 or rv64 and the extensions, as in rv64gc_zicond, or max"
	switch nearest, isNear := usertext.Nearest(word, []string{"max", "rvi20u32", "rvi20u64"}); {
	case slices.Contains(missingProfiles, word):
		return fmt.Errorf("rvsim does not implement the %s profile; %s", strings.ToUpper(word), expected)
	case strings.HasPrefix(word, "rv128"):
		return errors.New("rvsim does not implement RV128; " + expected)
	case isNear && (nearest == "max" || strings.HasPrefix(word, "rvi")):
		return fmt.Errorf("%s; did you mean %s?", expected, nearest)
	}
	return errors.New(expected)
}

// cutTerm takes the first extension from a word, which has no underscore.
func cutTerm(word string) (t term, rest string, err error) {
	isStray := func(c rune) bool { return (c < 'a' || c > 'z') && (c < '0' || c > '9') }
	if at := strings.IndexFunc(word, isStray); at >= 0 {
		return term{}, "", fmt.Errorf("%q cannot be in an ISA string; put an underscore between extensions", []rune(word[at:])[0])
	}
	if strings.IndexAny(word, digits) == 0 {
		return term{}, "", fmt.Errorf("%q starts with a version, but names no extension", word)
	}
	if isLongName(word) {
		return cutVersion(word), "", nil
	}
	end := 1 + versionLength(word[1:])
	return term{name: word[:1], version: word[1:end]}, word[end:], nil
}

// isLongName reports whether a word is one extension, rather than a run of
// letters. Older strings have the letters of the modes, as in rv64gcsu or rv32isuc.
func isLongName(word string) bool {
	switch word[0] {
	case 'z':
		return true
	case 's':
		// Some names with the prefixes Sm and Ss, such as Smaia, also spell a run of letters.
		return strings.Trim(word, "imafdcnsux") != "" || strings.HasPrefix(word, "sm") || strings.HasPrefix(word, "ss")
	case 'x':
		return len(word) > 1
	}
	return false
}

// versionLength returns how much of the start of text is a version.
func versionLength(text string) int {
	afterMajor := strings.TrimLeft(text, digits)
	minor, hasMinor := strings.CutPrefix(afterMajor, "p")
	if afterMinor := strings.TrimLeft(minor, digits); afterMajor != text && hasMinor && afterMinor != minor {
		return len(text) - len(afterMinor)
	}
	return len(text) - len(afterMajor)
}

// cutVersion splits a long name from its version. Some names end in digits
// themselves, such as sv39, so the longest known name wins.
func cutVersion(word string) term {
	shortest := len(word)
	for end := len(word); end > 1; end-- {
		if versionLength(word[end:]) != len(word)-end {
			continue
		}
		_, whole := findPart(word[:end])
		if Lookup(word[:end]) != nil || whole != nil || slices.Contains(missing, word[:end]) {
			return term{name: word[:end], version: word[end:]}
		}
		shortest = end
	}
	return term{name: word[:shortest], version: word[shortest:]}
}

func expand(t term) []term {
	if t.name != "g" {
		return []term{t}
	}
	terms := make([]term, len(general))
	for i, name := range general {
		terms[i].name = name
	}
	return terms
}
