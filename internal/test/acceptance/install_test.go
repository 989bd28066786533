//go:build tools && linux

package acceptance

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

const (
	version  = "0.9.8"
	greeting = "Hello from RV32!\nargument: one\nargument: two\n"
)

// release packages rvsim for a host, in the shell's directory.
func (s shell) release(host string) {
	for _, tool := range []string{"dpkg-deb", "zip", "unzip"} {
		testenv.Tool(s, tool)
	}
	testenv.Binary(s) // This looks at every source file, so that a change to one reruns the test.
	s.run(filepath.Join(testenv.Root(s), "packaging", "release.sh"), ".", version, host)
	assert.Contains(s, s.run("sha256sum", "--check", "SHA256SUMS"), "OK")
}

func TestInstallFromARelease(t *testing.T) {
	s := newShell(t)
	s.release("linux/" + runtime.GOARCH)

	t.Run("archive", func(t *testing.T) {
		s := shell{T: t, dir: s.dir}
		tree := "rvsim-" + version + "-linux-" + runtime.GOARCH
		s.run("tar", "-xf", tree+".tar.gz")
		assert.Equal(t, version+"\n", s.run(tree+"/rvsim", "--version"))
		s.checkExamples(tree + "/examples")
		checkManual(t, filepath.Join(s.dir, tree), "./rvsim")
		assert.Empty(t, s.run(testenv.Tool(t, "groff"), "-man", "-ww", "-z", tree+"/rvsim.1"))
		assert.Contains(t, s.run("bash", "-c", "source "+tree+"/completions/rvsim.bash; complete -p rvsim"), "rvsim")

		licences := s.run("cat", tree+"/THIRD-PARTY-LICENSES")
		for line := range strings.Lines(s.run("go", "version", "-m", tree+"/rvsim")) {
			if fields := strings.Fields(line); fields[0] == "dep" {
				assert.Contains(t, licences, fields[1]+"@"+fields[2])
			}
		}
	})

	t.Run("deb", func(t *testing.T) {
		root := t.TempDir()
		s := shell{T: t, dir: s.dir, env: []string{"PATH=" + root + "/usr/bin:" + os.Getenv("PATH") + ":/usr/sbin:/sbin"}}
		require.NoError(t, os.MkdirAll(root+"/var/lib/dpkg/updates", 0o755))
		dpkg := []string{"dpkg", "--root", root, "--log", root + "/log", "--force-not-root", "--path-include=*"}
		s.run(append(dpkg, "--install", "rvsim_"+version+"_"+runtime.GOARCH+".deb")...)
		assert.Equal(t, version+"\n", s.run(root+"/usr/bin/rvsim", "--version"))
		s.checkExamples(root + "/usr/share/doc/rvsim/examples")
		checkManual(t, root+"/usr/share/doc/rvsim", root+"/usr/bin/rvsim")
		for _, file := range []string{"man/man1/rvsim.1.gz", "bash-completion/completions/rvsim", "doc/rvsim/copyright"} {
			assert.FileExists(t, root+"/usr/share/"+file)
		}
		s.run(append(dpkg, "--purge", "rvsim")...)
		assert.NoFileExists(t, root+"/usr/bin/rvsim")
	})
}

// checkManual reads the manual that is installed in dir, and tries its examples there.
func checkManual(t *testing.T, dir, rvsim string) {
	require.FileExists(t, dir+"/docs/install.md")
	for _, fault := range (manual{os.DirFS(dir), os.DirFS(testenv.Root(t))}).faults(t) {
		t.Errorf("%s, which a release lacks; add it in release.sh, or say in that section that it needs a clone", fault)
	}
	s := shell{T: t, dir: dir}
	s.run(rvsim, "test", "examples/ci/suite.yaml")
	s.run(rvsim, "run", "--board", "virt", "testdata/board/scheduler.rv32.elf")
}

func (s shell) checkExamples(dir string) {
	output := s.run(dir + "/run.sh")
	assert.Contains(s, output, greeting)
	assert.Contains(s, output, "Simulated instructions")
	assert.Contains(s, s.run(dir+"/trace.sh"), "Info 40: 'riscvOVPsim/cpu'")

	testenv.Tool(s, "gdb-multiarch")
	s.env, s.input = append(s.env, "DISPLAY=", "WAYLAND_DISPLAY="), "print argc\ncontinue\n"
	output = s.run(dir + "/debug.sh")
	assert.Contains(s, output, `"Hello from RV64!\n" : `, "GDB shows the source")
	assert.Contains(s, output, "$1 = 3")
	assert.Contains(s, output, "argument: two")
}

// TestInstallFromAGitURL has `go install` fetch a tagged copy of this tree. The
// other modules come from the local cache, so that nothing needs the network.
func TestInstallFromAGitURL(t *testing.T) {
	testenv.Binary(t)
	s := newShell(t, "GIT_CONFIG_GLOBAL="+filepath.Join(t.TempDir(), "config"), "GIT_ALLOW_PROTOCOL=file")
	git, url := testenv.Tool(t, "git"), "file://"+s.dir+"/origin"
	s.run(git, "config", "--global", "url."+url+".insteadOf", "https://"+module)
	s.run(git, "init", "--bare", "origin")
	for _, words := range []string{"add --all", "commit --message copy", "tag v" + version} {
		s.run(append([]string{git, "--git-dir", "origin", "--work-tree", testenv.Root(t), "-c", "user.name=test", "-c", "user.email="},
			strings.Fields(words)...)...)
	}

	cache := strings.TrimSpace(s.run("go", "env", "GOMODCACHE"))
	s.env = append(s.env, "GOPROXY=file://"+cache+"/cache/download", "GONOPROXY="+module, "GOSUMDB=off",
		"GOMODCACHE="+s.dir+"/modules", "GOFLAGS=-modcacherw -trimpath", "CGO_ENABLED=0", "GOBIN="+s.dir)
	s.run("go", "install", module+"/cmd/rvsim@latest")
	assert.Equal(t, version+"\n", s.run("./rvsim", "--version"))
	assert.Equal(t, greeting, s.run("./rvsim", "run", "modules/"+module+"@v"+version+"/testdata/hello.rv32.elf", "one", "two"))
}
