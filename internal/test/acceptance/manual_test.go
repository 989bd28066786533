package acceptance

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	markdownHeading = regexp.MustCompile(`^#+ +(.*)`)
	markdownLink    = regexp.MustCompile(`\]\(([^) ]+)\)`)
	markdownCode    = regexp.MustCompile("`[^`]+`")
	notInAnchor     = regexp.MustCompile(`[^\pL\pN _-]`)
	// relativePath matches a path of several parts, or one such as ./bench, that starts a word.
	relativePath = regexp.MustCompile(`(?:^|[\s='"])((?:\./)?[\w.-]+(?:/[\w.*-]+)+)`)
	makeTarget   = regexp.MustCompile(`\bmake (?:-\S+ )*([a-z][a-z-]*)`)
)

// section is the part of a page from one heading to the next.
type section struct {
	anchor string
	// prose is the text without its code.
	prose    string
	commands []string
}

// needsClone reports whether the text tells its reader to work in a clone.
func (s section) needsClone() bool { return strings.Contains(s.prose, " clone") }

func sectionsOf(page string) []section {
	sections, fenced := []section{{}}, false
	for line := range strings.Lines(page) {
		last, heading := &sections[len(sections)-1], markdownHeading.FindStringSubmatch(line)
		switch {
		case strings.HasPrefix(strings.TrimSpace(line), "```"):
			fenced = !fenced
		case fenced || strings.HasPrefix(line, "    "):
			last.commands = append(last.commands, line)
		case heading != nil:
			anchor := notInAnchor.ReplaceAllString(strings.ToLower(heading[1]), "")
			sections = append(sections, section{anchor: strings.ReplaceAll(anchor, " ", "-")})
		case !strings.HasPrefix(line, "<!--"):
			last.prose += markdownCode.ReplaceAllString(line, "")
			for _, code := range markdownCode.FindAllString(line, -1) {
				// A single word is a name, not a command.
				if strings.Contains(code, " ") {
					last.commands = append(last.commands, strings.Trim(code, "`"))
				}
			}
		}
	}
	return sections
}

// manual is the tree of files that a release installs, beside the source that it came from.
type manual struct{ installed, source fs.FS }

// faults returns the manual's dead links, and its commands that need a file which
// only the source has. A section may have such commands if it says "clone".
func (m manual) faults(t *testing.T) (faults []string) {
	require.NoError(t, fs.WalkDir(m.installed, ".", func(page string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(page) != ".md" {
			return err
		}
		text, err := fs.ReadFile(m.installed, page)
		for _, s := range sectionsOf(string(text)) {
			for _, link := range markdownLink.FindAllStringSubmatch(s.prose, -1) {
				if !m.resolves(page, link[1]) {
					faults = append(faults, fmt.Sprintf("%s#%s links to %s", page, s.anchor, link[1]))
				}
			}
			for _, command := range s.commands {
				if !s.needsClone() && m.lacksFileFor(command) {
					faults = append(faults, fmt.Sprintf("%s#%s runs %s", page, s.anchor, strings.TrimSpace(command)))
				}
			}
		}
		return err
	}))
	return faults
}

func (m manual) resolves(page, link string) bool {
	if strings.Contains(link, "://") {
		return true
	}
	file, anchor, _ := strings.Cut(link, "#")
	if file != "" {
		page = path.Join(path.Dir(page), file)
	}
	if anchor == "" {
		return has(m.installed, page)
	}
	text, err := fs.ReadFile(m.installed, page)
	return err == nil && slices.ContainsFunc(sectionsOf(string(text)), func(s section) bool { return s.anchor == anchor })
}

// lacksFileFor reports whether a command needs a file of rvsim's that is not installed. A
// path is rvsim's if its first part is in the source. Any other is one of the reader's own.
func (m manual) lacksFileFor(command string) bool {
	for _, match := range relativePath.FindAllStringSubmatch(command, -1) {
		file := path.Clean(match[1])
		first, _, _ := strings.Cut(file, "/")
		isOurs := first == "..." || first != "build" && has(m.source, first) // The dots are those of "go test ./...".
		if isOurs && !has(m.installed, file) {
			return true
		}
	}
	makefile, _ := fs.ReadFile(m.source, "Makefile") // Without a Makefile, no target is ours.
	target := makeTarget.FindStringSubmatch(command)
	return target != nil && strings.Contains("\n"+string(makefile), "\n"+target[1]+":")
}

func has(tree fs.FS, pattern string) bool {
	matches, _ := fs.Glob(tree, pattern) // A malformed pattern matches nothing.
	return len(matches) > 0
}

func TestAManualsFaultsAreFound(t *testing.T) {
	const page = "# Use\n[a](#use) [b](../a.elf) [c](page.md#in-a-clone) [d](gone.md) [e](#gone) `[f](code)`\n\n" +
		"    rvsim run testdata/a.elf mine/a.elf\n    rvsim run testdata/b.elf\n\n" +
		"`make test`, `make mine` or `go test ./...`\n## In a `clone`\nIn a clone, `make test`.\n"
	m := manual{
		installed: fstest.MapFS{"docs/page.md": {Data: []byte(page)}, "a.elf": {}, "testdata/a.elf": {}},
		source:    fstest.MapFS{"Makefile": {Data: []byte("test:\n")}, "testdata/b.elf": {}},
	}
	assert.Equal(t, []string{
		"docs/page.md#use links to gone.md", "docs/page.md#use links to #gone",
		"docs/page.md#use runs rvsim run testdata/b.elf", "docs/page.md#use runs make test", "docs/page.md#use runs go test ./...",
	}, m.faults(t))
}
