package sim

import (
	"strings"

	"github.com/rvsim-project/rvsim/elfload"
)

// Parameter describes one name that [Config.Overrides] accepts. Its values are text, spelt as
// in an override. The text "(null)" means that the parameter is unset. As the value of an
// override, it withdraws any earlier override of that parameter.
type Parameter struct {
	// Name is the parameter's name, without the prefix "riscvOVPsim/cpu/".
	Name string
	// Type is Boolean, Double, Endian, Enumeration, Pointer, String, Uns32 or Uns64.
	Type string
	// Range describes the legal values in words. It is empty if any value will do.
	Range string
	// Choices lists the legal values, if they are few.
	Choices []string
	// Default is the value without any override of this parameter.
	Default string
	// Value is the value after the overrides.
	Value string
	// Overridden is true if an override sets the parameter.
	Overridden bool
	// System is true if the parameter belongs to the simulator, and not to the processor,
	// semihosting or the signature dump.
	System bool
	// Description says in one line what the parameter does.
	Description string
}

// Parameters lists every parameter with its default and value under c. It
// fails if c's variant or one of its overrides is not valid.
func (c Config) Parameters() ([]Parameter, error) {
	c = c.withBoardProgram()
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

// withBoardProgram lets the first of a board's images that is an ELF file decide the variant,
// as New does. It ignores an image that cannot be read, which New reports.
func (c Config) withBoardProgram() Config {
	if c.Board == nil {
		return c
	}
	for _, path := range []string{c.Board.BIOS, c.Board.Kernel} {
		if c.VariantFor == nil {
			c.VariantFor, _ = elfload.Open(path)
		}
	}
	return c
}
