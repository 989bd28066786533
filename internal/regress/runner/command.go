package runner

import (
	"os"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// runWords returns the words after `rvsim run` that run a test in its directory.
func runWords(t suite.Test) []string {
	var signing, sink []string
	if t.Settings.Signature != "" {
		// The signature reaches the runner through the log. It is dumped in 4-byte
		// words, which can be regrouped into lines of the reference's width.
		signing = []string{"--signaturedump", "-O", "sigdump/SignatureAtEnd=T", "-O", "sigdump/SignatureGranularity=4"}
		if !slices.ContainsFunc(t.Outputs(), func(o suite.Output) bool { return o.Setting == suite.SignatureFile }) {
			// This override comes last, because the test's flags may unset the file.
			sink = []string{"-O", suite.SignatureFile + "=" + os.DevNull}
		}
	}
	program := []string{t.Program}
	switch {
	case t.Program == "" && len(t.Settings.Flags.Args) == 0:
		program = nil
	case t.Program == "":
		program = []string{"--argv"}
	// Such a name would be taken for a flag, or for a value of --envp.
	case t.Program[0] == '-' || strings.Contains(t.Program, "="):
		program = []string{"--", t.Program}
	}
	words, n := t.Settings.Flags.Words, t.Settings.CommandWords
	return slices.Concat(words[:n], signing, words[n:], sink, program, t.Settings.Flags.Args)
}
