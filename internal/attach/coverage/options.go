package coverage

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
)

// Options describe what to cover. The zero value is basic coverage of all that
// the processor has, over the whole run.
type Options struct {
	Level      Level
	Extensions Extensions
	// Start and Finish are symbols. Collection is on from each arrival at Start
	// until the next at Finish. One that the program lacks has no effect.
	Start, Finish string
}

// Level is how closely a summary looks at each instruction.
type Level uint8

// The levels.
const (
	Basic Level = iota
	Extended
)

// ParseLevel reads a level's name, in any case.
func ParseLevel(name string) (Level, error) {
	for _, level := range []Level{Basic, Extended} {
		if strings.EqualFold(name, level.String()) {
			return level, nil
		}
	}
	return Basic, errors.New("expected basic or extended")
}

func (l Level) String() string { return [...]string{"basic", "extended"}[l] }

// Extensions is a set of parts of the ISA. The empty set stands for all that
// the processor has.
type Extensions uint16

// Each instruction belongs to one of these.
const (
	extI Extensions = 1 << iota
	extM
	extA
	extF
	extD
	extC
	extZicsr
	extZifencei
	extPrivileged
	extEnd
)

// extensionNames is indexed by bit.
var extensionNames = [...]string{"I", "M", "A", "F", "D", "C", "Zicsr", "Zifencei", "Privileged"}

// ParseExtensions reads a list such as "I,M,Zicsr", "RVI,RVIC" or "rv32imac_zicsr".
func ParseExtensions(list string) (Extensions, error) {
	var set Extensions
	for _, word := range strings.FieldsFunc(list, func(c rune) bool { return strings.ContainsRune(",_ \t", c) }) {
		e, ok := parseExtension(strings.ToUpper(word))
		if !ok {
			return 0, fmt.Errorf("%q is not an extension that rvsim has; expected a list from %v", word, extEnd-1)
		}
		set |= e
	}
	if set == 0 {
		return 0, fmt.Errorf("expected a list from %v", extEnd-1)
	}
	return set, nil
}

func parseExtension(word string) (set Extensions, ok bool) {
	if rest, prefixed := strings.CutPrefix(word, "RV"); prefixed {
		word = strings.TrimPrefix(strings.TrimPrefix(rest, "32"), "64")
		if word == "IC" || word == "FC" || word == "DC" { // riscvOVPsim's names for parts of C
			return extC, true
		}
	}
	if set = named(word); set != 0 {
		return set, true
	}
	for _, c := range word {
		e := named(string(c))
		if e == 0 {
			return 0, false
		}
		set |= e
	}
	return set, set != 0
}

func named(name string) Extensions {
	switch name {
	case "E":
		return extI
	case "G":
		return extI | extM | extA | extF | extD | extZicsr | extZifencei
	case "S", "U", "N", "PRIV", "PRIVILEGE":
		return extPrivileged
	}
	for bit, known := range extensionNames {
		if strings.EqualFold(name, known) {
			return 1 << bit
		}
	}
	return 0
}

func (e Extensions) String() string {
	var names []string
	for bit, name := range extensionNames {
		if e>>bit&1 != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ",")
}

func (e Extensions) includes(part Extensions) bool { return e == 0 || e&part != 0 }

func (e Extensions) union(other Extensions) Extensions {
	if e == 0 || other == 0 {
		return 0
	}
	return e | other
}

// letters returns the bits of misa that the set names.
func (e Extensions) letters() (letters param.Extensions) {
	for bit, name := range extensionNames {
		if e>>bit&1 != 0 && len(name) == 1 {
			letters |= letter(rune(name[0]))
		}
	}
	return letters
}

func extensionOf(mnemonic string, in *isa.Inst) Extensions {
	for _, e := range []Extensions{extC, extD, extF, extA, extM} {
		if in.Needs.Has(e.letters()) {
			return e
		}
	}
	switch {
	case in.Op.IsCSR():
		return extZicsr
	case in.Op >= isa.Uret:
		return extPrivileged
	case mnemonic == "fence.i":
		return extZifencei
	}
	return extI
}
