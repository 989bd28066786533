package testenv_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// recorder notes how a test would have ended.
type recorder struct {
	testing.TB
	skipped, failed string
}

func (r *recorder) Skipf(format string, args ...any)  { r.skipped = fmt.Sprintf(format, args...) }
func (r *recorder) Fatalf(format string, args ...any) { r.failed = fmt.Sprintf(format, args...) }

func TestMissingToolSkipsExceptUnderCI(t *testing.T) {
	t.Setenv("CI", "")
	local := &recorder{TB: t}
	testenv.Tool(local, "no-such-tool")
	assert.Contains(t, local.skipped, "no-such-tool")
	assert.Empty(t, local.failed)

	t.Setenv("CI", "true")
	ci := &recorder{TB: t}
	testenv.Tool(ci, "no-such-tool")
	assert.Contains(t, ci.failed, "no-such-tool")
	assert.Empty(t, ci.skipped)
}

func TestToolTakesTheFirstNameFound(t *testing.T) {
	assert.FileExists(t, testenv.Tool(t, "no-such-tool", "go"))
}

func TestRootSurvivesChdir(t *testing.T) {
	t.Chdir(t.TempDir())
	assert.FileExists(t, filepath.Join(testenv.Root(t), "go.mod"))
}
