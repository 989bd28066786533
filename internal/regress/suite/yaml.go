package suite

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

// maxMerges limits the mappings that "<<" brings into one, and so ends cycles.
const maxMerges = 64

// document reads YAML node by node, so that every error has its file and line.
type document struct{ file string }

// key is a key that a mapping may have, with the function that reads its value.
type key struct {
	name string
	read func(value *yaml.Node) error
}

// placedError is an error that already names its line.
type placedError struct{ error }

func (d document) place(n *yaml.Node) string { return fmt.Sprintf("%s:%d", d.file, n.Line) }

func (d document) errorAt(n *yaml.Node, err error) error {
	if _, ok := errors.AsType[placedError](err); ok {
		return err
	}
	return placedError{fmt.Errorf("%s: %w", d.place(n), err)}
}

func (d document) parse(data []byte) (*yaml.Node, error) {
	text, err := usertext.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.file, err)
	}
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) {
			return nil, fmt.Errorf("%s:%d: this line is not UTF-8; save the file as UTF-8 or UTF-16", d.file, i+1)
		}
		if at := strings.IndexFunc(line, func(r rune) bool { return r < ' ' && r != '\t' }); at >= 0 {
			return nil, fmt.Errorf(`%s:%d: this line has a control character; write it as "\x%02x", in double quotes`, d.file, i+1, line[at])
		}
	}
	var root, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
		return nil, fmt.Errorf(`%s: the manifest is empty; it needs "tests:" and a list`, d.file)
	} else if err != nil {
		return nil, d.syntaxError(text, err)
	}
	for {
		err := decoder.Decode(&second)
		switch {
		case errors.Is(err, io.EOF):
			return root.Content[0], nil
		case err != nil:
			return nil, d.syntaxError(text, err)
		case !isNull(second.Content[0]):
			return nil, d.errorAt(&second, errors.New("a second YAML document starts here; give it a file of its own"))
		}
	}
}

// syntaxError rewords the library's "yaml: line N: problem".
func (d document) syntaxError(text string, err error) error {
	place, problem := d.file, strings.TrimPrefix(err.Error(), "yaml: ")
	if rest, ok := strings.CutPrefix(problem, "line "); ok {
		var line string
		line, problem, _ = strings.Cut(rest, ": ")
		place += ":" + line
	} else if !strings.Contains(problem, "anchor") && !strings.Contains(problem, "control") {
		place += ":1" // The library leaves out the number of line 1.
	}
	return fmt.Errorf("%s: not valid YAML: %s; %s", place, problem, syntaxAdvice(text, problem))
}

// syntaxAdvice looks for the usual causes of a problem, which are hard to see.
func syntaxAdvice(text, problem string) string {
	if strings.Contains(problem, "escape") || strings.Contains(problem, "hex") {
		return "put a path that has backslashes in single quotes"
	}
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimLeft(line, " ")
		switch {
		case strings.Contains(line, "\u00a0"):
			return fmt.Sprintf("line %d has a no-break space, which YAML does not take for a space", i+1)
		case strings.HasPrefix(line, "\t"):
			return fmt.Sprintf("line %d is indented with a tab, and YAML needs spaces", i+1)
		case strings.HasPrefix(line, "```"):
			return fmt.Sprintf("line %d is a Markdown fence; remove it", i+1)
		}
	}
	return "check the quotes and the indentation"
}

// readMapping hands each value to its key, in the order of keys.
func (d document) readMapping(n *yaml.Node, keys []key) error {
	values, given := make([]*yaml.Node, len(keys)), map[string]bool{}
	// A mapping's own keys come first, so they hide those that it merges.
	for queue, done := []*yaml.Node{n}, 0; done < len(queue); done++ {
		merged, err := d.collect(dealias(queue[done]), keys, values, given)
		if err != nil {
			return err
		}
		queue = append(queue, merged...)
		if len(queue) > maxMerges {
			return d.errorAt(n, fmt.Errorf("this merges itself, or more than %d mappings", maxMerges))
		}
	}
	for i, value := range values {
		if value == nil {
			continue
		}
		if err := keys[i].read(dealias(value)); err != nil {
			if _, ok := errors.AsType[placedError](err); !ok {
				err = fmt.Errorf("%s: %w", keys[i].name, err)
			}
			return d.errorAt(value, err)
		}
	}
	return nil
}

// collect fills values from one mapping, and returns the mappings that it merges. It
// skips each setting that given holds already.
func (d document) collect(n *yaml.Node, keys []key, values []*yaml.Node, given map[string]bool) (merged []*yaml.Node, err error) {
	if n.Kind != yaml.MappingNode && !isNull(n) {
		return nil, d.errorAt(n, fmt.Errorf(`expected "key: value" lines, with the keys %s`, strings.Join(keyNames(keys), ", ")))
	}
	seen := map[string]*yaml.Node{}
	for pair := range slices.Chunk(n.Content, 2) {
		name, value := pair[0], pair[1]
		if isOmitted(value) { // The library attaches the line's comment to the key.
			value.LineComment = name.LineComment
		}
		setting := strings.TrimSuffix(name.Value, "_file") // Keys such as stdin and stdin_file exclude each other.
		switch i := slices.IndexFunc(keys, func(k key) bool { return k.name == name.Value }); {
		case name.Value == "<<" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case name.Value == "<<":
			merged = append(merged, value)
		case i < 0:
			return nil, d.errorAt(name, unknownKey(name.Value, keyNames(keys)))
		case seen[setting] != nil:
			return nil, d.errorAt(name, fmt.Errorf("%q repeats %q of line %d; keep one", name.Value, seen[setting].Value, seen[setting].Line))
		case !given[setting]:
			values[i], given[setting] = value, true
		}
		seen[setting] = name
	}
	return merged, nil
}

// valueOf returns the value of a mapping's own key, or nil.
func valueOf(mapping *yaml.Node, name string) *yaml.Node {
	for i := 1; i < len(mapping.Content); i += 2 {
		if mapping.Content[i-1].Value == name {
			return mapping.Content[i]
		}
	}
	return nil
}

func keyNames(keys []key) []string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	return names
}

func unknownKey(name string, known []string) error {
	if nearest, ok := usertext.Nearest(name, known); ok {
		return fmt.Errorf("unknown key %q; did you mean %q?", name, nearest)
	}
	return fmt.Errorf("unknown key %q; the keys here are %s", name, strings.Join(known, ", "))
}
