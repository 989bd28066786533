package profile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
)

// lcovTestName changes when a count changes its meaning.
const lcovTestName = "rvsim_1"

// Lines is line coverage, by source file.
type Lines map[string]*sourceFile

type sourceFile struct {
	lines     map[int]uint64
	functions map[functionKey]uint64
}

// A functionKey tells apart the functions of one source file.
type functionKey struct {
	name string
	line int
}

// ByLine gives every line and function that was compiled its count, which may be 0.
func ByLine(counts Counts, programs []*Program) Lines {
	l, located := Lines{}, locate(counts, programs)
	for i, p := range programs {
		l.addLines(p, located[i])
		l.addFunctions(p, located[i])
	}
	return l
}

func (l Lines) file(name string) *sourceFile {
	if l[name] == nil {
		l[name] = &sourceFile{lines: map[int]uint64{}, functions: map[functionKey]uint64{}}
	}
	return l[name]
}

// addLines gives each line the count of its most executed instruction, summed over the
// copies of its function.
func (l Lines) addLines(p *Program, ran sites) {
	for _, r := range p.debug.rows {
		l.file(r.file).lines[r.line] += 0
	}
	for _, at := range p.debug.unlinkedLines {
		l.file(at.file).lines[at.line] += 0
	}
	type instance struct {
		position
		*scope
	}
	highest := map[instance]uint64{}
	for _, s := range ran {
		if key := (instance{s.position, s.scope}); s.line != 0 {
			highest[key] = max(highest[key], s.count)
		}
	}
	for at, count := range highest {
		l.file(at.file).lines[at.line] += count
	}
}

// addFunctions counts a function as often as its first instruction ran, and at
// least once if any did: an optimiser may enter inlined code in the middle.
func (l Lines) addFunctions(p *Program, ran sites) {
	add := func(f function, entry uint64, spans ...span) {
		var count uint64
		if slices.ContainsFunc(spans, func(s span) bool { return len(ran.within(s)) > 0 }) {
			count = 1
		}
		for _, s := range ran.within(span{entry, max(entry, entry+1)}) {
			count = max(count, s.count)
		}
		f.declared = cmp.Or(f.declared, p.debug.positionAt(entry))
		l.addCalls(f, count)
	}
	for _, f := range p.debug.unlinkedFunctions {
		l.addCalls(f, 0)
	}
	described := map[uint64]bool{}
	for _, s := range p.debug.scopes {
		add(s.function, s.spans[0].low, s.spans...)
		for _, span := range s.spans {
			described[span.low] = true
		}
	}
	// Assembly code may have lines but no scopes.
	for _, s := range p.functions {
		if !described[s.Addr] {
			add(function{name: s.Name}, s.Addr)
		}
	}
}

func (l Lines) addCalls(f function, count uint64) {
	if f.declared.line == 0 || f.name == "" {
		return
	}
	// A comma would end the field.
	name := strings.ReplaceAll(f.name, ",", ";")
	l.file(f.declared.file).functions[functionKey{name, f.declared.line}] += count
}

// DropAbsent removes the source files that are not on this host, usually a library's,
// because genhtml stops at the first missing file. If all are missing, the report is taken
// to be for another host, and nothing is removed. It returns how many files it removed.
func (l Lines) DropAbsent() int {
	var absent []string
	for name := range l {
		if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
			absent = append(absent, name)
		}
	}
	if len(absent) == len(l) {
		return 0
	}
	for _, name := range absent {
		delete(l, name)
	}
	return len(absent)
}

// WriteLcov writes a tracefile.
func (l Lines) WriteLcov(w io.Writer) error {
	b := bufio.NewWriter(w)
	for _, name := range slices.Sorted(maps.Keys(l)) {
		functions, lines := l[name].records()
		fmt.Fprintf(b, "TN:%s\nSF:%s\n", lcovTestName, name)
		writeFunctions(b, functions)
		writeLines(b, lines)
		fmt.Fprintln(b, "end_of_record")
	}
	return b.Flush()
}

func writeFunctions(b *bufio.Writer, functions []functionRecord) {
	for _, f := range functions {
		fmt.Fprintf(b, "FN:%d,%s\n", f.line, f.name)
	}
	var hit uint64
	for _, f := range functions {
		fmt.Fprintf(b, "FNDA:%d,%s\n", f.count, f.name)
		hit += min(f.count, 1)
	}
	fmt.Fprintf(b, "FNF:%d\nFNH:%d\n", len(functions), hit)
}

func writeLines(b *bufio.Writer, lines map[int]uint64) {
	var hit uint64
	for _, line := range slices.Sorted(maps.Keys(lines)) {
		fmt.Fprintf(b, "DA:%d,%d\n", line, lines[line])
		hit += min(lines[line], 1)
	}
	fmt.Fprintf(b, "LF:%d\nLH:%d\n", len(lines), hit)
}
