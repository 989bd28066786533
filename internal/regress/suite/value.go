package suite

import (
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"
)

func dealias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Value == "" }

// isPlain reports whether n is a single value with no quotes.
func isPlain(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Style == 0 }

// isOmitted reports whether nothing was typed for n, not even "".
func isOmitted(n *yaml.Node) bool { return isPlain(n) && n.Value == "" }

// scalar reads a single value as it was typed, whatever type YAML would give it.
func scalar[T any](p *T, parse func(string) (T, error)) func(*yaml.Node) error {
	return func(n *yaml.Node) (err error) {
		if n.Kind != yaml.ScalarNode {
			return errors.New("expected a single value; put quotes around one that has brackets or a colon")
		}
		if err := checkUntagged(n); err != nil {
			return err
		}
		*p, err = parse(n.Value)
		return err
	}
}

// checkUntagged refuses a value whose first word YAML has taken for a tag, and
// dropped. It allows the standard tags, such as !!str, which are deliberate.
func checkUntagged(n *yaml.Node) error {
	if n.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(n.Tag, "!!") {
		return fmt.Errorf("YAML takes %q for a tag; put quotes around the value", n.Tag)
	}
	return nil
}

// itemsOf returns the items of a list. A single value counts as a list of one item.
func itemsOf(n *yaml.Node) []*yaml.Node {
	if n.Kind != yaml.SequenceNode {
		return []*yaml.Node{n}
	}
	items := make([]*yaml.Node, len(n.Content))
	for i, item := range n.Content {
		items[i] = dealias(item)
	}
	return items
}

// listOf reads a list of single values.
func listOf(n *yaml.Node) ([]string, error) {
	items := itemsOf(n)
	list := make([]string, len(items))
	for i, item := range items {
		if err := scalar(&list[i], verbatim)(item); err != nil {
			return nil, err
		}
	}
	return list, nil
}

// tightComment returns the comment after an unquoted value, if no space follows
// its #. Such a comment may have been meant as text, as in "test #1 passed".
func tightComment(n *yaml.Node) string {
	text := strings.TrimLeft(n.LineComment, "#")
	if !isPlain(n) || text == "" || text[0] == ' ' || text[0] == '\t' {
		return ""
	}
	return n.LineComment
}

func cutByComment(comment string) error {
	return fmt.Errorf("YAML takes %q for a comment; put quotes around the value, or a space after the # of a comment", comment)
}
