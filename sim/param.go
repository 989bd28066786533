package sim

import (
	"strings"

	"github.com/rvsim-project/rvsim/elfload"
)

// Parameter describes one name that Config.Overrides accepts. Its values are
// text, spelt as an override spells them. "(null)" stands for unset: as an
// override, it leaves a parameter as if it had never been given.
type Parameter struct {
	Name        string   // without the prefix "riscvOVPsim/cpu/"
	Type        string   // Boolean, Double, Endian, Enumeration, Pointer, String, Uns32 or Uns64
	Range       string   // the legal values in words; empty if any will do
	Choices     []string // the legal values, if they are few
	Default     string
	Value       string
	Overridden  bool
	System      bool // belongs to the simulator, not to the processor or a library
	Description string
}

// Parameters lists every parameter with its default and value under c. It
// fails if c's variant or one of its overrides is not valid.
func (c Config) Parameters() ([]Parameter, error) {
	if c.Board != nil && c.VariantFor == nil {
		c.VariantFor = firstELF(c.Board.BIOS, c.Board.Kernel)
	}
	s, given, err := c.overridden()
	if err != nil {
		return nil, err
	}
	prefix := semihostPrefix32
	if s.hart.XLEN == 64 {
		prefix = semihostPrefix64
	}
	table, defaults := s.parameters(), c.defaults(s.variant, s.hart.XLEN).parameters()
	firstSystem := len(table) - len(s.systemParameters())
	list := make([]Parameter, len(table))
	for i, p := range table {
		list[i] = Parameter{
			Name:        strings.Replace(p.name, semihostPrefix, prefix, 1),
			Type:        p.value.kind,
			Range:       p.value.domain(),
			Choices:     p.value.choices,
			Default:     defaults[i].value.get(),
			Value:       p.value.get(),
			Overridden:  given[p.name],
			System:      i >= firstSystem,
			Description: p.description,
		}
	}
	return list, nil
}

// firstELF returns the first of a board's images that is an ELF file, which
// decides the variant. New reports any image that cannot be read.
func firstELF(paths ...string) *elfload.File {
	for _, path := range paths {
		if file, err := elfload.Open(path); err == nil {
			return file
		}
	}
	return nil
}
