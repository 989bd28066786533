package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestAForgottenValueKeepsTheProgram(t *testing.T) {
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

// Each of outputSettings takes a file name at its end. The flags in allOutputs
// make a run write all of those files.
var (
	outputSettings = []string{
		"--logfile=", "-o=", "--statsfile=", "--profile=", "--lcov=", "--outputfile=", "--reportfile=", "--gdblog=", "--dumpdtb=",
		"-O=riscvOVPsim/cpu/sigdump/SignatureFile=", "-O=sigdump/*File=",
	}
	allOutputs = []string{"--signaturedump", "--board=virt", "--port=0", "--nowait"}
)

func TestNoOutputReplacesAnInput(t *testing.T) {
	program, content := guest(t, exitWith("0")), "# an input\n"
	input := writeFile(t, "input", content)
	names := []string{input}
	for _, link := range []func(string, string) error{os.Symlink, os.Link} {
		name := filepath.Join(t.TempDir(), "link")
		_ = link(input, name) // Wine reports success for a symbolic link that it has not made.
		if _, err := os.Stat(name); err == nil {
			names = append(names, name)
		}
	}
	stdin, err := os.Open(input)
	require.NoError(t, err)
	defer stdin.Close()
	flag := func(name string) string { return name + "=" + input }
	for _, c := range []struct {
		env  environment
		word string
	}{
		{environment{controlFile: input}, "--quiet"},
		{environment{stdin: stdin}, "--quiet"},
		{word: "--controlfile=" + writeFile(t, "outer.ic", `--controlfile "`+input+`"`)},
		{word: flag("--controlfile")}, {word: flag("--symbolfile")}, {word: flag("--objfilenoentry")},
		{word: flag("--bios")}, {word: flag("--kernel")}, {word: flag("--initrd")},
		{word: flag("--gdbinit")}, {word: flag("--gdbcommandfile")}, {word: flag("--gdbpath")},
	} {
		for _, setting := range outputSettings {
			for _, name := range names {
				r := rvsimIn(t, c.env, slices.Concat(allOutputs, []string{setting + name, c.word, "-I=9", "--program", program})...)
				assertRefused(t, r, "would overwrite")
				require.Equal(t, content, testenv.ReadFile(t, name), "%s %s", setting, c.word)
			}
		}
	}
}

func TestCoverageInputsAreProtected(t *testing.T) {
	program := guest(t, exitWith("0"))
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("runs", 0o755))
	require.Zero(t, rvsim(t, "run", "--outputfile", "runs/a.cov", program).status)
	before := testenv.ReadFile(t, "runs/a.cov")
	for _, list := range []string{"runs", "runs/a.cov", "runs/*.cov", "other,runs/a.cov"} {
		for _, flag := range []string{"--reportfile", "--logfile", "--statsfile"} {
			assertRefused(t, rvsim(t, "--inputfiles", list, flag, "runs/a.cov"), "would overwrite the input")
			require.Equal(t, before, testenv.ReadFile(t, "runs/a.cov"))
		}
	}
	for range 2 {
		assert.Zero(t, rvsim(t, "--inputfiles", "runs", "--reportfile", "runs/report.txt").status, "a report is no input")
	}
	assert.Zero(t, rvsim(t, "run", "--inputfiles", "runs/a.cov", "--outputfile", "runs/a.cov", program).status)
	assert.Contains(t, testenv.ReadFile(t, "runs/a.cov"), `"runs": 2`, "a total grows in place")
}

func TestNoStaleResultOutlivesAFailedRun(t *testing.T) {
	program := guest(t, exitWith("0"))
	for _, mistake := range [][]string{
		{"--program", "absent.elf"},
		{"--program", writeFile(t, "cut.elf", testenv.ReadFile(t, program)[:60])},
		{"--program", program, "--append=", "--memory=1"},
		{"--program", program, "--variant=RV99"},
		{"--program", program, "-O", "absent=1"},
		{"--program", program, "--werror", "-O", "lr_sc_grain=3"},
		{"--program", program, "--finishafter", "soon"},
	} {
		for _, setting := range outputSettings {
			stale := writeFile(t, "result", "stale")
			r := rvsim(t, slices.Concat(allOutputs, mistake, []string{setting + stale})...)
			require.Equal(t, statusError, r.status, "%s %q", setting, mistake)
			left, _ := os.ReadFile(stale)
			assert.NotContains(t, string(left), "stale", "%s %q", setting, mistake)
		}
	}
}

func TestNoStaleSignatureOutlivesARefusedRegion(t *testing.T) {
	stale := writeFile(t, "out.sig", "stale")
	r := rvsim(t, "run", "--signaturedump", "-O", "sigdump/ByteCount=1G", "-O", "sigdump/SignatureFile="+stale, guest(t, complianceTest))
	assert.Equal(t, statusError, r.status)
	assert.NoFileExists(t, stale)
}

func TestARunThatWritesNoResultRemovesNone(t *testing.T) {
	program, old := guest(t, exitWith("0")), writeFile(t, "old", "--quiet")
	for _, args := range [][]string{
		{"--showvariants", "--profile", old},
		{"--help", "--profile", old},
		{"run", "--profile", old, "--profile", os.DevNull, program},
		{"run", "--gdblog", old, "-O", "sigdump/SignatureFile=" + old, program},
		{"run", "--signaturedump", "-O", "sigdump/SignatureFile=" + old, "-O", "sigdump/SignatureFile=(null)", program},
		{"run", "--profile", old, "--absent", "--variant=RV99", "--controlfile", old, program},
		{"run", "--profile", old, "--variant=RV99", "--controlfile", old, program},
		{"run", "--profile", old, "--variant=RV99", "--help"},
		{"run", "--profile", old, "--variant=RV99", "--showoverrides"},
		{"run", "--profile", old, "--showoverides", program},
		{"run", "--profile", old, "--variant", "--help"},
		{"run", "--profile", old, "--controlfile", "absent.ic", program},
		{"--program", program, "--arg", "-o", old},
		{"--program", program, "--variant=RV99", "input", "-o", old},
		{"--program", program, "--signaturedump", "-O", "sigdump/SignatureFile=" + old, "--nosimulation"},
		{"--program", program, "--signaturedump", "-O", "sigdump/SignatureFile=" + old, "--board=virt", "--dumpdtb", os.DevNull},
	} {
		rvsim(t, args...)
		require.Equal(t, "--quiet", testenv.ReadFile(t, old), "%q", args)
	}
}
