//go:build tools

package sim_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// compileAsDocumented builds testdata/stdio.c with the manual's own command.
func compileAsDocumented(t *testing.T, extra ...string) string {
	const compiler = "riscv64-unknown-elf-gcc"
	gcc := testenv.Tool(t, compiler)
	if specs, err := exec.Command(gcc, "-print-file-name=picolibc.specs").Output(); err != nil || !filepath.IsAbs(string(specs)) {
		testenv.Missing(t, "picolibc")
	}
	manual, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "semihosting.md"))
	require.NoError(t, err)
	command := regexp.MustCompile(`(?s)\n` + compiler + `(.*?)-o hello.elf`).FindSubmatch(manual)
	require.NotNil(t, command)

	path := filepath.Join(t.TempDir(), "stdio.elf")
	documented := strings.ReplaceAll(string(command[1]), `\`, "")
	if slices.Contains(extra, "--crt0=minimal") {
		documented = strings.ReplaceAll(documented, "--crt0=semihost", "") // GCC would link both start-up files.
	}
	flags := append(strings.Fields(documented), extra...)
	out, err := exec.Command(gcc, append(flags, "-o", path, "testdata/stdio.c")...).CombinedOutput()
	require.NoError(t, err, "%s", out)
	return path
}

func TestPicolibcProgram(t *testing.T) {
	const (
		mean  = "mean=2.33\n"
		files = "line=second\nmissing=1\noutside=1\nseconds=0\n"
		all   = "argv[1]=two words\nargv[2]=-x\n" + mean + "rest=5 home=/guest\n" + files
	)
	for name, c := range map[string]struct {
		flags, args []string
		want        string
	}{
		"RV32":         {nil, []string{"two words", "-x"}, all},
		"RV64":         {[]string{"-march=rv64imafdc", "-mabi=lp64d"}, []string{"two words", "-x"}, all},
		"RV32E":        {[]string{"-march=rv32em", "-mabi=ilp32e"}, []string{"two words", "-x"}, all},
		"no arguments": {nil, nil, mean + files},
		"stripped":     {[]string{"-s"}, []string{"two words", "-x"}, "argv[1]=two words\nargv[2]=-x\n" + mean + "rest=5 home=(null)\n" + files},
	} {
		t.Run(name, func(t *testing.T) {
			args := []string{"run", "--envp", "HOME=/guest", "--finishafter", "1000000", compileAsDocumented(t, c.flags...)}
			rvsim := exec.Command(testenv.Binary(t), append(args, c.args...)...)
			var stderr strings.Builder
			rvsim.Dir, rvsim.Stdin, rvsim.Stderr = t.TempDir(), strings.NewReader("3\n1 2 4 more"), &stderr
			stdout, _ := rvsim.Output()
			assert.Equal(t, 42, rvsim.ProcessState.ExitCode(), stderr.String())
			assert.Equal(t, c.want, string(stdout))
			assert.Contains(t, stderr.String(), "--hostdir")
			notes, err := os.ReadFile(filepath.Join(rvsim.Dir, "notes.txt"))
			require.NoError(t, err)
			assert.Equal(t, "first\nsecond\n", string(notes))
		})
	}
}

func TestPicolibcDefaultStartUpEnds(t *testing.T) {
	for _, flags := range [][]string{{"-march=rv32i"}, {"-march=rv32imac"}, {"-march=rv32i", "-s"}, {"-march=rv64imac", "-mabi=lp64", "-s"}} {
		program := compileAsDocumented(t, append(flags, "--crt0=minimal")...)
		rvsim := exec.Command(testenv.Binary(t), "run", "--finishafter", "1000000", program, "one")
		rvsim.Dir, rvsim.Stdin = t.TempDir(), strings.NewReader("3\n1 2 4")
		out, _ := rvsim.CombinedOutput()
		assert.Equal(t, 42, rvsim.ProcessState.ExitCode(), "%s", out)
		assert.Contains(t, string(out), "--crt0=semihost")
	}
}
