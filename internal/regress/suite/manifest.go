package suite

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"
)

// manifestVersion is the newest version of the manifest format that can be read.
const manifestVersion = 1

// manifest is one YAML file that is being read.
type manifest struct {
	document
	dir        string
	parseFlags func(dir string, words []string) (Flags, error)
	warn       func(format string, args ...any)
	// expand adds the tests that an entry stands for.
	expand func(Suite, *entry) (Suite, error)
}

// entry is one item of a manifest's tests, or its defaults.
type entry struct {
	name, program string
	Settings
}

func (l Loader) appendManifest(s Suite, file, prefix string) (Suite, error) {
	data, err := ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("cannot read the manifest '%s': %w", file, err)
	}
	tests, err := l.parseManifest(file, data)
	for _, t := range tests {
		t.Name = prefix + t.Name
		s = append(s, t)
	}
	return s, err
}

func (l Loader) parseManifest(file string, data []byte) (Suite, error) {
	m := manifest{document: document{file: file}, dir: filepath.Dir(file), parseFlags: l.ParseFlags, warn: l.warn}
	m.expand = func(s Suite, e *entry) (Suite, error) { return l.appendMatches(s, m.dir, e) }
	return m.read(data, l.Defaults)
}

func (m *manifest) read(data []byte, settings Settings) (Suite, error) {
	root, err := m.parse(data)
	if err != nil {
		return nil, err
	}
	defaults := entry{Settings: settings}
	if m.dir != "." {
		defaults.Dir = m.dir
	}
	if err := m.checkVersion(root); err != nil {
		return nil, err
	}
	var tests *yaml.Node
	err = m.readMapping(root, []key{
		{"version", func(*yaml.Node) error { return nil }},
		{"defaults", func(n *yaml.Node) error {
			return m.readSettings(n, &defaults.Settings, m.settingKeys(&defaults.Settings))
		}},
		{"tests", func(n *yaml.Node) error { tests = n; return nil }},
	})
	if err != nil {
		return nil, err
	}
	if tests == nil || tests.Kind != yaml.SequenceNode {
		return nil, m.errorAt(cmp.Or(tests, root), errors.New(`expected "tests:" and below it a list, with "- " before each test`))
	}
	if len(tests.Content) == 0 {
		m.warn("%s: the list of tests is empty", m.place(tests))
	}
	var s Suite
	for i, item := range tests.Content {
		s, err = m.appendEntry(s, item, defaults)
		if err != nil {
			return nil, m.errorAt(item, err)
		}
		tests.Content[i] = nil // This frees the nodes, which are far larger than the tests.
	}
	return s, nil
}

// checkVersion refuses an unknown version. It runs before the keys are read, since a
// newer manifest is likely to have unknown keys.
func (m *manifest) checkVersion(root *yaml.Node) error {
	value := valueOf(root, "version")
	if value == nil {
		return nil
	}
	if v := number(value.Value); v < 1 || v > manifestVersion {
		return m.errorAt(value, fmt.Errorf("version: this rvsim reads version %d; correct the number, or use a newer rvsim", manifestVersion))
	}
	return nil
}

// readSettings reads a mapping whose keys fill s. An empty stdout_contains checks
// nothing, so it is allowed only to cancel a list from the defaults or from a merge.
func (m *manifest) readSettings(n *yaml.Node, s *Settings, keys []key) error {
	inherits := len(s.Contains) > 0 || valueOf(n, "<<") != nil
	if err := m.readMapping(n, keys); err != nil {
		return err
	}
	if list := valueOf(n, "stdout_contains"); list != nil && len(s.Contains) == 0 && !inherits {
		return m.errorAt(list, errors.New("stdout_contains: the list is empty, so any output would pass; fill it or remove it"))
	}
	return nil
}

// appendEntry adds the tests of one item, which is a path or a mapping.
func (m *manifest) appendEntry(s Suite, item *yaml.Node, e entry) (Suite, error) {
	e.Origin = m.place(item)
	defaultCode := e.ExitCode
	var err error
	item = dealias(item)
	if item.Kind == yaml.ScalarNode {
		err = scalar(&e.program, hostPath)(item)
	} else {
		err = m.readSettings(item, &e.Settings, m.testKeys(&e))
	}
	if err != nil {
		return nil, err
	}
	if e.ExitCode != 0 && e.ExitCode != defaultCode && cmp.Or(e.Expect, Exit) != Exit {
		return nil, fmt.Errorf(`an exit_code cannot be checked with "expect: %s"; keep one`, e.Expect)
	}
	if e.program == "" {
		// A named test needs no program if a flag such as --bios loads its code.
		if e.name == "" || len(e.Flags.Inputs) == 0 {
			return nil, errors.New(`this test has no "program"; name an ELF file, a directory or a pattern, or give it a "name" and flags that load its code`)
		}
		return append(s, Test{Name: e.name, Settings: &e.Settings}), nil
	}
	before := len(s)
	s, err = m.expand(s, &e)
	if err == nil && len(s) == before {
		err = fmt.Errorf("%q holds or matches no program; paths start at the manifest's directory", e.program)
	}
	return s, err
}

func (l Loader) appendMatches(s Suite, dir string, e *entry) (Suite, error) {
	program := filepath.ToSlash(e.program)
	if _, err := os.Lstat(Resolve(dir, e.program)); err == nil || !strings.ContainsAny(program, wildcards) {
		return l.appendPrograms(s, dir, e.program, cmp.Or(e.name, program), &e.Settings), nil
	}
	fixed, _ := path.Split(program[:strings.IndexAny(program, wildcards)])
	matches, err := glob(Resolve(dir, cmp.Or(fixed, ".")), program[len(fixed):])
	if err != nil {
		return nil, fmt.Errorf("%q: %w", e.program, err)
	}
	for _, match := range matches {
		// As in a directory, files that are not programs are skipped.
		file := filepath.Join(fixed, match)
		if found := Resolve(dir, file); isProgram(found) || isDir(found) {
			s = l.appendPrograms(s, dir, file, path.Join(cmp.Or(e.name, fixed), match), &e.Settings)
		}
	}
	return s, nil
}
