package conformance

// This file reads the directed cases in testdata/*.s. A case begins with
//
//	test NAME
//
// and goes on with lines of assembly language. These lines choose its processors:
//
//	on PROCESSOR...     The case runs on these variants or ISA strings.
//	with OVERRIDE...    The case runs with these overrides.
//	vary OVERRIDE...    The case runs once with these overrides, and once without.
//	paged               The case runs under Sv32, Sv39 and Sv48.
//
// Without "on", a case runs on RV32GC and RV64GC. In a file that is named after an
// extension, such as zicond.s, it runs on rv32gc_zicond and rv64gc_zicond. Lines in
// front of a file's first case belong to all of its cases.
//
// A line that starts with rv32, rv64, sv32, sv39 or sv48 applies only there. One that
// starts with set or unset applies only with or without the overrides of "vary". A line
// that starts with "each FIRST LAST" is repeated, with each number in place of {n}.
// The lines after "aside" lie out of the path of execution.
//
// Any line may end in claims, which must hold after it:
//
//	addi a0, zero, 1    => a0=1, mstatus&FS=0
//	lw a0, 1(s0)        => cause=4, tval=DATA+1
//	mret                => illegal, from=U
//
// A claim is about an x register, one of fa0 to fa7, a CSR or a trap. With cause or
// illegal, the line must trap once. It does so at its last statement, whose address is
// "here", unless epc is given, and into M mode unless "in" is given. The case then goes
// on at the next line, whose address is "next". Any other trap is a failure.
//
// testdata/harness.inc surrounds each case and defines its constants. It owns t0 to t2,
// gp and tp. The macros that a case may use are in directed_test.go.

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// A script is a directed case as it is written.
type script struct {
	name                     string
	processors, with, varied []string
	paged                    bool
	lines                    []line
}

// A line is source text, with its file name and line number in place.
type line struct{ place, text string }

func readAllScripts(t *testing.T) (scripts []*script) {
	files, err := filepath.Glob("testdata/*.s")
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		scripts = append(scripts, readScripts(t, file)...)
	}
	return scripts
}

func readScripts(t *testing.T, file string) (scripts []*script) {
	stem := strings.TrimSuffix(filepath.Base(file), ".s")
	shared := &script{processors: []string{"RV32GC", "RV64GC"}}
	if ext.Lookup(stem) != nil {
		shared.processors = []string{"rv32gc_" + stem, "rv64gc_" + stem}
	}
	s := shared
	for n, text := range strings.Split(testenv.ReadFile(t, file), "\n") {
		text, _, _ = strings.Cut(text, "#")
		words := strings.Fields(text)
		switch {
		case len(words) == 0:
		case words[0] == "test":
			next := *shared
			next.name, next.lines = stem+"/"+strings.Join(words[1:], " "), slices.Clone(shared.lines)
			s, scripts = &next, append(scripts, &next)
		default:
			s.addLine(t, fmt.Sprintf("%s:%d", file, n+1), words)
		}
	}
	require.NotEmpty(t, scripts, "%s has no case", file)
	return scripts
}

func (s *script) addLine(t *testing.T, place string, words []string) {
	switch words[0] {
	case "on":
		s.processors = words[1:]
	case "with":
		s.with = slices.Concat(s.with, words[1:])
	case "vary":
		s.varied = words[1:]
	case "paged":
		s.paged = true
	case "each":
		var first, last int
		_, err := fmt.Sscanf(strings.Join(words, " "), "each %d %d", &first, &last)
		require.NoError(t, err, place)
		for n := first; n <= last; n++ {
			s.lines = append(s.lines, line{place, strings.ReplaceAll(strings.Join(words[3:], " "), "{n}", strconv.Itoa(n))})
		}
	default:
		s.lines = append(s.lines, line{place, strings.Join(words, " ")})
	}
}

// A setting is one processor that a script runs on.
type setting struct {
	// processor is a variant or an ISA string, and sv is the number of a paging scheme.
	processor string
	xlen, sv  int
	overrides []string
	// tags holds the words that make a line apply.
	tags []string
}

func (s *script) settings() (all []setting) {
	for _, processor := range s.processors {
		xlen, schemes := 32, []int{32}
		if strings.HasPrefix(strings.TrimLeft(processor, "RVBrv"), "64") {
			xlen, schemes = 64, []int{39, 48}
		}
		if !s.paged {
			schemes = schemes[:1]
		}
		for _, sv := range schemes {
			tags := []string{processor, fmt.Sprint("rv", xlen), fmt.Sprint("sv", sv)}
			all = append(all, setting{processor, xlen, sv, s.with, slices.Concat(tags, []string{"unset"})})
			if s.varied != nil {
				all = append(all, setting{processor, xlen, sv, slices.Concat(s.with, s.varied), slices.Concat(tags, []string{"set"})})
			}
		}
	}
	return all
}

// selects strips a line's conditions, and reports whether they all hold.
func (s setting) selects(text string) (string, bool) {
	for {
		word, rest, _ := strings.Cut(text, " ")
		if !slices.Contains([]string{"rv32", "rv64", "sv32", "sv39", "sv48", "set", "unset"}, word) {
			return text, true
		}
		if !slices.Contains(s.tags, word) {
			return "", false
		}
		text = rest
	}
}
