package suite

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"
)

// manifestVersion is the newest that can be read.
const manifestVersion = 1

// manifest is one YAML file that is being read.
type manifest struct {
	document
	dir        string
	parseFlags func(dir string, words []string) (Flags, error)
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
	m := manifest{document: document{file: file}, dir: filepath.Dir(file), parseFlags: l.ParseFlags}
	root, err := m.parse(data)
	if err != nil {
		return nil, err
	}
	defaults := entry{Settings: l.Defaults}
	if m.dir != "." {
		defaults.Dir = m.dir
	}
	var tests *yaml.Node
	err = m.readMapping(root, []key{
		{"version", m.checkVersion},
		{"defaults", func(n *yaml.Node) error { return m.readMapping(n, m.settingKeys(&defaults.Settings)) }},
		{"tests", func(n *yaml.Node) error { tests = n; return nil }},
	})
	if err != nil {
		return nil, err
	}
	if tests == nil || tests.Kind != yaml.SequenceNode {
		return nil, m.errorAt(cmp.Or(tests, root), errors.New(`expected "tests:" and below it a list, with "- " before each test`))
	}
	var s Suite
	for i, item := range tests.Content {
		if s, err = m.appendEntry(s, item, defaults); err != nil {
			return nil, m.errorAt(item, err)
		}
		tests.Content[i] = nil // the tree is far larger than the tests
	}
	return s, nil
}

func (m *manifest) checkVersion(n *yaml.Node) error {
	if v := number(n.Value); v < 1 || v > manifestVersion {
		return fmt.Errorf("this rvsim reads version %d; correct the number, or use a newer rvsim", manifestVersion)
	}
	return nil
}

// appendEntry adds the tests of one item, which is a path or a mapping.
func (m *manifest) appendEntry(s Suite, item *yaml.Node, e entry) (Suite, error) {
	e.Origin = m.place(item)
	var err error
	if item = dealias(item); item.Kind == yaml.ScalarNode {
		err = scalar(&e.program, hostPath)(item)
	} else {
		err = m.readMapping(item, m.testKeys(&e))
	}
	if err != nil {
		return nil, err
	}
	if e.program == "" {
		return nil, errors.New(`this test has no "program"; name an ELF file, a directory or a pattern`)
	}
	before := len(s)
	if s, err = m.appendMatches(s, &e); err == nil && len(s) == before {
		err = fmt.Errorf("%q holds or matches no program; paths start at the manifest's directory", e.program)
	}
	return s, err
}

func (m *manifest) appendMatches(s Suite, e *entry) (Suite, error) {
	program := filepath.ToSlash(e.program)
	if _, err := os.Lstat(Resolve(m.dir, e.program)); err == nil || !strings.ContainsAny(program, "*?[") {
		return appendPrograms(s, m.dir, e.program, cmp.Or(e.name, program), &e.Settings), nil
	}
	fixed, _ := path.Split(program[:strings.IndexAny(program, "*?[")])
	matches, err := fs.Glob(hostDir(Resolve(m.dir, fixed)), program[len(fixed):])
	if err != nil {
		return nil, fmt.Errorf("%q is not a valid pattern", e.program)
	}
	for _, match := range matches {
		s = appendPrograms(s, m.dir, filepath.Join(fixed, match), path.Join(cmp.Or(e.name, fixed), match), &e.Settings)
	}
	return s, nil
}
