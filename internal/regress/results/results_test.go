package results

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

func sample(t testing.TB) string {
	data, err := os.ReadFile("testdata/v1.jsonl")
	require.NoError(t, err)
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// rewrite writes a set out again, and returns the lines.
func rewrite(t *testing.T, s *Set) []string {
	var out strings.Builder
	for _, run := range s.Runs() {
		require.NoError(t, WriteRun(&out, run))
	}
	require.NoError(t, s.Each(func(Entry) bool { return true }, func(r *Result) error { return Write(&out, r) }))
	return strings.Split(out.String(), "\n")
}

func TestVersion1(t *testing.T) {
	text := sample(t)
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)
	require.NoError(t, err)
	later := strings.ReplaceAll(text, `"seconds"`, `"new":[1],"seconds"`) + `{"type":"new"}`
	for _, saved := range []string{text, crlf, "\ufeff" + text, utf16, later} {
		path := filepath.Join(t.TempDir(), "r.jsonl")
		require.NoError(t, os.WriteFile(path, []byte(saved), 0o644))
		s, err := Open(path)
		require.NoError(t, err)
		assert.Empty(t, s.Problems())
		assert.Equal(t, Summary{Passed: 1, Failed: 1, Errors: 1, Instructions: 1<<64 - 1, Seconds: 0.75}, s.Summary())
		assert.ElementsMatch(t, strings.Split(text, "\n"), rewrite(t, s))
		s.Close()
	}
}

func TestNewerSchemaIsRefused(t *testing.T) {
	_, err := Load("r", strings.NewReader(strings.Replace(sample(t), `"schema":1`, `"schema":2`, 1)))
	assert.ErrorContains(t, err, "use a newer rvsim")
}

func TestAFileCutAnywhereIsIncomplete(t *testing.T) {
	text := strings.TrimSpace(sample(t))
	for n := range len(text) {
		s, err := Load("r", strings.NewReader(text[:n]))
		require.NoError(t, err, n)
		assert.Len(t, s.Problems(), 1, n)
		assert.Len(t, s.Entries, max(0, strings.Count(text[:n+1], "\n")-1), n)
	}
}

func FuzzResults(f *testing.F) {
	f.Add(sample(f))
	f.Add(sample(f)[:200] + sample(f))
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Load("r", strings.NewReader(text))
		if err != nil {
			return
		}
		for _, e := range s.Entries {
			r, err := e.Read()
			require.NoError(t, err)
			require.Equal(t, e.Name, r.Name)
			require.NotContains(t, r.Name+r.Message+r.Command, "\n")
		}
		if len(s.Problems()) == 0 {
			expected := 0
			for _, run := range s.Runs() {
				expected += run.Tests
			}
			require.Len(t, s.Entries, expected)
		}
	})
}
