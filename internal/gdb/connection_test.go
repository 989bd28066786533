package gdb_test

import (
	"net"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/gdb"
	"github.com/rvsim-project/rvsim/internal/gdb/gdbtest"
	"github.com/rvsim-project/rvsim/internal/gdb/wire"
	"github.com/rvsim-project/rvsim/sim"
)

func TestListen(t *testing.T) {
	first, err := gdb.Listen(0)
	require.NoError(t, err)
	defer first.Close()
	address := first.Addr().(*net.TCPAddr)
	assert.True(t, address.IP.IsLoopback())
	_, err = gdb.Listen(uint16(address.Port))
	assert.ErrorContains(t, err, "cannot listen for GDB on port "+strconv.Itoa(address.Port))
}

func badPackets() []string {
	return []string{
		"p", "pzz", "p1042", "pffffffffffffffff", "p-1", "P", "Pa", "Pa=1", "Pa=0102", "Pa=zzzzzzzz", "P9999=00000000", "G", "G00",
		"m", "m0", "m0,", "m0,0", "m,4", "m0,4,4", "m100000000,4", "m10000000000000000,4", "mffffffffffffffff,2",
		"M0,4", "M0,4:00", "M0,1:0", "Mffffffff,2:0000", "M0,ffffffffffffffff:", "X0,2:a", "X0,1:}",
		"Z", "Z0", "Z0,0", "Z0,1,2", "Z0,100000000,4", "Z2,0,0", "Z2,ffffffff,2", "z0,zz,4",
		"czz", "c100000000", "C", "Szz", "vCont", "vCont;", "vCont;x", "qRcmd,0", "qRcmd,zz",
		"qXfer:features:read:other.xml:0,1", "qXfer:features:read:target.xml:0", "qXfer:features:read:",
	}
}

func TestBadPacketsGetErrorsAndChangeNothing(t *testing.T) {
	g := setup{}.debug(t, endless)
	before := g.Ask("g")
	for _, packet := range append(badPackets(), "M0,100000:"+strings.Repeat("00", 1<<20)) {
		assert.Regexp(t, "^E[0-9a-f]{2}$", g.Ask("%s", packet), packet[:min(len(packet), 40)])
	}
	for _, packet := range []string{"", "vMustReplyEmpty", "Z5,0,4", "qXfer:auxv:read::0,1", "\xff\x00"} {
		assert.Empty(t, g.Ask("%s", packet), packet)
	}
	assert.Equal(t, "l", g.Ask("qXfer:features:read:target.xml:ffffffffffffffff,ffffffffffffffff"))
	assert.Equal(t, before, g.Ask("g"))
	assert.Equal(t, "0\n", g.Monitor("icount"))
}

func TestAPacketStopsARunningHart(t *testing.T) {
	g := setup{}.debug(t, endless)
	g.Send("c")
	assert.Regexp(t, "^T02", g.Ask("qC"))
	assert.Equal(t, "QC1", g.Reply())

	g.Send("qRcmd,%x", "run 0xffffffffffffffff")
	assert.Equal(t, "QC1", g.Ask("qC"), "GDB no longer waits for the monitor's reply")
}

func TestASecondClientIsTurnedAway(t *testing.T) {
	t.Parallel()
	g := setup{}.debug(t, endless)
	g.Send("c")
	assert.Empty(t, gdbtest.Dial(t, g.address).Rest())
	g.SendRaw("\x03")
	assert.Regexp(t, "^T02", g.Reply())
}

func TestADroppedConnectionLeavesTheHartAsItWas(t *testing.T) {
	g := setup{}.listen(t, "nop; second: nop; wait: beqz a0, wait; last: nop"+exit)
	gdbtest.Dial(t, g.address).Close() // This only probes the port.
	g.connect()
	g.expect("s", "T05", "second")
	g.Do("Z0,%x,4", g.at("last"))
	g.SendRaw("$m0,")
	g.Close()

	g.connect()
	g.expect("?", "T05", "second")
	g.Send("c")
	g.Close()

	g.connect()
	g.setRegister(a0, 7)
	g.Send("c") // The breakpoint was removed when its debugger left.
	assert.Equal(t, sim.Stop{Reason: sim.Exited, ExitCode: 7}, g.wait())
}

func TestAClientThatNeverReadsIsDropped(t *testing.T) {
	t.Parallel()
	g := setup{}.debug(t, endless)
	requests := []byte(strings.Repeat(gdbtest.Frame("m0,2000"), 1000))
	var err error
	for err == nil {
		_, err = g.Write(requests)
	}
	require.NotErrorIs(t, err, os.ErrDeadlineExceeded)
	g.connect()
	g.expect("s", "T05", "spin+4")
}

func TestDetachAndAttachAgain(t *testing.T) {
	s := setup{options: gdb.Options{NoWait: true}}
	g := s.debug(t, "wait: beqz a0, wait; last: nop"+exit)
	g.expect("?", "T05", "wait")
	g.Do("Z0,%x,4", g.at("last"))
	g.Do("D")
	assert.Empty(t, g.Rest())

	g.connect()
	g.setRegister(a0, 9)
	g.Do("D;1")
	assert.Equal(t, sim.Stop{Reason: sim.Exited, ExitCode: 9}, g.wait())
}

// The sample's replies follow from the protocol's manual and the program.
func TestWireLogMatchesItsSample(t *testing.T) {
	data, err := os.ReadFile("testdata/log-v1.txt")
	require.NoError(t, err)
	sample := strings.ReplaceAll(string(data), "\r\n", "\n")
	var log strings.Builder
	g := setup{options: gdb.Options{WireLog: wire.NewLog(&log)}}.listen(t, "li a0, 5"+exit)
	g.Client = gdbtest.Dial(t, g.address)
	for _, request := range regexp.MustCompile(`(?m)^<- \$(.*)#..$`).FindAllStringSubmatch(sample, -1) {
		g.Ask("%s", request[1])
	}
	g.wait()
	assert.Equal(t, sample, log.String())
}
