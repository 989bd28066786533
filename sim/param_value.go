package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/internal/param"
)

// value converts between one setting and its text.
type value struct {
	// kind is the type's name in riscvOVPsim's listings.
	kind string
	// choices lists every legal text, if there are few.
	choices []string
	// bounds describes the legal range in words. It is nil if the value has no range.
	bounds func() string
	set    func(string) error
	get    func() string
}

// domain describes the legal texts.
func (v value) domain() string {
	if v.bounds != nil {
		return v.bounds()
	}
	if n := len(v.choices) - 1; n > 0 {
		return strings.Join(v.choices[:n], ", ") + " or " + v.choices[n]
	}
	return ""
}

// errDomain reports a text outside the value's domain. The caller adds what the domain is.
var errDomain = errors.New("outside the domain")

// unsetText is how listings show a parameter without a value. As an override, it
// leaves any parameter as if it had never been given.
const unsetText = "(null)"

func boolean(p *bool) value {
	v := either(p, "F", "T")
	v.kind = "Boolean"
	v.set = func(text string) (err error) {
		*p, err = usertext.Bool(text)
		return err
	}
	return v
}

// either returns an enumeration with two members, of which yes sets *p.
func either(p *bool, no, yes string) value {
	return value{
		kind:    "Enumeration",
		choices: []string{no, yes},
		set: func(text string) error {
			if text != no && text != yes {
				return errDomain
			}
			*p = text == yes
			return nil
		},
		get: func() string {
			if *p {
				return yes
			}
			return no
		},
	}
}

func littleEndian() value {
	v := either(new(bool), "none", "little")
	v.kind = "Endian"
	return v
}

func variantName(p *variant) value {
	return value{
		kind:    "Enumeration",
		choices: Variants(),
		set: func(text string) (err error) {
			*p, err = findVariant(text)
			return err
		},
		get: func() string { return cmp.Or(p.name, unsetText) },
	}
}

func uns32[T ~int | ~uint16 | ~uint32 | ~uint64](p *T, lowest, highest uint64) value {
	return value{
		kind:   "Uns32",
		bounds: func() string { return formatUint(lowest) + " to " + formatUint(highest) },
		set: func(text string) error {
			n, err := usertext.Address(text) // The large values are all addresses, sizes or masks.
			if err != nil || n < lowest || n > highest {
				return errDomain
			}
			*p = T(n)
			return nil
		},
		get: func() string { return formatUint(uint64(*p)) },
	}
}

// wideUns32 returns a value that is listed as Uns32, as in riscvOVPsim, but holds 64 bits.
func wideUns32(p *uint64) value { return uns32(p, 0, math.MaxUint64) }

func uns64(p *uint64) value {
	v := wideUns32(p)
	v.kind = "Uns64"
	return v
}

func oneOf(p *int, members ...int) value {
	v := value{kind: "Uns32", get: func() string { return strconv.Itoa(*p) }}
	for _, member := range members {
		v.choices = append(v.choices, strconv.Itoa(member))
	}
	v.set = func(text string) error {
		n, err := usertext.Uint(text)
		if err != nil || !slices.Contains(members, int(n)) {
			return errDomain
		}
		*p = int(n)
		return nil
	}
	return v
}

func formatUint(n uint64) string {
	if n < 256 {
		return strconv.FormatUint(n, 10)
	}
	return "0x" + strconv.FormatUint(n, 16)
}

func double(p *float64, lowest, highest float64) value {
	format := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	return value{
		kind:   "Double",
		bounds: func() string { return format(lowest) + " to " + format(highest) },
		set: func(text string) error {
			x, err := strconv.ParseFloat(text, 64)
			if n, notCount := usertext.Uint(text); notCount == nil {
				x, err = float64(n), nil
			}
			if err != nil || math.IsNaN(x) || x < lowest || x > highest {
				return errDomain
			}
			*p = x
			return nil
		},
		get: func() string { return format(*p) },
	}
}

func text(p *string) value {
	return value{
		kind: "String",
		set: func(text string) error {
			*p = text
			return nil
		},
		get: func() string { return cmp.Or(*p, unsetText) },
	}
}

func letterSet(p *param.Extensions) value {
	return value{
		kind:   "String",
		bounds: func() string { return "letters A to Z" },
		set: func(text string) error {
			// The name of one of rvsim's extensions must not be read as its letters. But SM is two
			// letters, not machine mode.
			if e := ext.Lookup(strings.ToLower(text)); e != nil && e.Letter == 0 && !e.Mode {
				return fmt.Errorf("%s has no letter in misa; choose the extensions with --isa", e)
			}
			*p = 0
			for _, letter := range strings.ToUpper(text) {
				if letter < 'A' || letter > 'Z' {
					return errDomain
				}
				*p |= 1 << (letter - 'A')
			}
			return nil
		},
		get: func() string { return cmp.Or(letters(*p), unsetText) },
	}
}

// implemented wraps v, which sets *p, so that it refuses the extensions that rvsim lacks.
func implemented(v value, p *param.Extensions) value {
	set := v.set
	v.set = func(text string) error {
		if err := set(text); err != nil {
			return err
		}
		if missing := *p &^ implementedLetters(); missing != 0 {
			return fmt.Errorf("rvsim does not implement extension %s; choose among %s", letters(missing), letters(implementedLetters()))
		}
		return nil
	}
	return v
}

// pointer returns the value of a parameter that riscvOVPsim lists, but that only its own code
// can set. It accepts the value that it lists, so that a whole listing can be used as
// overrides.
func pointer(flag string) value {
	return value{
		kind: "Pointer",
		set: func(text string) error {
			if n, err := usertext.Address(text); err != nil || n != 0 {
				return fmt.Errorf("a host pointer cannot be set; use %s", flag)
			}
			return nil
		},
		get: func() string { return "0x0" },
	}
}

// optionally returns the value that bind makes for o, extended to note when it is given. Until
// then it is listed as unset, since giving any value would change the behaviour.
func optionally[T any](o *optional[T], bind func(*T) value) value {
	v := bind(&o.value)
	set, get := v.set, v.get
	v.set = func(text string) error {
		o.given = true
		return set(text)
	}
	v.get = func() string {
		if !o.given {
			return unsetText
		}
		return get()
	}
	return v
}
