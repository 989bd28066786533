package conformance

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/sim"
)

// hot is how many iterations take code through every stage of promotion on Auto.
const hot = 1300

var engines = []sim.Engine{sim.Closure, sim.Native, sim.Auto}

// passes returns how often a case runs. That is twice, but on Auto until it is hot.
func passes(engine sim.Engine) int {
	if engine == sim.Auto {
		return hot
	}
	return 2
}

// bare configures a machine that has no semihosting and takes all its traps. The
// processor is a variant, or an ISA string in lower case.
func bare(processor string, engine sim.Engine, overrides ...string) sim.Config {
	config := sim.Config{Engine: engine, Overrides: append([]string{"defaultsemihost=F", "simulateexceptions=T"}, overrides...)}
	if strings.HasPrefix(processor, "rv") {
		config.ISA = processor
	} else {
		config.Variant = processor
	}
	return config
}

// boot returns a machine that holds the image and pauses at its label "done".
// The caller closes it.
func boot(t testing.TB, config sim.Config, im *asm.Image) *sim.Machine {
	t.Helper()
	m, err := sim.New(config)
	require.NoError(t, err)
	require.NoError(t, im.Load(m))
	if done, ok := im.Symbols["done"]; ok {
		m.OnReach(done, m.Pause)
	}
	return m
}

// onEach runs a test for both widths and all engines, on RV32GC and RV64GC.
func onEach(t *testing.T, test func(t *testing.T, xlen int, config sim.Config)) {
	for _, xlen := range []int{32, 64} {
		for _, engine := range engines {
			t.Run(fmt.Sprintf("RV%d/%v", xlen, engine), func(t *testing.T) {
				test(t, xlen, bare(fmt.Sprintf("RV%dGC", xlen), engine))
			})
		}
	}
}

func readPhysical(t testing.TB, m *sim.Machine, addr, size uint64) []byte {
	t.Helper()
	p := make([]byte, size)
	require.NoError(t, m.ReadPhysical(addr, p))
	return p
}

func readCSR(t testing.TB, m *sim.Machine, n csr.Number) uint64 {
	t.Helper()
	v, ok := m.CSR(n)
	require.True(t, ok, "there is no %v", n)
	return v
}

// A snapshot is all that can be seen of a machine, with some of its memory.
type snapshot struct {
	registers []register
	memory    []asm.Segment
}

type register struct {
	name  string
	value uint64
}

// snap takes a snapshot. It leaves out the CSRs that are zero.
func snap(m *sim.Machine, memory []randprog.Range) snapshot {
	s := snapshot{registers: append(make([]register, 0, 256),
		register{"instructions", m.Instructions()}, register{"pc", m.PC()}, register{"privilege", uint64(m.Privilege())})}
	for n := range 32 {
		s.registers = append(s.registers, register{isa.Reg(n).String(), m.X(n)}, register{(isa.F0 + isa.Reg(n)).String(), m.F(n)})
	}
	for _, n := range m.CSRs() {
		if v, _ := m.CSR(n); v != 0 {
			s.registers = append(s.registers, register{ext.CSRName(uint16(n)), v})
		}
	}
	for _, r := range memory {
		s.memory = append(s.memory, asm.Segment{Addr: r.Addr, Data: make([]byte, r.Size)})
		readAroundDevices(m, r.Addr, s.memory[len(s.memory)-1].Data)
	}
	return s
}

// readAroundDevices reads what it can of a range, and leaves zeros where a device is.
func readAroundDevices(m *sim.Machine, addr uint64, p []byte) {
	if half := len(p) / 2; m.ReadPhysical(addr, p) != nil && half > 0 {
		readAroundDevices(m, addr, p[:half])
		readAroundDevices(m, addr+uint64(half), p[half:])
	}
}

// diff describes how got differs from s, or returns "".
func (s snapshot) diff(got snapshot) string {
	var text strings.Builder
	values := map[string][2]uint64{}
	for _, r := range s.registers {
		values[r.name] = [2]uint64{r.value}
	}
	for _, r := range got.registers {
		values[r.name] = [2]uint64{values[r.name][0], r.value}
	}
	for _, r := range append(s.registers[:len(s.registers):len(s.registers)], got.registers...) {
		if v := values[r.name]; v[0] != v[1] {
			fmt.Fprintf(&text, "%s is %#x, not %#x\n", r.name, v[1], v[0])
		}
		delete(values, r.name)
	}
	for i := range min(len(s.memory), len(got.memory)) {
		text.WriteString(diffMemory(s.memory[i], got.memory[i].Data))
	}
	return text.String()
}

// diffMemory describes the first eight bytes that differ, or returns "".
func diffMemory(want asm.Segment, got []byte) string {
	if bytes.Equal(want.Data, got) {
		return ""
	}
	for i := 0; ; i += 8 {
		w, g := want.Data[i:min(i+8, len(want.Data))], got[i:min(i+8, len(got))]
		if !bytes.Equal(w, g) {
			return fmt.Sprintf("memory at %#x holds % x, not % x\n", want.Addr+uint64(i), g, w)
		}
	}
}
