package suite

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

func anyFlags() Loader {
	return Loader{ParseFlags: func(_ string, words []string) (Flags, error) { return Flags{Words: words}, nil }}
}

func sample(t testing.TB) string {
	data, err := os.ReadFile("testdata/v1.yaml")
	require.NoError(t, err)
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func TestVersion1(t *testing.T) {
	got, err := anyFlags().parseManifest("m.yaml", []byte(sample(t)))
	require.NoError(t, err)
	full := Settings{
		Origin: "m.yaml:8",
		Flags: Flags{
			Words: []string{"--variant", "RV32IMC", "--envp", "A=b c", "--finishafter", "1000000", "--memorylimit", "16M"},
			Args:  []string{"one", "two words", "007"},
		},
		Stdin: Content{Given: true, Text: "first\nsecond\n"}, Expect: Exit, ExitCode: 16,
		Stdout: Content{Given: true, File: filepath.FromSlash("expected/full.txt")}, Contains: []string{"second", "no"},
		Signature: filepath.FromSlash("expected/full.sig"), Timeout: 2 * time.Second, MaxOutput: 1 << 20,
	}
	variation := full
	variation.Origin, variation.Expect, variation.ExitCode = "m.yaml:25", Limit, 0
	variation.Stdin, variation.Stdout = Content{Given: true, File: filepath.FromSlash("input/full.txt")}, Content{Given: true, Text: "done"}
	assert.Equal(t, Suite{
		{"bin/plain.elf", filepath.FromSlash("bin/plain.elf"), &Settings{Origin: "m.yaml:7", Flags: Flags{Words: full.Flags.Words[:2]}, Timeout: 90 * time.Second}},
		{"café", filepath.FromSlash("bin/full.elf"), &full},
		{"variation", filepath.FromSlash("bin/full.elf"), &variation},
	}, got)
}

func TestManifestAsPeopleSaveIt(t *testing.T) {
	text := sample(t)
	want, err := anyFlags().parseManifest("m.yaml", []byte(text))
	require.NoError(t, err)
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		encoded, err := unicode.UTF16(order, mark).NewEncoder().String(crlf)
		require.NoError(t, err)
		return encoded
	}
	for name, saved := range map[string]string{
		"CRLF": crlf, "CR": strings.ReplaceAll(text, "\n", "\r"), "mark": "\ufeff" + crlf,
		"UTF-16LE": utf16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 with no mark": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"backslashes":         strings.ReplaceAll(text, "/", `\`), "dot": strings.ReplaceAll(text, "bin/", `.\bin\`),
		"no last line end": strings.TrimSpace(text), "closing marker": text + "---\n",
	} {
		got, err := anyFlags().parseManifest("m.yaml", []byte(saved))
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestErrorsNameFileAndLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "m.yaml: the manifest is empty",
		"test:\n- a":                          `m.yaml:1: unknown key "test"; did you mean "tests"?`,
		"tests:\r\n- a\r\n- colour: red":      `m.yaml:3: unknown key "colour"; the keys here are flags, args`,
		"defaults:\n  name: a\ntests: [a]":    `m.yaml:2: unknown key "name"`,
		"version: 2\nnew: 1\ntests: [a]":      "m.yaml:1: version: this rvsim reads version 1",
		"- a.elf":                             `m.yaml:1: expected "key: value"`,
		"tests: a.elf":                        `m.yaml:1: expected "tests:" and below it a list`,
		"tests:\n- name: a":                   `m.yaml:2: this test has no "program"`,
		"tests:\n- program: a\n  program: b":  `m.yaml:3: "program" repeats "program" of line 2`,
		"tests:\n- stdin: a\n  stdin_file: b": `m.yaml:3: "stdin_file" repeats "stdin"`,
		"tests:\n- exit_code: none":           "m.yaml:2: exit_code: expected a 32-bit integer",
		"tests:\n- timeout: -1":               "m.yaml:2: timeout: expected a time",
		"tests:\n- expect: crash":             "m.yaml:2: expect: expected exit, limit",
		"tests:\n- program: a\n  expect: limit\n  exit_code: 1": "m.yaml:2: an exit_code cannot be checked",
		"tests:\n- args: a 'b":         "m.yaml:2: args: a quote is not closed",
		"tests:\n- program: [a, b]":    "m.yaml:2: program: expected a single value",
		"tests:\n- \"dir\\name.elf\"":  "use single quotes",
		"tests:\n- \"dir\\Users.elf\"": "m.yaml:2: not valid YAML",
		"tests:\n\t- a":                "m.yaml:2: not valid YAML",
		"```yaml\ntests: [a]":          "m.yaml:1: not valid YAML",
		"tests:\n\t- b":                "line 2 is indented with a tab",
		"```\ntests: [a]\n```":         "line 1 is a Markdown fence",
		"tests:\n- \x1b":               "m.yaml:2: this line has a control character",
		"version:\u00a01\ntests: [a]":  "line 1 has a no-break space",
		"tests:\n- caf\xe9":            "m.yaml:2: this line is not UTF-8",
		"tests:\n- none/*.elf":         "m.yaml:2: \"" + strings.ReplaceAll(filepath.FromSlash("none/*.elf"), `\`, `\\`) + "\" holds or matches no program",
		"tests:\n- &a {<<: *a}":        "m.yaml:2: this merges itself",
		"tests: [a]\n---\ntests: [b]":  "m.yaml:2: a second YAML document",
	} {
		_, err := anyFlags().parseManifest("m.yaml", []byte(text))
		assert.ErrorContains(t, err, want, text)
	}
}

func TestNoValueIsLostSilently(t *testing.T) {
	for keys, want := range map[string]string{
		"stdout_contains: #1 passed":               `m.yaml:3: stdout_contains: YAML takes "#1 passed" for a comment`,
		"stdout_contains:\n  - a\n  - b #2":        `stdout_contains: YAML takes "#2" for a comment`,
		"stdout_contains:\n  - a\n  - #2":          "stdout_contains: ",
		"stdout_contains: # of passes":             "m.yaml:3: stdout_contains: the text is empty",
		"stdout_contains:":                         "m.yaml:3: stdout_contains: the text is empty",
		`stdout_contains: ""`:                      "m.yaml:3: stdout_contains: the text is empty",
		"stdout_contains: |":                       "m.yaml:3: stdout_contains: the text is empty",
		"stdout_contains: &passed":                 "m.yaml:3: stdout_contains: the text is empty",
		"stdout_contains: [a, '']":                 "m.yaml:3: stdout_contains: the text is empty",
		"stdout_contains: []":                      "m.yaml:3: stdout_contains: the list is empty",
		"stdout_contains: !failed at all":          `m.yaml:3: stdout_contains: YAML takes "!failed" for a tag`,
		"args: !x y":                               `m.yaml:3: args: YAML takes "!x" for a tag`,
		"stdout_file: #1.txt":                      "m.yaml:3: stdout_file: expected a path",
		"signature:":                               "m.yaml:3: signature: expected a path",
		"exit_code:":                               "m.yaml:3: exit_code: expected",
		"expect:":                                  "m.yaml:3: expect: expected",
		"stdout_contains: a\n  stdout_contains: b": `m.yaml:4: "stdout_contains" repeats`,
	} {
		for _, text := range []string{"tests:\n- program: a\n  " + keys + "\n- b\n", "tests: [a]\ndefaults:\n  " + keys} {
			_, err := anyFlags().parseManifest("m.yaml", []byte(text))
			assert.ErrorContains(t, err, want, text)
		}
	}
}

// These values may well mean what YAML takes them for, and version 1 allows them.
func TestDoubtfulValuesGetAWarning(t *testing.T) {
	const test = "tests:\n- program: a\n  "
	for text, want := range map[string]string{
		test + "stdout_contains: test #one passed": `m.yaml:3: YAML takes "#one passed" for a comment`,
		test + "stdout: #ok":                       `m.yaml:3: YAML takes "#ok" for a comment`,
		test + "stdout: run #1":                    `m.yaml:3: YAML takes "#1" for a comment`,
		test + "stdin: #include":                   `m.yaml:3: YAML takes "#include" for a comment`,
		test + "args: case #2":                     `m.yaml:3: YAML takes "#2" for a comment`,
		"tests: []":                                "m.yaml:1: the list of tests is empty",
	} {
		l, warnings := anyFlags(), ""
		l.Warn = func(format string, args ...any) { warnings += fmt.Sprintf(format, args...) }
		_, err := l.parseManifest("m.yaml", []byte(text))
		require.NoError(t, err, text)
		assert.Contains(t, warnings, want)
	}
}

func TestCommentsAndEmptyValuesThatMeanWhatTheySay(t *testing.T) {
	s, err := anyFlags().parseManifest("m.yaml", []byte(`
defaults:
  flags: #--trace
  args: 1 #quick
  stdout_contains: passed # 1 is enough
tests:
  - program: a
    stdout: "" #nothing
  - program: b
    args:
    stdout_contains: []
  - program: c
    stdout:
    args:
      - a
      -
    stdout_contains: ['#1', !!str 2, a#3]`))
	require.NoError(t, err)
	assert.Equal(t, Settings{Origin: "m.yaml:7", Flags: Flags{Args: []string{"1"}}, Stdout: Content{Given: true}, Contains: []string{"passed"}}, *s[0].Settings)
	assert.Empty(t, s[1].Settings.Flags.Args)
	assert.Empty(t, s[1].Settings.Contains)
	assert.Equal(t, []string{"#1", "2", "a#3"}, s[2].Settings.Contains)
	assert.Equal(t, Content{Given: true}, s[2].Settings.Stdout)
	assert.Equal(t, []string{"a", ""}, s[2].Settings.Flags.Args)
}

func TestParseTimeout(t *testing.T) {
	for _, text := range []string{"1000", "1e3", "1_000", "1000s", "16m40s"} {
		got, err := ParseTimeout(text)
		require.NoError(t, err, text)
		assert.Equal(t, 1000*time.Second, got, text)
	}
}

func FuzzManifest(f *testing.F) {
	f.Add(sample(f))
	f.Add("\xff\xfet\x00e\x00s\x00t\x00s\x00:\x00 \x00[\x00a\x00]\x00")
	f.Add("defaults: &d {args: [a]}\ntests:\n- {<<: [*d, *d], program: '*.elf'}\n")
	f.Fuzz(func(t *testing.T, text string) {
		m := manifest{document: document{"m.yaml"}, parseFlags: anyFlags().ParseFlags, warn: anyFlags().warn}
		// The fuzzer's paths must not lead through the host's files.
		m.expand = func(s Suite, e *entry) (Suite, error) { return append(s, Test{e.name, e.program, &e.Settings}), nil }
		s, err := m.read([]byte(text), Settings{})
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "m.yaml:"), err)
			return
		}
		for _, test := range s {
			require.NotEmpty(t, test.Program)
			require.GreaterOrEqual(t, test.Settings.Timeout, time.Duration(0))
		}
	})
}
