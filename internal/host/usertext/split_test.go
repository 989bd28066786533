package usertext

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestSplit(t *testing.T) {
	// The words are nil if the text is refused.
	type words = []string
	for _, c := range []struct {
		text                     string
		control, manifest, shell words
	}{
		{" \t\n", words{}, words{}, words{}},
		{`a"b c"d ""`, words{"ab cd", ""}, words{"ab cd", ""}, words{"ab cd", ""}},
		{`'a b'`, words{"'a", "b'"}, words{"a b"}, words{"a b"}},
		{`it's`, words{"it's"}, nil, nil},
		{`"it's"`, words{"it's"}, words{"it's"}, words{"it's"}},
		{`a "b`, nil, nil, nil},
		{`"#" a#b`, words{"#", "a"}, words{"#", "a#b"}, words{"#", "a#b"}},
		{`C:\new\ x`, words{`C:\new\`, "x"}, words{`C:\new\`, "x"}, words{"C:\new x"}},
		{`'\t' "\t"`, words{`'\t'`, `\t`}, words{`\t`, `\t`}, words{`\t`, "\t"}},
		{`a \`, words{"a"}, words{"a", `\`}, nil},
		{"a\u00a0b\rc", words{"a", "b", "c"}, words{"a\u00a0b\rc"}, words{"a\u00a0b", "c"}},
		{"$pc $(a b) `c d`", words{"$pc", "$(a", "b)", "`c", "d`"}, words{"$pc", "$(a", "b)", "`c", "d`"}, words{"$pc", "$(a b)", "`c d`"}},
		{"a;b", words{"a;b"}, words{"a;b"}, nil},
		{"caf\xe9", words{"caf\xe9"}, words{"caf\xe9"}, words{"caf\xe9"}},
	} {
		for quoting, want := range map[*Quoting]words{&ControlLine: c.control, &ManifestValue: c.manifest, &ShellCommand: c.shell} {
			got, err := quoting.Split(c.text)
			assert.Equal(t, want, got, c.text)
			assert.Equal(t, want == nil, err != nil, c.text)
		}
	}
}
