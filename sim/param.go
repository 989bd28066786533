package sim

import "strings"

// Parameter describes one name that Config.Overrides accepts. Its values are
// text, spelt as an override spells them.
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
