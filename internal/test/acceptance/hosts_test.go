//go:build tools && linux && amd64

package acceptance

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestArm64UnderQEMU(t *testing.T) {
	qemu := testenv.Tool(t, "qemu-aarch64")
	s := newShell(t)
	s.release("linux/arm64")
	tree := "rvsim-" + version + "-linux-arm64"
	s.run("tar", "-xf", tree+".tar.gz")
	s.checkWorkloads("auto", qemu, tree+"/rvsim")

	// Go fuses x*y+z on arm64, which these tests would notice.
	s.env = []string{"GOARCH=arm64"}
	s.goTest(qemu, "./internal/softfloat")
	// QEMU spends time and memory on each page that is mapped, so the limit on address space rules out flat windows.
	s.goTest(fmt.Sprintf("%s --as=%d %s", testenv.Tool(t, "prlimit"), 4<<30, qemu), "./internal/test/conformance", "-run", "TestDirected/^float|TestRandom(User|System)", "-seeds", "3")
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

	// Wine 8 has no symbolic links.
	s.env = append(s.env, "GOOS=windows", "GOFLAGS=-overlay="+s.legacyDeleteOverlay(), "RVSIM_BINARY=Z:"+s.dir+"/"+tree+"/rvsim.exe")
	s.goTest(wine, "./internal/attach/semihost", "./internal/host/sandbox", "./internal/regress", "./cmd/rvsim", "./sim", "./jit", "-skip", "AllowedPaths|RefusedPaths|FuzzPaths")
	s.goTest(wine, "./internal/test/conformance", "-run", "TestDirected/^(float|mmu|rewrite)|TestRandom", "-seeds", "3")
}

// legacyDeleteOverlay returns an overlay with which Go deletes files as on older
// Windows. Wine 8 has only that way, and t.TempDir could not clean up.
func (s shell) legacyDeleteOverlay() string {
	added := strings.TrimSpace(s.run("go", "env", "GOROOT")) + "/src/internal/syscall/windows/wine.go"
	overlay, err := json.Marshal(map[string]map[string]string{
		"Replace": {added: s.write("wine.go", "package windows\nfunc init() { TestDeleteatFallback = true }\n")},
	})
	require.NoError(s, err)
	return s.write("overlay.json", string(overlay))
}

func (s shell) write(name, text string) (path string) {
	path = filepath.Join(s.dir, name)
	require.NoError(s, os.WriteFile(path, []byte(text), 0o644))
	return path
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
			_ = stop.Run() // The server may have exited already.
		}
	})
	// If the server exited, the next command would restart it, and the new server would keep
	// that command's output open.
	s.run(server, "--persistent")
	s.run(wine, "wineboot", "--init")

	// Go needs a function that Wine 8 has only under an older name.
	dll := filepath.Join(prefix, "drive_c/windows/system32/bcryptprimitives.dll")
	if _, err := os.Stat(dll); err != nil {
		exports := s.write("prng.def", "EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
		s.run(testenv.Tool(t, "ld"), "-m", "i386pep", "--shared", "--entry", "0", "-o", dll, exports)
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
	s.Helper()
	s.dir, s.env = testenv.Root(s), append(s.env, "CGO_ENABLED=0", "CI=")
	status, output := s.try(append([]string{"go", "test", "-trimpath", "-timeout", "20m", "-exec", emulator}, words...)...)
	assert.Zero(s, status)
	s.Log(output)
}
