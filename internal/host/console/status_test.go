package console

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheStatusLineKeepsOutOfTheWay(t *testing.T) {
	// In a script, * shows the status and ! flushes. On the screen, ~ erases the line.
	for script, want := range map[string]string{
		"*|*|!":               "~S~S~",
		"a\n|*|b\n|*|!":       "a\n~S~b\n~S~",
		"a\r\n|*|!":           "a\r\n~S~",
		"name? |*|x\n|*|!":    "name? x\n~S~",
		"50%\r|*|!":           "50%\r",
		"\x1b[31ma\n|*|!":     "\x1b[31ma\n~S~",
		"\x1b[2;1Ha\n|*|\n|*": "\x1b[2;1Ha\n\n",
	} {
		var screen, log, output bytes.Buffer
		c := New(&screen, &screen, unexpected(t))
		c.CopyTo(&log, false)
		c.EnableStatus(true)
		for step := range strings.SplitSeq(script, "|") {
			switch step {
			case "*":
				c.ShowStatus("S")
			case "!":
				require.NoError(t, c.Flush())
			default:
				_, err := io.WriteString(io.MultiWriter(c.Stdout(), &output), step)
				require.NoError(t, err)
			}
		}
		assert.Equal(t, want, strings.ReplaceAll(screen.String(), eraseLine, "~"))
		assert.Equal(t, output.String(), log.String())
	}
}

func TestOutputToAFileLeavesTheStatusLine(t *testing.T) {
	var screen, file bytes.Buffer
	c := New(&file, &screen, unexpected(t))
	c.EnableStatus(false)
	_, err := io.WriteString(c.Stdout(), "unfinished")
	require.NoError(t, err)
	c.ShowStatus("S")
	assert.Equal(t, []string{"unfinished", eraseLine + "S"}, []string{file.String(), screen.String()})
}
