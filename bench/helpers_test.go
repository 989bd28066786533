package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// logToFile times a command whose output and log go to a new file.
func logToFile(b *testing.B, words ...string) (s sample) {
	log, err := os.Create(filepath.Join(b.TempDir(), "log"))
	require.NoError(b, err)
	defer os.Remove(log.Name())
	defer log.Close()
	cmd := exec.CommandContext(b.Context(), words[0], words[1:]...)
	cmd.Stdout, cmd.Stderr = log, log

	floor, start := resetPeakMemory(), time.Now()
	require.NoError(b, cmd.Run())
	s.elapsed = time.Since(start)
	if peak := peakMemory(cmd.ProcessState); peak > floor {
		s.peakBytes = peak
	}
	return s
}

func faster(best, next sample) sample {
	if best.elapsed == 0 || next.elapsed < best.elapsed {
		return next
	}
	return best
}
