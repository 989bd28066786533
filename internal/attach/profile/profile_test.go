package profile_test

import (
	"bytes"
	"debug/elf"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	pprof "github.com/google/pprof/profile"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/attach/profile"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

var engines = []sim.Engine{sim.Closure, sim.Native, sim.Auto}

func open(t *testing.T, path string) (*elfload.File, []*profile.Program) {
	t.Helper()
	f, err := elfload.Open(path)
	require.NoError(t, err)
	p, err := profile.NewProgram(path, f)
	require.NoError(t, err)
	return f, []*profile.Program{p}
}

func load(t *testing.T, config sim.Config, path string) *sim.Machine {
	t.Helper()
	m, err := sim.New(config)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, m.Close()) })
	require.NoError(t, m.Load(path))
	return m
}

// count runs a program to its exit, as rvsim run would.
func count(t *testing.T, path string, args ...string) profile.Counts {
	t.Helper()
	f, _ := open(t, path)
	m := load(t, sim.Config{RunDefaults: true, VariantFor: f, Args: args}, path)
	counts := m.CountExecutions()
	require.Equal(t, sim.Stop{Reason: sim.Exited}, m.Run(t.Context(), 1e8))
	return counts()
}

// parsed returns the profile as pprof's own reader sees it.
func parsed(t *testing.T, counts profile.Counts, programs []*profile.Program) *pprof.Profile {
	t.Helper()
	var b bytes.Buffer
	require.NoError(t, profile.WritePprof(&b, counts, programs))
	p, err := pprof.Parse(&b)
	require.NoError(t, err)
	return p
}

func totalsBy[K comparable](p *pprof.Profile, key func(*pprof.Location) K) map[K]uint64 {
	totals := map[K]uint64{}
	for _, s := range p.Sample {
		totals[key(s.Location[0])] += uint64(s.Value[0])
	}
	return totals
}

func address(l *pprof.Location) uint64   { return l.Address }
func outermost(l *pprof.Location) string { return l.Line[len(l.Line)-1].Function.Name }

func lcov(t *testing.T, lines profile.Lines) string {
	t.Helper()
	var b strings.Builder
	require.NoError(t, lines.WriteLcov(&b))
	profile.RequireConsistent(t, b.String())
	return b.String()
}

// record returns the part of a tracefile for one source file.
func record(t *testing.T, tracefile, suffix string) string {
	t.Helper()
	for r := range strings.SplitAfterSeq(tracefile, "end_of_record\n") {
		if strings.Contains(r, suffix+"\n") {
			return r
		}
	}
	require.Fail(t, "no record for "+suffix, tracefile)
	return ""
}

func TestCountsTrapsInterceptsAndRewrittenCode(t *testing.T) {
	const turns = 3000
	im := asm.Must(t, 32, fmt.Sprintf(`
_start:	lui t0, %%hi(handler); addi t0, t0, %%lo(handler); csrw mtvec, t0; addi s0, zero, 2000; addi s0, s0, %d-2000
	lui s1, %%hi(patched); addi s1, s1, %%lo(patched); lw s2, 0(s1); lui s3, 0x100
loop:	ebreak; jal ra, host; xor s2, s2, s3; sw s2, 0(s1)
patched: addi a0, a0, 0; addi s0, s0, -1; bnez s0, loop
done:	nop
handler: csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0; mret
host:	nop; nop; ret`, turns))
	want := map[string]uint64{"_start": 9, "loop": 4 * turns, "patched": 3 * turns, "handler": 4 * turns, "host": turns}
	path := im.File(t)
	f, programs := open(t, path)
	for _, engine := range engines {
		m := load(t, sim.Config{Engine: engine}, path)
		m.Intercept(im.Symbols["host"], func() {})
		m.OnReach(im.Symbols["done"], m.Finish)
		counts := m.CountExecutions()
		require.Equal(t, sim.Finished, m.Run(t.Context(), 1e6).Reason)
		require.NoError(t, m.Close())
		assert.EqualValues(t, turns/2, m.X(10), "every other turn adds 1")
		assert.EqualValues(t, 9+12*turns, m.Instructions())
		assert.Equal(t, want, profile.ByFunction(counts(), f), engine)
		assert.Equal(t, want, totalsBy(parsed(t, counts(), programs), outermost), engine)
	}
}

