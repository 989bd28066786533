package trace

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMessageLines(t *testing.T) {
	for want, m := range map[string]Message{
		"Info ":                           {},
		"Info (OR_PH) Program Headers:":   {Info, "OR_PH", "Program Headers:"},
		"Warning (W) café":                {Warning, "W", "café"},
		"Processor Exception (PC_FIX) at": {Exception, "PC_FIX", "at"},
		`Error (E) a\x0aInfo b\x1b[2J`:    {Error, "E", "a\nInfo b\x1b[2J"},
	} {
		assert.Equal(t, want, m.String())
	}
}
