package conformance

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first seed for random programs and operands")
	seeds     = flag.Uint64("seeds", 3, "how many seeds each random test tries")
	keep      = flag.String("keep", "", "a directory for the source and ELF file of each random program that fails")
)

// longest is far more instructions than any random program runs.
const longest = 1 << 30

// A programTest is given a program, and a source of further random choices from the same seed.
type programTest func(t *testing.T, p *randprog.Program, rng *rand.Rand)

// forEachProgram runs a test on an RV32 and an RV64 program for every seed. It skips
// the rest once one has failed, because -failfast does not stop parallel subtests.
func forEachProgram(t *testing.T, o randprog.Options, test programTest) {
	parent := t
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		for _, xlen := range []int{32, 64} {
			o := o
			o.Seed, o.XLEN = seed, xlen
			t.Run(fmt.Sprintf("seed=%d/RV%d", seed, xlen), func(t *testing.T) {
				t.Parallel()
				if parent.Failed() {
					t.Skip("another program has failed")
				}
				p, err := randprog.Generate(o)
				require.NoError(t, err)
				defer keepIfFailed(t, p)
				test(t, p, rand.New(rand.NewPCG(seed, uint64(xlen))))
			})
		}
	}
}

func keepIfFailed(t *testing.T, p *randprog.Program) {
	if t.Failed() && *keep != "" {
		path := filepath.Join(*keep, strings.ReplaceAll(t.Name(), "/", "-"))
		require.NoError(t, os.WriteFile(path+".s", []byte(p.Source), 0o644))
		require.NoError(t, os.WriteFile(path+".elf", p.ELF(), 0o755))
	}
}

func TestRandomUserPrograms(t *testing.T) {
	forEachProgram(t, randprog.Options{Scope: randprog.User}, compareEngines)
}

func TestRandomSystemPrograms(t *testing.T) {
	forEachProgram(t, randprog.Options{Scope: randprog.Full}, compareEngines)
}

// compareEngines runs a program on each engine in one go, and again with limits.
func compareEngines(t *testing.T, p *randprog.Program, rng *rand.Rand) {
	total := countInstructions(t, p)
	stops := randomStops(rng, total)
	compare(t, p, total, stops, []runConfig{
		{engine: sim.Closure},
		{engine: sim.Native, inLockstep: true},
		{engine: sim.Auto, inLockstep: true},
		{engine: sim.Native, inLockstep: true, lowLimits: true, stops: stops},
		{engine: sim.Auto, inLockstep: true, lowLimits: true, stops: stops},
	})
}

// The native engine compiles at once, so short programs try more code in the same
// time. One seed gives another program for each number of iterations.
func TestRandomShortPrograms(t *testing.T) {
	for iterations := 24; iterations <= 64; iterations += 8 {
		t.Run(fmt.Sprint("iterations=", iterations), func(t *testing.T) {
			t.Parallel()
			scope := randprog.Full
			if iterations%24 == 0 {
				scope = randprog.User
			}
			forEachProgram(t, randprog.Options{Scope: scope, Iterations: iterations}, func(t *testing.T, p *randprog.Program, _ *rand.Rand) {
				compare(t, p, countInstructions(t, p), nil, []runConfig{{engine: sim.Native, inLockstep: true}, {engine: sim.Native, inLockstep: true, lowLimits: true}})
			})
		})
	}
}

func TestRandomProgramsStepByStep(t *testing.T) {
	forEachProgram(t, randprog.Options{Scope: randprog.Full, Iterations: 100}, func(t *testing.T, p *randprog.Program, rng *rand.Rand) {
		total := countInstructions(t, p)
		stops := randomStops(rng, total)
		compare(t, p, total, stops, []runConfig{{engine: sim.Closure, stops: stops, stepping: true}})
	})
}

// The programs are short here, because nearly every block is translated anew.
func TestRandomProgramsInATinyCache(t *testing.T) {
	forEachProgram(t, randprog.Options{Scope: randprog.Full, Iterations: 50}, func(t *testing.T, p *randprog.Program, rng *rand.Rand) {
		total := countInstructions(t, p)
		stops := randomStops(rng, total)
		compare(t, p, total, stops, []runConfig{
			{engine: sim.Closure, cacheBlocks: 1 + rng.IntN(8), stops: stops},
			{engine: sim.Auto, cacheBlocks: 4 + rng.IntN(30)},
			{engine: sim.Native, cacheBlocks: 1 + rng.IntN(30), stops: stops[:min(len(stops), 50)], partial: true},
		})
	})
}

// A runConfig is one way of running a program.
type runConfig struct {
	engine      sim.Engine
	cacheBlocks int
	// stops holds the instruction counts at which Run returns. If partial is true, the
	// run ends just after the last of them.
	stops   []uint64
	partial bool
	// stepping makes the machine go one instruction at a time, as it does for a trace.
	stepping bool
	// inLockstep compares the registers whenever native code returns, and lowLimits
	// makes it return often.
	inLockstep, lowLimits bool
	hooks                 *hooks
}