func TestProfileEqualsSteppingOnRandomPrograms(t *testing.T) {
	for seed := range uint64(12) {
		p, err := randprog.Generate(randprog.Options{Seed: seed, XLEN: 32 << (seed % 2), Scope: randprog.Full, Iterations: 1000})
		require.NoError(t, err)
		path := p.File(t)
		_, programs := open(t, path)
		boot := func(engine sim.Engine, cacheBlocks int) *sim.Machine {
			overrides := append([]string{"defaultsemihost=F", "simulateexceptions=T"}, p.Overrides...)
			m := load(t, sim.Config{Variant: p.Variant, ISA: p.ISA, Engine: engine, Overrides: overrides, CacheBlocks: cacheBlocks}, path)
			m.OnReach(p.Done, m.Finish)
			return m
		}
		const limit = 300_001
		want, stepped := profile.Counts{}, boot(sim.Closure, 0)
		stepped.OnStep(func(s *trace.Step) { want[s.PC]++ })
		stepped.Run(t.Context(), limit)
		for _, engine := range engines {
			m := boot(engine, 32*int(seed%3))
			counts := m.CountExecutions()
			m.Run(t.Context(), limit)
			require.Equal(t, stepped.Instructions(), m.Instructions())
			require.Equal(t, want, totalsBy(parsed(t, counts(), programs), address), "seed %d on %v", seed, engine)
		}
	}
}

func TestCodeWithoutASymbol(t *testing.T) {
	f, programs := open(t, asm.Must(t, 32, "_start: nop; .org 0x90000000; nop; late: nop").File(t))
	counts := profile.Counts{0: 1, asm.Origin: 2, asm.Origin + 0x1000: 4, 0x90000000: 8, 0x90000004: 16, 0xffffffff_90000004: 32}
	want := map[string]uint64{profile.Unknown: 13, "_start": 2, "late": 48}
	assert.Equal(t, want, profile.ByFunction(counts, f))
	assert.Equal(t, want, totalsBy(parsed(t, counts, programs), outermost))
	assert.Equal(t, map[string]uint64{profile.Unknown: 63}, totalsBy(parsed(t, counts, nil), outermost))
	assert.Empty(t, parsed(t, nil, programs).Sample)
	assert.False(t, programs[0].HasLines())
}

func TestTheLastProgramWithASymbolOwnsAnAddress(t *testing.T) {
	_, first := open(t, asm.Must(t, 64, "old: nop; kept: nop").File(t))
	_, second := open(t, asm.Must(t, 64, "new: nop").File(t))
	_, stripped := open(t, asm.Must(t, 64, "nop; nop").File(t))
	p := parsed(t, profile.Counts{asm.Origin: 1, asm.Origin + 4: 2}, slices.Concat(first, second, stripped))
	assert.Equal(t, map[string]uint64{"new": 1, "kept": 2}, totalsBy(p, outermost))
}

func TestLineCoverage(t *testing.T) {
	// The sample has the counts that the source of hello.c implies for two arguments.
	sample, err := os.ReadFile("testdata/version1.info")
	require.NoError(t, err)
	// The sample lacks the functions' first lines, which lcov 1 does not need.
	want := strings.NewReplacer("\r", "", "\nDA:5,", "\nDA:4,2\nDA:5,", "\nDA:12,", "\nDA:11,1\nDA:12,", "LF:11", "LF:13", "LH:11", "LH:13").Replace(string(sample))
	for _, name := range []string{"hello.rv32.elf", "hello.rv64.elf"} {
		path := testenv.Testdata(t, name)
		_, programs := open(t, path)
		assert.Equal(t, want, record(t, lcov(t, profile.ByLine(count(t, path, "a", "b"), programs)), "hello.c"))

		idle := record(t, lcov(t, profile.ByLine(count(t, path), programs)), "hello.c")
		for _, line := range []string{"FNDA:0,print_argument", "FNH:1", "DA:4,0", "DA:6,0", "DA:14,1", "DA:15,0", "LF:13", "LH:6"} {
			assert.Contains(t, idle, "\n"+line+"\n")
		}
	}
}

