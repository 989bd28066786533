package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestManPageHasEveryCommandAndFlag(t *testing.T) {
	r := rvsim(t, "manpage")
	require.Equal(t, statusOK, r.status, r.stderr)
	text := strings.NewReplacer(`\-`, "-", `\&`, "").Replace(r.stdout)

	root := newRootCommand(environment{})
	addRegressCommands(root, environment{}, []string{manPageCommand})
	assert.Contains(t, text, "--junit")
	for _, cmd := range append(root.Commands(), root) {
		if cmd.Hidden {
			assert.NotContains(t, text, cmd.CommandPath())
			continue
		}
		assert.Contains(t, text, cmd.CommandPath())
		for _, f := range tableOf(cmd.Flags()) {
			assert.Regexp(t, `\\fB--`+f.name+`\b`, text)
		}
	}
}

func TestRoffKeepsTextFromBeingRequests(t *testing.T) {
	assert.Equal(t, `\&.a \-\-b C:\ed`+"\n"+`\&\(aqe`, roff(".a --b C:\\d\n'e\n"))
}
