package suite

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// inTree makes the test's working directory one that holds these empty files.
func inTree(t *testing.T, files ...string) {
	t.Chdir(t.TempDir())
	for _, name := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o755))
		require.NoError(t, os.WriteFile(name, nil, 0o644))
	}
}

func matching(t *testing.T, pattern string) []string {
	require.NoError(t, os.WriteFile("m.yaml", []byte("tests: ['"+pattern+"']"), 0o644))
	s, err := anyFlags().Load([]string{"m.yaml"})
	require.NoError(t, err, pattern)
	return names(s)
}

func TestPatterns(t *testing.T) {
	inTree(t, "top.elf", "a/one.elf", "a/b/two.elf", "a/b/c/two.elf", "a/b/notes.txt", "d/b", "d/{x}.elf", "a/.old/one.elf", "a/.one.elf")
	const inA = "a/one.elf a/b/two.elf a/b/c/two.elf"
	const all = "top.elf d/{x}.elf " + inA
	for pattern, want := range map[string]string{
		"**/*.elf":      all,
		"**":            all,
		"**.elf":        all,
		"***/*.elf":     all,
		"**/**/*.elf":   all,
		`a\**\*.elf`:    inA,
		"a/**":          inA,
		"a**.elf":       inA,
		"**/two.elf":    "a/b/two.elf a/b/c/two.elf",
		"**/b/**/*.elf": "a/b/two.elf a/b/c/two.elf",
		"*/*.elf":       "a/one.elf d/{x}.elf",
		"*/b/*.elf":     "a/b/two.elf",
		"*/{x}.elf":     "d/{x}.elf",
		"[!a]/*.elf":    "d/{x}.elf",
		"[^a]/*.elf":    "d/{x}.elf",
		"*/.old/*.elf":  "a/.old/one.elf",
	} {
		assert.ElementsMatch(t, strings.Fields(want), matching(t, pattern), pattern)
	}
}

func TestPatternsFollowLinksButNoCycle(t *testing.T) {
	inTree(t, "top/a/one.elf", "elsewhere/deep/two.elf")
	for link, target := range map[string]string{"top/linked": "../elsewhere", "top/a/up": "..", "top/self": ".", "top/loop": "loop"} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip("this host makes no symbolic links")
		}
	}
	assert.ElementsMatch(t, []string{"top/a/one.elf", "top/linked/deep/two.elf"}, matching(t, "top/**/*.elf"))
	assert.Equal(t, []string{"top/linked/deep/two.elf"}, matching(t, "top/*/deep/*.elf"))
}
