package suite

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

func (m *manifest) testKeys(e *entry) []key {
	return append(m.settingKeys(&e.Settings),
		key{"name", scalar(&e.name, verbatim)},
		key{"program", scalar(&e.program, hostPath)},
	)
}

// settingKeys returns the keys that a test shares with the defaults.
func (m *manifest) settingKeys(s *Settings) []key {
	return []key{
		{"flags", func(n *yaml.Node) error {
			words, err := wordsOf(n)
			if err != nil {
				return err
			}
			return m.addFlags(s, words...)
		}},
		{"args", m.freeText(func(n *yaml.Node) (err error) { s.Flags.Args, err = wordsOf(n); return err })},
		{"stdin", m.freeText(scalar(&s.Stdin, inlineContent))},
		{"stdin_file", scalar(&s.Stdin, fileContent)},
		{"expect", scalar(&s.Expect, parseEnding)},
		{"exit_code", scalar(&s.ExitCode, parseExitCode)},
		{"stdout", m.freeText(scalar(&s.Stdout, inlineContent))},
		{"stdout_file", scalar(&s.Stdout, fileContent)},
		{"stdout_contains", m.freeText(s.readContains)},
		{"signature", scalar(&s.Signature, hostPath)},
		{"timeout", scalar(&s.Timeout, ParseTimeout)},
		{"max_output", scalar(&s.MaxOutput, usertext.Size)},
		{"max_instructions", m.flagKey(s, "--finishafter")},
		{"max_memory", m.flagKey(s, "--memorylimit")},
	}
}

// freeText reads a key that holds any text, and warns of a comment that may have
// been meant as a part of it.
func (m *manifest) freeText(read func(*yaml.Node) error) func(*yaml.Node) error {
	return func(n *yaml.Node) error {
		for _, item := range itemsOf(n) {
			if comment := tightComment(item); comment != "" {
				m.warn("%s: %v", m.place(item), cutByComment(comment))
			}
		}
		return read(n)
	}
}

// readContains reads stdout_contains. It refuses empty text, which any output would
// satisfy. It also refuses text that a comment cuts off at a number, as in "test #1
// passed", since the rest would go unchecked.
func (s *Settings) readContains(n *yaml.Node) (err error) {
	for _, item := range itemsOf(n) {
		switch comment := tightComment(item); {
		case comment != "" && (isNull(item) || unicode.IsDigit(rune(comment[1]))):
			return cutByComment(comment)
		case isNull(item):
			return errors.New("the text is empty, so any output would pass; put quotes around text that starts with #")
		}
	}
	s.Contains, err = listOf(n)
	return err
}

// flagKey reads a key that is another spelling of a flag.
func (m *manifest) flagKey(s *Settings, flag string) func(*yaml.Node) error {
	return func(n *yaml.Node) error {
		var value string
		if err := scalar(&value, verbatim)(n); err != nil {
			return err
		}
		return m.addFlags(s, flag, strings.ReplaceAll(value, "_", "")) // YAML allows 1_000_000.
	}
}

func (m *manifest) addFlags(s *Settings, words ...string) error {
	flags, err := m.parseFlags(m.dir, words)
	s.Flags = s.Flags.With(flags)
	return err
}

// wordsOf reads a list of words, or one string to split at spaces.
func wordsOf(n *yaml.Node) ([]string, error) {
	if n.Kind != yaml.ScalarNode {
		return listOf(n)
	}
	if err := checkUntagged(n); err != nil {
		return nil, err
	}
	words, err := usertext.ManifestValue.Split(n.Value)
	if err != nil {
		return nil, fmt.Errorf("%w; close it, or write the words as a list", err)
	}
	return words, nil
}

func verbatim(text string) (string, error) { return text, nil }

// hostPath turns a path with either kind of slash into a path for this host.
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
