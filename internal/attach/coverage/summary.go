package coverage

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/decode"
)

// Ratio is how many of some points were hit.
type Ratio struct{ Hit, Of int }

// Percent rounds down to two places, so that only all of them make 100.
func (r Ratio) Percent() float64 { return float64(10000*r.Hit/max(r.Of, 1)) / 100 }

func (r Ratio) String() string { return fmt.Sprintf("%d/%d", r.Hit, r.Of) }

func (r *Ratio) add(other Ratio) { r.Hit, r.Of = r.Hit+other.Hit, r.Of+other.Of }

func (r *Ratio) count(hit bool) {
	if r.Of++; hit {
		r.Hit++
	}
}

// Summary sets what was exercised against what could have been.
type Summary struct {
	Level        Level
	Threshold    uint64 // the count at which a point is hit
	Runs         uint64
	Executed     uint64 // instructions, while collection was on
	Processors   []string
	Instructions Ratio // of mnemonics
	Points       Ratio // of the sections that are counted
	Sections     []Section
}

// Section is an extension's instructions, or the CSRs, exceptions, interrupts or modes.
type Section struct {
	Name    string
	Counted bool // false if the chosen extensions leave it out
	Points  Ratio
	Items   []Item
}

// Item is one instruction, CSR, trap or mode.
type Item struct {
	Name   string
	Count  uint64
	Points Ratio
	Missed []string // such as "rd: t5, t6"; empty if Count is 0, when all is missed
}

// Summarise reports on d's level and extensions. A point is hit once its count
// reaches threshold, and never with a count of 0.
func (d *Data) Summarise(threshold uint64) Summary {
	s := Summary{Level: d.Level, Threshold: max(threshold, 1), Runs: d.runs, Executed: d.counts.total(groupRetired, groupTrapped, groupOther)}
	for _, p := range d.processors {
		s.Processors = append(s.Processors, p.String())
	}
	goals := d.goals()
	for bit, name := range extensionNames {
		var items []Item
		for _, g := range goals {
			if g.extension == 1<<bit {
				item := g.item(d.counts, s.Threshold)
				s.Instructions.count(item.Count >= s.Threshold)
				items = append(items, item)
			}
		}
		s.add("Extension "+name, true, items)
	}
	s.add("CSRs", d.Extensions.includes(extZicsr), d.counts.csrItems(s.Threshold))
	privileged := d.Extensions.includes(extPrivileged)
	s.add("Exceptions", privileged, d.counts.items(groupException, s.Threshold))
	s.add("Interrupts", privileged, d.counts.items(groupInterrupt, s.Threshold))
	s.add("Modes", privileged, d.counts.items(groupMode, s.Threshold))
	return s
}

func (s *Summary) add(name string, counted bool, items []Item) {
	if len(items) == 0 {
		return
	}
	section := Section{Name: name, Counted: counted, Items: items}
	for _, item := range items {
		section.Points.add(item.Points)
	}
	if counted {
		s.Points.add(section.Points)
	}
	s.Sections = append(s.Sections, section)
}

// A goal is a mnemonic with its points on all of the processors.
type goal struct {
	mnemonic  string
	extension Extensions
	points    []point
}

// goals includes an extension that was asked for even if no processor has it:
// then all of it was missed.
func (d *Data) goals() []*goal {
	byName := map[string]*goal{}
	for _, p := range d.processors {
		available := p.misa | d.Extensions.letters()
		for _, raw := range decode.Encodings(p.xlen) {
			name, in := decode.Mnemonic(raw, p.xlen), decode.Decode(raw, p.xlen)
			extension := extensionOf(name, &in)
			if in.Needs&^available != 0 || !d.Extensions.includes(extension) {
				continue
			}
			if byName[name] == nil {
				byName[name] = &goal{mnemonic: name, extension: extension}
			}
			g := byName[name]
			for _, point := range newForm(raw, p).points(&tally{}) {
				if point.level <= d.Level && !slices.Contains(g.points, point) {
					g.points = append(g.points, point)
				}
			}
		}
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b *goal) int { return strings.Compare(a.mnemonic, b.mnemonic) })
}

func (g *goal) item(c counts, threshold uint64) Item {
	item := Item{Name: g.mnemonic, Count: c[groupRetired][g.mnemonic]}
	item.Points.count(item.Count >= threshold)
	var aspects []string
	missed := map[string][]string{}
	for _, p := range g.points {
		hit := c[p.group(g.mnemonic)][p.bin] >= threshold
		if item.Points.count(hit); !hit && item.Count != 0 {
			if missed[p.aspect] == nil {
				aspects = append(aspects, p.aspect)
			}
			missed[p.aspect] = append(missed[p.aspect], p.bin)
		}
	}
	for _, aspect := range aspects {
		item.Missed = append(item.Missed, aspect+": "+strings.Join(missed[aspect], ", "))
	}
	return item
}

func (c counts) items(group string, threshold uint64) []Item {
	var items []Item
	for _, name := range slices.Sorted(maps.Keys(c[group])) {
		item := Item{Name: name, Count: c[group][name]}
		item.Points.count(item.Count >= threshold)
		items = append(items, item)
	}
	return items
}

func (c counts) csrItems(threshold uint64) []Item {
	names := slices.AppendSeq(slices.Collect(maps.Keys(c[groupCSRRead])), maps.Keys(c[groupCSRWritten]))
	slices.Sort(names)
	var items []Item
	for _, name := range slices.Compact(names) {
		item := Item{Name: name, Count: sum(c[groupCSRRead][name], c[groupCSRWritten][name])}
		for _, group := range []string{groupCSRRead, groupCSRWritten} {
			if n, possible := c[group][name]; possible {
				if item.Points.count(n >= threshold); n < threshold && item.Count != 0 {
					item.Missed = append(item.Missed, "access: "+strings.TrimPrefix(group, "csr "))
				}
			}
		}
		items = append(items, item)
	}
	return items
}
