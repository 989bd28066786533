package profile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A functionRecord is a function as a tracefile lists it.
type functionRecord struct {
	functionKey
	count uint64
}

// records returns a file's functions in order, and its lines' counts, in the
// form that lcov 2 accepts.
//
// The format that lcov 1 reads has no field for the end of a function, so lcov 2
// takes each to reach to the next. It then requires that a function's first line
// is listed, and that the function ran if and only if one of its lines did.
// Functions that start on the same line count as one.
func (f *sourceFile) records() (functions []functionRecord, lines map[int]uint64) {
	functions, lines = f.uniquelyNamed(), maps.Clone(f.lines)
	callsAt := map[int]uint64{}
	for _, function := range functions {
		callsAt[function.line] += function.count
	}
	for line, calls := range callsAt {
		lines[line] = cmp.Or(lines[line], calls)
	}
	functions = append(functions, syntheticFunctions(callsAt, lines)...)
	slices.SortFunc(functions, func(a, b functionRecord) int {
		return cmp.Or(cmp.Compare(a.line, b.line), strings.Compare(a.name, b.name))
	})
	return functions, lines
}

// uniquelyNamed returns the file's functions with distinct names, because a tracefile
// gives counts by name. Where functions share a name, as C++ lambdas do, it appends the
// line number to each.
func (f *sourceFile) uniquelyNamed() (functions []functionRecord) {
	uses := map[string]int{}
	for key := range f.functions {
		uses[key.name]++
	}
	for key, count := range f.functions {
		if uses[key.name] > 1 {
			key.name = fmt.Sprintf("%s@%d", key.name, key.line)
		}
		functions = append(functions, functionRecord{key, count})
	}
	return functions
}

// syntheticFunctions makes up a function for each run of lines that were executed, but
// that lcov would assign to a function that was not. The lines after an unused lambda are
// an example.
func syntheticFunctions(callsAt, lines map[int]uint64) (functions []functionRecord) {
	uncalled := false
	for _, line := range slices.Sorted(maps.Keys(lines)) {
		if calls, ok := callsAt[line]; ok {
			uncalled = calls == 0
		}
		if uncalled && lines[line] > 0 {
			functions = append(functions, functionRecord{functionKey{fmt.Sprintf("[code at line %d]", line), line}, lines[line]})
			uncalled = false
		}
	}
	return functions
}
