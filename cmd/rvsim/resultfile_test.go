package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
)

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
