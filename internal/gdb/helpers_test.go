package gdb_test

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/hex"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/gdb"
	"github.com/rvsim-project/rvsim/internal/gdb/gdbtest"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// GDB numbers the x registers from 0, the f registers from 33, and CSR n as 65 + n.
const (
	ra, a0, pc, f1 = 1, 10, 32, 34
	fflags         = 65 + 0x001
	misa           = 65 + 0x301
	mscratch       = 65 + 0x340
	mcause         = 65 + 0x342
	mhartid        = 65 + 0xf14
	priv           = 65 + 4096
)

const (
	exit    = "; li a7, 93; ecall\n"
	endless = "spin: addi a0, a0, 1; j spin"
)

// setup describes a machine and its server. The default is RV32GC, as under `rvsim run`.
type setup struct {
	config   sim.Config
	flagForm bool
	options  gdb.Options
	limit    uint64
	listener net.Listener
	prepare  func(*sim.Machine)
}

// target is a served machine. The test may touch the machine once wait has returned.
type target struct {
	*gdbtest.Client
	t       *testing.T
	m       *sim.Machine
	image   *asm.Image
	address string
	cancel  context.CancelFunc
	done    chan struct{}
	stop    sim.Stop
}

func (s setup) machine(t *testing.T) *sim.Machine {
	s.config.Variant, s.config.RunDefaults = cmp.Or(s.config.Variant, "RV32GC"), !s.flagForm
	m, err := sim.New(s.config)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, m.Close()) })
	return m
}

// listen serves a program, with no debugger yet.
func (s setup) listen(t *testing.T, source string) *target {
	g := &target{t: t, m: s.machine(t), done: make(chan struct{})}
	g.image = asm.Must(t, g.m.XLEN(), source)
	require.NoError(t, g.image.Load(g.m))
	if s.prepare != nil {
		s.prepare(g.m)
	}
	if s.listener == nil {
		var err error
		s.listener, err = gdb.Listen(0)
		require.NoError(t, err)
	}
	server := gdb.NewServer(g.m, s.listener, s.options)
	g.address = s.listener.Addr().String()
	ctx, cancel := context.WithCancel(t.Context())
	g.cancel = cancel
	go func() {
		defer close(g.done)
		g.stop = server.Run(ctx, cmp.Or(s.limit, sim.NoLimit))
	}()
	t.Cleanup(func() { g.wait() })
	return g
}

func (s setup) debug(t *testing.T, source string) *target {
	g := s.listen(t, source)
	g.connect()
	return g
}

func (g *target) connect() {
	g.Client = gdbtest.Dial(g.t, g.address)
	require.Contains(g.t, g.Ask("qSupported:swbreak+;hwbreak+"), "PacketSize=")
}

// wait hangs up, and returns the outcome of the run.
func (g *target) wait() sim.Stop {
	if g.Client != nil {
		g.Close()
	}
	select {
	case <-g.done:
	case <-time.After(gdbtest.Timeout):
		g.t.Fatal("the server hangs")
	}
	return g.stop
}

func (g *target) at(expression string) uint64 {
	v, err := g.image.Eval(expression)
	require.NoError(g.t, err)
	return v
}

func (g *target) register(n int) uint64 {
	g.t.Helper()
	data, err := hex.DecodeString(g.Ask("p%x", n))
	require.NoError(g.t, err)
	return binary.LittleEndian.Uint64(append(data, 0, 0, 0, 0))
}

func (g *target) setRegister(n int, v uint64) {
	g.t.Helper()
	g.Do("P%x=%x", n, binary.LittleEndian.AppendUint64(nil, v)[:g.image.XLEN/8])
}

// expect resumes, and checks how the stop reply begins and where the hart is.
func (g *target) expect(packet, reply, where string) {
	g.t.Helper()
	got, _, _ := strings.Cut(g.Ask("%s", packet), "thread:")
	require.Equal(g.t, reply, got)
	require.Equal(g.t, g.at(where), g.register(pc), where)
}

func onEachEngine(t *testing.T, test func(*testing.T, setup)) {
	for _, engine := range []sim.Engine{sim.Closure, sim.Auto, sim.Native} {
		for _, variant := range []string{"RV32GC", "RV64GC"} {
			t.Run(engine.String()+"/"+variant, func(t *testing.T) {
				test(t, setup{config: sim.Config{Engine: engine, Variant: variant}})
			})
		}
	}
}
