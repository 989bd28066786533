package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestUnusedSettingsGetAWarning(t *testing.T) {
	program := guest(t, counter)
	t.Chdir(t.TempDir())
	run := func(flags string) result {
		return rvsim(t, append([]string{"--quiet", "--nosimulation", "--program", program}, strings.Fields(flags)...)...)
	}
	for flags, want := range map[string]string{
		"-O sigdump/SignatureFile=out.sig":            "sigdump/SignatureFile will have no effect without --signaturedump",
		"-O sigdump/ResultReg=28":                     "sigdump/ResultReg will have no effect without --signaturedump",
		"--signaturedump -O sigdump/SignatureAtEnd=T": "sigdump/SignatureAtEnd will have no effect without sigdump/SignatureFile",
		"--port 0 --gdbinit x --gdbpath y":            "--gdbpath and --gdbinit will have no effect without --gdbconsole",
		"--gdblog x":                                  "--gdblog will have no effect without --port",
		"--nowait":                                    "--nowait will have no effect without --port",
		"--perfmap --engine closure":                  "--perfmap will have no effect",
		"--elfusevma --loadphysical":                  "--loadphysical will have no effect",
		"-O defaultsemihost=F -O pk/initsp=0x100":     "initsp will have no effect without semihosting",
		"-O defaultsemihost=F --argv a":               "the program's arguments will have no effect without semihosting",
		"--board virt --envp A=b":                     "--envp will have no effect without semihosting",
	} {
		r := run(flags)
		assert.Zero(t, r.status, flags)
		assert.Regexp(t, `(?m)^Warning \(CLI_SETUP\) `+want, r.stdout, flags)
	}
	for _, flags := range []string{
		"-O sigdump/SignatureFile=(null) -O sigdump/SignatureGranularity=16", "--nowait=F", "--port 0 --nowait",
		"--board virt --bios none", "--board virt -O defaultsemihost=T --hostdir .",
	} {
		assert.Equal(t, result{}, run(flags), flags)
	}
}
