package trace

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMessageLines(t *testing.T) {
	for want, m := range map[string]Message{
		"Info ":                           {},
		"Info (OR_PH) Program Headers:":   {Level: Info, ID: "OR_PH", Text: "Program Headers:"},
		"Warning (W) café":                {Level: Warning, ID: "W", Text: "café"},
		"Processor Exception (PC_FIX) at": {Level: Exception, ID: "PC_FIX", Text: "at"},
		`Error (E) \u009b2J\x9b\u202e`:    {Level: Error, ID: "E", Text: "\u009b2J\x9b\u202e"},
		`Error (E) a\nInfo b\x1b[2J`:      {Level: Error, ID: "E", Text: "a\nInfo b\x1b[2J"},
	} {
		assert.Equal(t, want, m.String())
	}
}
