//go:build tools

package board_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

// These paths are where Debian's packages opensbi and u-boot-qemu put their images.
const (
	openSBI         = "/usr/lib/riscv64-linux-gnu/opensbi/generic/"
	uBoot           = "/usr/lib/u-boot/qemu-riscv64_smode/"
	uBootForMachine = "/usr/lib/u-boot/qemu-riscv64/"
)

func installed(t *testing.T, path string) string {
	if _, err := os.Stat(path); err != nil {
		testenv.Missing(t, path)
	}
	return path
}

// The first line stops the countdown to booting.
const commands = "\nmw.b 84000000 61 100000\ncrc32 84000000 100000\nsbi\nreset\n\necho again$?\npoweroff\n"

func checkSession(t *testing.T, output string) {
	assert.Equal(t, 2, strings.Count(output, "Hit any key to stop autoboot"), output)
	// This is the CRC-32 of a mebibyte of 'a'.
	assert.Contains(t, output, "==> d7cd5672\r\n")
	assert.Contains(t, output, "\nagain0\r\n=> poweroff\r\n")
}

func TestUBootIsTheSameOnEveryEngine(t *testing.T) {
	outcomes := map[string]bool{}
	for _, engine := range engines {
		r := newRig(t, sim.Config{Engine: engine, Stdin: strings.NewReader(commands), Board: &sim.VirtBoard{
			BIOS: installed(t, openSBI+"fw_dynamic.bin"), Kernel: installed(t, uBoot+"u-boot.bin"),
		}})
		r.requireExit(0)
		checkSession(t, r.out.String())
		assert.Contains(t, r.out.String(), "System Reset Extension")
		outcomes[fmt.Sprint(r.out.String(), r.Instructions())] = true
	}
	assert.Len(t, outcomes, 1)
}

func TestUBootFromTheCommandLine(t *testing.T) {
	for name, images := range map[string][]string{
		"ELF files":    {"--bios", installed(t, openSBI+"fw_jump.elf"), "--kernel", installed(t, uBoot+"uboot.elf")},
		"machine mode": {"--bios", installed(t, uBootForMachine+"u-boot.bin"), "--memory", "8G"},
	} {
		t.Run(name, func(t *testing.T) {
			checkSession(t, output(t, commands, testenv.Binary(t), append([]string{"run", "--board", "virt"}, images...)...))
		})
	}
}

func TestDeviceTreeSatisfiesDTC(t *testing.T) {
	path := filepath.Join(t.TempDir(), "virt.dtb")
	output(t, "", testenv.Binary(t), "run", "--board", "virt", "--memory", "5G", "--dumpdtb", path)
	source := output(t, "", testenv.Tool(t, "dtc"), "-I", "dtb", "-O", "dts", path)
	assert.Contains(t, source, "reg = <0x00 0x80000000 0x01 0x40000000>;")
	assert.NotContains(t, source, "Warning")
}

func TestSchedulerAlsoRunsOnQEMU(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		assert.Regexp(t, schedulerReport, output(t, "", testenv.Tool(t, fmt.Sprint("qemu-system-riscv", xlen)),
			"-M", "virt", "-nodefaults", "-nic", "none", "-display", "none", "-serial", "stdio",
			"-icount", "shift=3,sleep=off", "-bios", "none", "-kernel", scheduler(t, xlen)))
	}
}

// output runs a command that must succeed, with its input in a pipe.
func output(t *testing.T, input, name string, args ...string) string {
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, string(out))
	return string(out)
}
