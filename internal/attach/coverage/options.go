package coverage

import (
	"errors"
	"strings"
)

// Options describe what to cover. The zero value is basic coverage of all that
// the processor has, over the whole run.
type Options struct {
	Level      Level
	Extensions Extensions
	// Start and Finish are symbols. Collection begins each time the PC reaches
	// Start, and ends each time it reaches Finish. A symbol that the program lacks
	// has no effect.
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