func (rc runConfig) describe(p *randprog.Program) string {
	return fmt.Sprintf("%s %s\nengine %v, cache of %d blocks, %d stops, low limits %t",
		p.Variant+p.ISA, strings.Join(p.Overrides, " "), rc.engine, rc.cacheBlocks, len(rc.stops), rc.lowLimits)
}

// reference returns the configuration that rc is compared with.
func (rc runConfig) reference() runConfig { return runConfig{engine: sim.Closure, hooks: rc.hooks} }

func (rc runConfig) boot(t *testing.T, p *randprog.Program) *sim.Machine {
	m := boot(t, sim.Config{Variant: p.Variant, ISA: p.ISA, Overrides: p.Overrides, Engine: rc.engine, CacheBlocks: rc.cacheBlocks}, p.Image)
	if rc.stepping {
		m.OnStep(func(*trace.Step) {})
	}
	return m
}

// run returns the registers at each stop before end, then the whole state at end.
func (rc runConfig) run(t *testing.T, p *randprog.Program, end uint64) (atStops []snapshot, atEnd snapshot) {
	m := rc.boot(t, p)
	defer m.Close()
	w, ctx := rc.hooks.attach(t, m, p), t.Context()
	if rc.inLockstep {
		l := rc.startLockstep(t, p, m)
		defer l.close()
		ctx = l.context()
	}
	for _, stop := range rc.stops {
		if stop >= end {
			break
		}
		if n := stop - m.Instructions(); n == 1 {
			m.Step()
		} else {
			m.Run(ctx, n)
		}
		atStops = append(atStops, snap(m, nil))
	}
	w.runTo(ctx, end)
	atEnd = snap(m, p.Memory)
	atEnd.registers = append(atEnd.registers, w.registers()...)
	return atStops, atEnd
}

// countInstructions returns how many instructions a program runs.
func countInstructions(t *testing.T, p *randprog.Program) uint64 {
	m := runConfig{engine: sim.Closure}.boot(t, p)
	defer m.Close()
	stop := m.Run(t.Context(), longest)
	require.Equal(t, sim.Paused, stop.Reason, "the program did not end: %v at %#x", stop, m.PC())
	return m.Instructions()
}

// randomStops returns rising counts below total, in bursts of near neighbours.
func randomStops(rng *rand.Rand, total uint64) (stops []uint64) {
	for range 40 {
		at := rng.Uint64N(total)
		for range 1 + rng.IntN(5) {
			at += 1 + rng.Uint64N(1<<rng.IntN(11))
			if at < total {
				stops = append(stops, at)
			}
		}
	}
	slices.Sort(stops)
	return slices.Compact(stops)
}

// compare fails the test if any run differs from one on closures, at a stop or at the end.
func compare(t *testing.T, p *randprog.Program, total uint64, stops []uint64, runs []runConfig) {
	ref := runs[0].reference()
	ref.stops = stops
	wantAtStops, wantAtEnd := ref.run(t, p, total)
	for _, rc := range runs {
		end := total
		if rc.partial {
			end = rc.stops[len(rc.stops)-1] + 1
		}
		atStops, atEnd := rc.run(t, p, end)
		for i, got := range atStops {
			if diff := wantAtStops[i].diff(got); diff != "" {
				rc.explain(t, p, stops[i], diff)
			}
		}
		if diff := wantAtEnd.diff(atEnd); diff != "" && !rc.partial {
			rc.explain(t, p, total, diff)
		}
	}
}

// explain fails the test, after a search for the first count at which the run
// is wrong. A limit changes which tier runs the last instructions, so the fault
// may lie a little before the count that is found.
func (rc runConfig) explain(t *testing.T, p *randprog.Program, wrongAt uint64, diff string) {
	ref := rc.reference()
	ref.stepping = rc.engine == sim.Closure && !rc.stepping
	first := sort.Search(int(wrongAt), func(n int) bool {
		_, want := ref.run(t, p, uint64(n))
		_, got := rc.run(t, p, uint64(n))
		d := want.diff(got)
		if d != "" {
			diff = d
		}
		return d != ""
	})
	t.Fatalf("%s: wrong after %d instructions\n%s%s", rc.describe(p), first, diff, rc.listing(t, p, uint64(first)))
}

// listing shows what the reference runs around a count.
func (rc runConfig) listing(t *testing.T, p *randprog.Program, count uint64) string {
	const before, after = 40, 3
	m := runConfig{engine: sim.Closure}.boot(t, p)
	defer m.Close()
	w := rc.hooks.attach(t, m, p)
	w.runTo(t.Context(), count-min(count, before))
	var text []byte
	for m.Instructions() < count+after {
		step, stop := m.Step()
		if stop.Reason == sim.Watchpoint {
			continue
		} else if step == nil {
			break
		}
		text = decode.AppendText(fmt.Appendf(text, "%9d %#x ", step.Number, step.PC), step.Raw, step.PC, p.XLEN)
		for _, c := range step.Changes {
			text = fmt.Appendf(text, "  %v=%#x", c.Register, c.New)
		}
		text = append(text, '\n')
	}
	return string(text)
}
