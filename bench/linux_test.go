//go:build kernel

package main

import (
	"context"
	"flag"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

var linuxDir = flag.String("linux", "../build/linux", "the directory that `make linux` filled")

// linuxImages returns the flags that rvsim and QEMU share.
func linuxImages(commandLine string) []string {
	return []string{
		"-bios", "/usr/lib/riscv64-linux-gnu/opensbi/generic/fw_dynamic.bin", "-append", commandLine,
		"-kernel", filepath.Join(*linuxDir, "Image"), "-initrd", filepath.Join(*linuxDir, "initrd.cpio"),
	}
}

func rvsimBoot(t testing.TB, commandLine string, flags ...string) []string {
	return append(append([]string{testenv.Binary(t), "run", "--board", "virt"}, flags...), linuxImages(commandLine)...)
}

// bootLinux runs a command that must get through all of init and power off.
func bootLinux(t testing.TB, input string, words []string) (console string, s sample) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	if input != "" {
		cmd.Stdin = strings.NewReader(input)
	}
	start := time.Now()
	out, err := cmd.CombinedOutput()
	s.elapsed, console = time.Since(start), string(out)
	require.NoError(t, err, console)
	assert.Regexp(t, `(init: worker passed after 2[5-9]\d page faults\s+){4}`, console, "each writes to 256 shared pages")
	assert.Contains(t, console, "init: a store to code was refused")
	assert.Regexp(t, ` [1-9]\d* +RISC-V INTC .* riscv-timer`, console)
	assert.Contains(t, console, "reboot: Power down")
	return console, s
}

func TestLinuxBootsTheSameEveryTime(t *testing.T) {
	stats, outcomes := filepath.Join(t.TempDir(), "stats.json"), map[string]bool{}
	for _, engine := range []string{"auto", "auto", closure, native} {
		console, _ := bootLinux(t, "", rvsimBoot(t, "console=ttyS0", "--engine", engine, "--statsfile", stats))
		count, err := readCount(stats)
		require.NoError(t, err)
		t.Logf("%s: %d instructions", engine, count)
		outcomes[fmt.Sprint(console, count)] = true
	}
	assert.Len(t, outcomes, 1)
}

func TestLinuxReadsItsConsole(t *testing.T) {
	const line = "a line that is longer than the UART's FIFO"
	console, _ := bootLinux(t, line+"\n\n", rvsimBoot(t, "console=ttyS0 -- echo"))
	assert.Contains(t, console, "init: read "+line)
}

// BenchmarkLinuxBoot reports qemu-system's time from start to power-off over rvsim's, on the same
// images.
func BenchmarkLinuxBoot(b *testing.B) {
	rvsim := rvsimBoot(b, "console=ttyS0")
	qemu := append([]string{testenv.Tool(b, "qemu-system-riscv64"), "-M", "virt", "-m", "128M",
		"-nodefaults", "-nic", "none", "-display", "none", "-serial", "stdio"}, linuxImages("console=ttyS0")...)
	var ours, theirs sample
	for b.Loop() {
		_, s := bootLinux(b, "", rvsim)
		ours = faster(ours, s)
		_, s = bootLinux(b, "", qemu)
		theirs = faster(theirs, s)
	}
	b.ReportMetric(theirs.elapsed.Seconds()/ours.elapsed.Seconds(), "x-qemu")
	b.ReportMetric(ours.elapsed.Seconds()*1000, "ms")
	b.ReportMetric(theirs.elapsed.Seconds()*1000, "qemu-ms")
}
