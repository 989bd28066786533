package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// These are guests. An ecall with a7 set to 63, 64 or 93 reads, writes or exits.
const (
	// counter never ends. After 2n instructions it is at Origin again.
	counter = `_start: addi a0, a0, 1; again: j _start`

	printPrompt = `li a0, 1; la a1, text; li a2, 6; li a7, 64; ecall;`
	promptText  = "\n" + `text: .ascii "ready\n"`
	prompt      = "ready\n"
)

func guest(t *testing.T, source string) string { return asm.Must(t, 32, source).File(t) }

func exitWith(code string) string { return "li a0, " + code + "; li a7, 93; ecall" }

type result struct {
	status         int
	stdout, stderr string
}

func rvsim(t *testing.T, args ...string) result {
	return rvsimIn(t, environment{name: "rvsim"}, args...)
}

func rvsimIn(t *testing.T, env environment, args ...string) result {
	var stdout, stderr bytes.Buffer
	env.stdout, env.stderr = &stdout, &stderr
	status := execute(t.Context(), env, args)
	return result{status, stdout.String(), stderr.String()}
}

// statsOf runs the flag form and returns its statistics file.
func statsOf(t *testing.T, args ...string) statsRecord {
	t.Helper()
	path := filepath.Join(t.TempDir(), "stats.json")
	r := rvsim(t, append([]string{"--statsfile", path}, args...)...)
	require.FileExists(t, path, r.stdout)
	return readStats(t, path)
}

func readStats(t *testing.T, path string) (record statsRecord) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(testenv.ReadFile(t, path)), &record))
	return record
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func lines(text string) []string { return strings.Split(strings.TrimSuffix(text, "\n"), "\n") }

// assertRefused checks that the whole output is one Error line with these parts.
func assertRefused(t *testing.T, r result, parts ...string) {
	t.Helper()
	output := r.stdout + r.stderr
	assert.Equal(t, statusError, r.status, output)
	assert.Regexp(t, `^Error \(\w+\) .*\n$`, output)
	for _, part := range parts {
		assert.Contains(t, output, part)
	}
}
