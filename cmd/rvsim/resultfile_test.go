package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/internal/testenv"
)

func TestAForgottenValueSparesTheProgram(t *testing.T) {
	program := guest(t, exitWith("0"))
	before := testenv.ReadFile(t, program)
	for _, flag := range []string{"--logfile", "--statsfile", "--profile", "--lcov", "--outputfile", "--reportfile"} {
		assertRefused(t, rvsim(t, "run", flag, program), "would overwrite the program")
		assert.Equal(t, before, testenv.ReadFile(t, program), flag)
	}
}

func TestNoOutputReplacesAnother(t *testing.T) {
	program := guest(t, exitWith("0"))
	settings := []string{"--logfile=", "--statsfile=", "--profile=", "--outputfile=", "--reportfile=", "-O=sigdump/SignatureFile="}
	for i, first := range settings {
		for _, second := range settings[i+1:] {
			dir := t.TempDir()
			t.Chdir(dir)
			run := func(a, b string) result { return rvsim(t, "run", "--signaturedump", first+a, second+b, program) }
			assertRefused(t, run("out", filepath.Join(dir, "out")), "both name")
			assert.Zero(t, run("a", "b").status, "%s %s", first, second)
			assertRefused(t, run("a", "./a"), "both name")
			assert.Zero(t, run(os.DevNull, os.DevNull).status, "%s %s", first, second)
		}
	}
}

func TestCoverageMayBeNamedLikeAManifest(t *testing.T) {
	assert.True(t, holdsManifest(writeFile(t, "suite.yaml", "tests: []")))
	assert.False(t, holdsManifest("absent.yaml"))
	counts := writeFile(t, "counts.yaml", "")
	assert.Equal(t, statusOK, rvsim(t, "run", "--outputfile", counts, guest(t, exitWith("0"))).status)
	assert.False(t, holdsManifest(counts))
}