func TestAbsentSourcesAreLeftOutUnlessAllAre(t *testing.T) {
	_, programs := open(t, testenv.Testdata(t, "hello.rv32.elf"))
	lines := profile.ByLine(nil, programs)
	t.Chdir(t.TempDir())
	assert.Zero(t, lines.DropAbsent())
	require.NoError(t, os.MkdirAll("testdata/src", 0o777))
	require.NoError(t, os.WriteFile("testdata/src/hello.c", nil, 0o666))
	assert.Equal(t, 2, lines.DropAbsent())
	assert.Equal(t, 1, strings.Count(lcov(t, lines), "SF:"))
}

func TestVersion1Profile(t *testing.T) {
	sample, err := os.ReadFile("testdata/version1.pprof")
	require.NoError(t, err)
	old, err := pprof.ParseData(sample)
	require.NoError(t, err)
	path := testenv.Testdata(t, "hello.rv32.elf")
	_, programs := open(t, path)
	for _, p := range []*pprof.Profile{old, parsed(t, count(t, path, "a", "b"), programs)} {
		assert.Equal(t, []string{"rvsim profile, version 1"}, p.Comments)
		assert.Equal(t, "instructions count", p.SampleType[0].Type+" "+p.SampleType[0].Unit)
		byLine := totalsBy(p, func(l *pprof.Location) string {
			f := l.Line[0].Function
			return fmt.Sprintf("%s %s:%d from %d", f.Name, f.Filename, l.Line[0].Line, f.StartLine)
		})
		assert.EqualValues(t, 2*2, byLine["print_argument testdata/src/hello.c:7 from 4"], "twice a load and a call")
	}
}

func TestDamagedDebugInformationLosesOnlyLines(t *testing.T) {
	source := testenv.Testdata(t, "hello.rv64.elf")
	whole, err := os.ReadFile(source)
	require.NoError(t, err)
	parsedELF, err := elf.NewFile(bytes.NewReader(whole))
	require.NoError(t, err)
	sections := slices.DeleteFunc(parsedELF.Sections, func(s *elf.Section) bool { return !strings.HasPrefix(s.Name, ".debug_") })
	f, _ := open(t, source)
	counts, path := count(t, source), filepath.Join(t.TempDir(), "damaged.elf")
	random, reported := rand.New(rand.NewPCG(1, 2)), 0
	for range 500 {
		damaged, s := slices.Clone(whole), sections[random.IntN(len(sections))]
		for range 1 + random.IntN(4) {
			rest := damaged[s.Offset+random.Uint64N(s.Size) : s.Offset+s.Size]
			copy(rest, bytes.Repeat([]byte{[]byte{0, '\n', 0x80, 0xff, byte(random.Uint32())}[random.IntN(5)]}, 1<<random.IntN(10)))
		}
		require.NoError(t, os.WriteFile(path, damaged, 0o666))
		p, err := profile.NewProgram(path, f)
		if err != nil {
			reported++
			require.NotContains(t, err.Error(), "\n")
		}
		programs := []*profile.Program{p}
		require.Equal(t, profile.ByFunction(counts, f), totalsBy(parsed(t, counts, programs), outermost))
		for line := range strings.Lines(lcov(t, profile.ByLine(counts, programs))) {
			require.Contains(t, strings.Fields("TN SF FN FNDA FNF FNH DA LF LH end_of_record"), strings.TrimSpace(strings.Split(line, ":")[0]))
		}
	}
	assert.Greater(t, reported, 100)
}
