package coverage

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
)

// Ratio says how many points were hit, out of how many.
type Ratio struct{ Hit, Of int }

// Percent rounds down to two places, so that it gives 100 only if every point was hit.
func (r Ratio) Percent() float64 { return float64(10000*r.Hit/max(r.Of, 1)) / 100 }

func (r Ratio) String() string { return fmt.Sprintf("%d/%d", r.Hit, r.Of) }

func (r *Ratio) add(other Ratio) { r.Hit, r.Of = r.Hit+other.Hit, r.Of+other.Of }

func (r *Ratio) count(hit bool) {
	r.Of++
	if hit {
		r.Hit++
	}
}

// Summary compares what was exercised with what could have been.
type Summary struct {
	Level Level
	// Threshold is the count at which a point is hit.
	Threshold uint64
	Runs      uint64
	// Executed is the number of instructions that ran while collection was on.
	Executed   uint64
	Processors []string
	// Instructions counts the mnemonics that were hit.
	Instructions Ratio
	// Points is the total over the sections that are counted.
	Points   Ratio
	Sections []Section
}

// Section is an extension's instructions, or the CSRs, exceptions, interrupts or modes.
type Section struct {
	Name string
	// Counted is false if the chosen extensions leave the section out of the total.
	Counted bool
	Points  Ratio
	Items   []Item
}

// Item is one instruction, CSR, trap or mode.
type Item struct {
	Name   string
	Count  uint64
	Points Ratio
	// Missed has a line for each kind of point that was missed, such as "rd: t5, t6".
	// It is empty if Count is 0, because then every point was missed.
	Missed []string
}

// Summarise reports on d's level and extensions. A point is hit once its count
// reaches threshold, and never with a count of 0.
func (d *Data) Summarise(threshold uint64) Summary {
	s := Summary{Level: d.Level, Threshold: max(threshold, 1), Runs: d.runs, Executed: d.counts.total(groupRetired, groupTrapped, groupOther)}
	for _, p := range d.processors {
		s.Processors = append(s.Processors, p.String())
	}
	goals := d.goals()
	for _, section := range sections() {
		var items []Item
		for _, g := range goals {
			if g.section == section {
				item := g.item(d.counts, s.Threshold)
				s.Instructions.count(item.Count >= s.Threshold)
				items = append(items, item)
			}
		}
		s.add("Extension "+sectionName(section), true, items)
	}
	s.add("CSRs", d.Extensions.includes(ext.Zicsr), d.counts.csrItems(s.Threshold))
	countsPrivileged := d.Extensions.includes(privileged)
	s.add("Exceptions", countsPrivileged, d.counts.items(groupException, s.Threshold))
	s.add("Interrupts", countsPrivileged, d.counts.items(groupInterrupt, s.Threshold))
	s.add("Modes", countsPrivileged, d.counts.items(groupMode, s.Threshold))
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
	mnemonic string
	section  *ext.Extension
	points   []point
}

// goals returns the mnemonics to report on, in alphabetical order. An extension
// that was chosen is included even if no processor has it, and then shows as missed.
func (d *Data) goals() []*goal {
	byName := map[string]*goal{}
	for _, p := range d.processors {
		available := union(p.set, d.Extensions.set)
		decoder := codec.For(available)
		for row := range available.Insts() {
			section := sectionOf(row.Extension)
			if !d.Extensions.includes(section) {
				continue
			}
			if byName[row.Name] == nil {
				byName[row.Name] = &goal{mnemonic: row.Name, section: section}
			}
			g := byName[row.Name]
			for _, point := range newModel(row, p, decoder).points(&tally{}) {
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
	var kinds []string
	missed := map[string][]string{}
	for _, p := range g.points {
		hit := c[p.group(g.mnemonic)][p.bin] >= threshold
		item.Points.count(hit)
		if !hit && item.Count != 0 {
			if missed[p.kind] == nil {
				kinds = append(kinds, p.kind)
			}
			missed[p.kind] = append(missed[p.kind], p.bin)
		}
	}
	for _, kind := range kinds {
		item.Missed = append(item.Missed, kind+": "+strings.Join(missed[kind], ", "))
	}
	return item
}

// items returns an item with one point for each bin of a group.
func (c counts) items(group string, threshold uint64) []Item {
	var items []Item
	for _, name := range slices.Sorted(maps.Keys(c[group])) {
		item := Item{Name: name, Count: c[group][name]}
		item.Points.count(item.Count >= threshold)
		items = append(items, item)
	}
	return items
}

// csrItems returns an item for each CSR, whose points are a read and a write.
func (c counts) csrItems(threshold uint64) []Item {
	names := slices.AppendSeq(slices.Collect(maps.Keys(c[groupCSRRead])), maps.Keys(c[groupCSRWritten]))
	slices.Sort(names)
	var items []Item
	for _, name := range slices.Compact(names) {
		item := Item{Name: name, Count: sum(c[groupCSRRead][name], c[groupCSRWritten][name])}
		for _, group := range []string{groupCSRRead, groupCSRWritten} {
			if n, possible := c[group][name]; possible {
				item.Points.count(n >= threshold)
				if n < threshold && item.Count != 0 {
					item.Missed = append(item.Missed, "access: "+strings.TrimPrefix(group, "csr "))
				}
			}
		}
		items = append(items, item)
	}
	return items
}
