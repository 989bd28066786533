//go:build tools && linux

package regress

import (
	"fmt"
	"net"
	"os"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestLibxmlReadsJUnit(t *testing.T) {
	p := newProject(t)
	p.hostileSuite()
	p.rvsim(1, "test --junit j.xml suite.yaml")
	assert.Equal(t, "2", strings.TrimSpace(p.run(0, testenv.Tool(t, "xmllint"), "--xpath", "count(//testcase)", "j.xml")))
}

func TestSlurmArrayEqualsOneRun(t *testing.T) {
	p := newProject(t)
	p.startSlurm()
	p.mixedSuite("suite", 40)
	p.env = append(p.env, "PATH="+filepath.Dir(testenv.Binary(t))+":"+os.Getenv("PATH"))

	merged := p.run(1, filepath.Join(testenv.Root(t), "examples", "ci", "slurm.sh"), "4", "out", "suite")
	p.rvsim(1, "test --results whole.jsonl suite")
	assert.Equal(t, p.results("whole.jsonl"), p.results("out/shard-*.jsonl"))
	assert.Contains(t, merged, p.rvsim(1, "report whole.jsonl"))
	assert.Contains(t, p.read("out/shard-3.log"), "Shard 3/4 has 10 tests")
	assert.Equal(t, 40, p.junit("out/junit.xml").Tests)
}

// slurmConfig claims enough processors for the whole array to run at once.
const slurmConfig = `ClusterName=test
SlurmctldHost=%[1]s(%[2]s)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
SlurmUser=%[5]s
SlurmdUser=%[5]s
StateSaveLocation=%[6]s
SlurmdSpoolDir=%[6]s
SlurmctldPidFile=%[6]s/slurmctld.pid
SlurmdPidFile=%[6]s/slurmd.pid
AuthType=auth/none
CredType=cred/none
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=%[1]s NodeAddr=%[2]s CPUs=8
PartitionName=all Nodes=ALL Default=YES
`

// startSlurm runs a one-node cluster until the test ends.
func (p *project) startSlurm() {
	daemons := []string{testenv.Tool(p, "slurmctld", "/usr/sbin/slurmctld"), testenv.Tool(p, "slurmd", "/usr/sbin/slurmd")}
	sinfo := testenv.Tool(p, "sinfo")
	host, address := loopbackHost(p.T)
	self, err := user.Current()
	require.NoError(p, err)
	state, err := os.MkdirTemp("", "slurm") // The path must be short, as it holds sockets.
	require.NoError(p, err)
	p.Cleanup(func() { assert.NoError(p, os.RemoveAll(state)) })

	ports := freePorts(p.T, address, len(daemons))
	p.write("slurm.conf", fmt.Sprintf(slurmConfig, host, address, ports[0], ports[1], self.Username, state))
	p.env = append(p.env, "SLURM_CONF="+p.path("slurm.conf"))
	for _, daemon := range daemons {
		p.startDaemon(daemon)
	}
	require.Eventually(p, func() bool {
		out, _ := p.command(sinfo, "--noheader", "--format=%T").Output()
		return string(out) == "idle\n"
	}, time.Minute, 100*time.Millisecond)
}

func (p *project) startDaemon(path string) {
	name := filepath.Base(path) + ".log"
	log, err := os.Create(p.path(name))
	require.NoError(p, err)
	defer log.Close()
	cmd := p.command(path, "-D")
	cmd.Stdout, cmd.Stderr = log, log
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 10 * time.Second
	require.NoError(p, cmd.Start())
	p.Cleanup(func() {
		_ = cmd.Wait() // The end of the test has cancelled the daemon.
		if p.Failed() {
			p.Log(p.read(name))
		}
	})
}

// loopbackHost returns the host's short name and its address, where Slurm will
// listen. As the cluster authenticates nobody, that has to be loopback.
func loopbackHost(t *testing.T) (name string, address net.IP) {
	name, err := os.Hostname()
	require.NoError(t, err)
	addresses, err := net.DefaultResolver.LookupIP(t.Context(), "ip4", name)
	require.NoError(t, err)
	for _, address := range addresses {
		if !address.IsLoopback() {
			testenv.Missing(t, "a line in /etc/hosts that keeps "+name+" on loopback")
		}
	}
	name, _, _ = strings.Cut(name, ".")
	return name, addresses[0]
}

func freePorts(t *testing.T, address net.IP, n int) (ports []int) {
	for range n {
		listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: address})
		require.NoError(t, err)
		defer listener.Close() // All stay open until the end, so that the ports differ.
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}
