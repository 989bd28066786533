//go:build tools && linux && amd64

package acceptance

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/testenv"
)

func TestArm64UnderQEMU(t *testing.T) {
	qemu := testenv.Tool(t, "qemu-aarch64")
	s := newShell(t)
	s.release("linux/arm64")
	tree := "rvsim-" + version + "-linux-arm64"
	s.run("tar", "-xf", tree+".tar.gz")
	s.checkWorkloads("auto", qemu, tree+"/rvsim")

	// Go fuses x*y+z on arm64, which these would notice.
	s.env = []string{"GOARCH=arm64"}
	s.goTest(qemu, "./internal/softfloat")
	s.goTest(qemu, "./internal/conformance", "-run", "TestDirected|TestRandomUser")
}

func TestWindowsUnderWine(t *testing.T) {
	s, wine := startWine(t)
	s.release("windows/amd64")
	tree := "rvsim-" + version + "-windows-amd64"
	s.run("unzip", "-q", tree+".zip")
	s.checkWorkloads("native", wine, tree+"/rvsim.exe")

	script := func(name string, flags ...string) []string {
		return append([]string{wine, "cmd", "/c", tree + `\examples\` + name}, flags...)
	}
	assert.Contains(t, s.run(script("run.bat")...), greeting)
	assert.Contains(t, s.run(script("trace.bat")...), "Info 40: 'riscvOVPsim/cpu'")
	status, output := s.try(script("debug.bat")...)
	assert.Equal(t, 1, status)
	assert.Contains(t, output, "--gdbpath", "Wine has no GDB")

	s.env = append(s.env, "GOOS=windows")
	s.goTest(wine, "./internal/conformance", "./internal/semihost", "./internal/gdb/...", "./sim", "./cmd/rvsim")
}

// startWine returns a shell with a Windows installation of its own.
func startWine(t *testing.T) (s shell, wine string) {
	wine, server := testenv.Tool(t, "wine"), testenv.Tool(t, "wineserver")
	prefix := t.TempDir()
	s = newShell(t, "WINEPREFIX="+prefix, "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=", "DISPLAY=")
	t.Cleanup(func() {
		for _, flag := range []string{"--kill", "--wait"} {
			stop := exec.Command(server, flag)
			stop.Env = append(os.Environ(), s.env...)
			_ = stop.Run() // it may have left already
		}
	})
	s.run(wine, "wineboot", "--init")

	// Go needs a function that Wine 8 has only under an older name.
	dll := filepath.Join(prefix, "drive_c/windows/system32/bcryptprimitives.dll")
	if _, err := os.Stat(dll); err != nil {
		require.NoError(t, os.WriteFile(s.dir+"/prng.def", []byte("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n"), 0o644))
		s.run(testenv.Tool(t, "ld"), "-m", "i386pep", "--shared", "--entry", "0", "-o", dll, "prng.def")
	}
	return s, wine
}

// checkWorkloads has another host's rvsim run programs that check their own
// results, and compares its counts with this host's.
func (s shell) checkWorkloads(engine string, rvsim ...string) {
	count := func(rvsim []string, words ...string) uint64 {
		output := s.run(append(append(rvsim, "run", "--werror", "--statsfile", "stats.json"), words...)...)
		var stats struct{ Instructions uint64 }
		require.NoError(s, json.Unmarshal([]byte(s.run("cat", "stats.json")), &stats), output)
		require.NoError(s, os.Remove(s.dir+"/stats.json"))
		return stats.Instructions
	}
	for _, name := range strings.Fields("double.rv32 double.rv64 single.rv32 single.rv64 hash.rv32 interp.rv64 rewrite.rv32 paged-short.rv64") {
		// The name is relative, as its length would otherwise differ among hosts.
		s.run("cp", testenv.Testdata(s, name+".elf"), "guest.elf")
		assert.Equal(s, count([]string{testenv.Binary(s)}, "guest.elf", "1"), count(rvsim, "--engine", engine, "guest.elf", "1"), name)
	}
}

// goTest runs the repository's own tests through an emulator.
func (s shell) goTest(emulator string, words ...string) {
	s.dir, s.env = testenv.Root(s), append(s.env, "CGO_ENABLED=0", "CI=")
	s.Log(s.run(append([]string{"go", "test", "-trimpath", "-timeout", "20m", "-exec", emulator}, words...)...))
}
