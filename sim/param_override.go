package sim

import (
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

// The parameters of semihosting are accepted under three prefixes. The table of parameters
// uses the shortest.
const (
	semihostPrefix   = "pk/"
	semihostPrefix32 = "riscv32Newlib/"
	semihostPrefix64 = "riscv64Newlib/"
)

// override applies "name=value" settings in order, and returns the names given.
func (s *settings) override(overrides []string) (map[string]bool, error) {
	if len(overrides) == 0 {
		return nil, nil
	}
	table := s.parameters()
	texts, err := textsOf(table, overrides)
	if err != nil {
		return nil, err
	}
	given := map[string]bool{}
	for i, p := range table {
		for _, text := range texts[i] {
			if err := p.set(text); err != nil {
				return nil, err
			}
			given[p.name] = true
		}
	}
	return given, nil
}

// textsOf returns the values that the overrides give to each parameter of the
// table, in order. The value "(null)" withdraws those before it.
func textsOf(table []parameter, overrides []string) ([][]string, error) {
	texts := make([][]string, len(table))
	for _, override := range overrides {
		pattern, text, ok := strings.Cut(override, "=")
		if !ok {
			return nil, fmt.Errorf("override %q has no value; write %s/name=value", override, CPUName)
		}
		found := false
		for i, p := range table {
			if !p.matches(pattern) {
				continue
			}
			found = true
			if text == unsetText {
				texts[i] = nil
			} else {
				texts[i] = append(texts[i], text)
			}
		}
		if !found {
			return nil, unknownOverride(pattern, table)
		}
	}
	return texts, nil
}

func (p parameter) set(text string) error {
	err := p.value.set(text)
	switch {
	case err == nil || p.name == "variant":
		// The error for an unknown variant is already a whole message.
		return err
	case errors.Is(err, errDomain):
		return fmt.Errorf("bad value %q for %s: expected %s", text, p.name, p.value.domain())
	default:
		return fmt.Errorf("bad value %q for %s: %w", text, p.name, err)
	}
}

// spellings returns the names by which the parameter is known.
func (p parameter) spellings() []string {
	if name, ok := strings.CutPrefix(p.name, semihostPrefix); ok {
		return []string{p.name, semihostPrefix32 + name, semihostPrefix64 + name}
	}
	return []string{p.name}
}

func (p parameter) matches(pattern string) bool {
	pattern = trimCPUName(pattern)
	for _, name := range p.spellings() {
		if matchStars(pattern, name) {
			return true
		}
	}
	return false
}

// trimCPUName removes a pattern's first two components if they match CPUName.
func trimCPUName(pattern string) string {
	platform, rest, _ := strings.Cut(pattern, "/")
	_, name, ok := strings.Cut(rest, "/")
	if ok && matchStars(pattern[:len(platform)+len(rest)-len(name)], CPUName) {
		return name
	}
	return pattern
}

// matchStars is path.Match with * as the only special character.
func matchStars(pattern, name string) bool {
	if !strings.Contains(pattern, "*") || strings.ContainsAny(pattern, `?[\`) {
		return pattern == name
	}
	matched, _ := path.Match(pattern, name) // Only [ and \ can make a pattern malformed.
	return matched
}

// unknownOverride returns the error for a pattern that matches no parameter.
func unknownOverride(pattern string, table []parameter) error {
	name := trimCPUName(pattern)
	if extension, ok := unimplementedExtension(name); ok {
		return fmt.Errorf("override %s belongs to the %s extension, which rvsim does not implement; remove it", name, extension)
	}
	// The last component alone decides, so a wrong prefix finds its parameter too.
	leaves, byLeaf := make([]string, len(table)), map[string]string{}
	for i, p := range table {
		leaves[i] = path.Base(p.name)
		byLeaf[leaves[i]] = p.name
	}
	if leaf, ok := usertext.Nearest(path.Base(name), leaves); ok {
		return fmt.Errorf("unknown override %q; did you mean %s/%s?", pattern, CPUName, byLeaf[leaf])
	}
	return fmt.Errorf("unknown override %q; --showoverrides lists them all", pattern)
}
