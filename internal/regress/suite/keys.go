package suite

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rvsim-project/rvsim/internal/usertext"
)

func (m *manifest) testKeys(e *entry) []key {
	return append(m.settingKeys(&e.Settings),
		key{"name", scalar(&e.name, verbatim)},
		key{"program", scalar(&e.program, hostPath)},
	)
}

// settingKeys are the keys that a test shares with the defaults.
func (m *manifest) settingKeys(s *Settings) []key {
	return []key{
		{"flags", func(n *yaml.Node) error {
			words, err := wordsOf(n)
			if err != nil {
				return err
			}
			return m.addFlags(s, words...)
		}},
		{"args", func(n *yaml.Node) (err error) { s.Flags.Args, err = wordsOf(n); return err }},
		{"stdin", scalar(&s.Stdin, inlineContent)},
		{"stdin_file", scalar(&s.Stdin, fileContent)},
		{"expect", scalar(&s.Expect, parseEnding)},
		{"exit_code", scalar(&s.ExitCode, parseExitCode)},
		{"stdout", scalar(&s.Stdout, inlineContent)},
		{"stdout_file", scalar(&s.Stdout, fileContent)},
		{"stdout_contains", func(n *yaml.Node) (err error) { s.Contains, err = listOf(n); return err }},
		{"signature", scalar(&s.Signature, hostPath)},
		{"timeout", scalar(&s.Timeout, ParseTimeout)},
		{"max_output", scalar(&s.MaxOutput, usertext.Size)},
		{"max_instructions", m.flagKey(s, "--finishafter")},
		{"max_memory", m.flagKey(s, "--memorylimit")},
	}
}

// flagKey reads a key that is another spelling of a flag.
func (m *manifest) flagKey(s *Settings, flag string) func(*yaml.Node) error {
	return func(n *yaml.Node) error {
		var value string
		if err := scalar(&value, verbatim)(n); err != nil {
			return err
		}
		return m.addFlags(s, flag, strings.ReplaceAll(value, "_", "")) // YAML's 1_000_000
	}
}

func (m *manifest) addFlags(s *Settings, words ...string) error {
	flags, err := m.parseFlags(m.dir, words)
	s.Flags = s.Flags.With(flags)
	return err
}

// wordsOf reads a list of words, or one string to split at spaces.
func wordsOf(n *yaml.Node) ([]string, error) {
	if n.Kind == yaml.ScalarNode {
		return splitWords(n.Value)
	}
	return listOf(n)
}

// splitWords lets either kind of quote group words. A backslash escapes nothing,
// so that Windows paths need no care.
func splitWords(text string) ([]string, error) {
	const space = " \t\n"
	words := []string{}
	for {
		if text = strings.TrimLeft(text, space); text == "" {
			return words, nil
		}
		var word strings.Builder
		for text != "" && !strings.Contains(space, text[:1]) {
			piece, rest, closed := text[:1], text[1:], true
			if piece == `"` || piece == "'" {
				piece, rest, closed = strings.Cut(rest, piece)
			}
			if !closed {
				return nil, errors.New("a quote is not closed; close it, or write the words as a list")
			}
			word.WriteString(piece)
			text = rest
		}
		words = append(words, word.String())
	}
}

func verbatim(text string) (string, error) { return text, nil }

// hostPath takes either kind of slash.
func hostPath(text string) (string, error) {
	if text == "" {
		return "", errors.New("expected a path")
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' }) {
		return "", fmt.Errorf("%q has a control character; within double quotes a backslash is an escape, so use single quotes", text)
	}
	return filepath.Clean(strings.ReplaceAll(text, `\`, "/")), nil
}

func inlineContent(text string) (Content, error) { return Content{Given: true, Text: text}, nil }

func fileContent(text string) (Content, error) {
	file, err := hostPath(text)
	return Content{Given: true, File: file}, err
}

func parseEnding(text string) (Ending, error) {
	ending := Ending(strings.ToLower(text))
	if !slices.Contains([]Ending{Exit, Limit, Timeout, OutputLimit, Fault, Asleep}, ending) {
		return "", errors.New("expected exit, limit, timeout, output_limit, fault or asleep")
	}
	return ending, nil
}

func parseExitCode(text string) (int, error) {
	if n, err := strconv.ParseInt(text, 10, 32); err == nil {
		return int(n), nil
	}
	if n, err := usertext.Uint(text); err == nil && n>>32 == 0 {
		return int(int32(n)), nil
	}
	return 0, errors.New("expected a 32-bit integer")
}
