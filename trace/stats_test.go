package trace

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func statisticsText(s Statistics) string {
	var text []byte
	for _, m := range s.Messages() {
		text = m.AppendLine(text)
	}
	return string(text)
}

func TestStatisticsLayout(t *testing.T) {
	const rule = "Info ---------------------------------------------------"
	want := []string{
		"Info ",
		rule,
		"Info CPU 'riscvOVPsim/cpu' STATISTICS",
		"Info   Type                  : riscv (RV32IMAC)",
		"Info   Nominal MIPS          : 100",
		"Info   Final program counter : 0x10234",
		"Info   Simulated instructions: 1,200,000,000",
		"Info   Simulated MIPS        : 600.0",
		rule,
		"Info ",
		rule,
		"Info SIMULATION TIME STATISTICS",
		"Info   Simulated time        : 12.00 seconds",
		"Info   User time             : 2.00 seconds",
		"Info   System time           : 0.00 seconds",
		"Info   Elapsed time          : 2.00 seconds",
		"Info   Real time ratio       : 6.00x faster",
		rule,
		"",
	}
	assert.Equal(t, strings.Join(want, "\n"), statisticsText(Statistics{
		Variant: "RV32IMAC", NominalMIPS: 100, FinalPC: 0x10234,
		Instructions: 1_200_000_000, Cycles: 1_200_000_000, User: 2 * time.Second, Elapsed: 2 * time.Second,
	}))
}

// The counts and times are those of the published Fibonacci logs.
func TestSimulatedTimeRoundsAsPublished(t *testing.T) {
	assert.Contains(t, statisticsText(Statistics{NominalMIPS: 100, Cycles: 5_219_094_034}), ": 52.19 seconds")
	assert.Contains(t, statisticsText(Statistics{NominalMIPS: 100, Cycles: 4_400_443_313}), ": 44.01 seconds")
}

func TestSlowRunsShowTheInverseRatio(t *testing.T) {
	assert.Contains(t, statisticsText(Statistics{NominalMIPS: 100, Cycles: 25_000_000, Elapsed: time.Second}), ": 4.00x slower")
}

func TestStatisticsAreAlwaysFinite(t *testing.T) {
	for _, s := range []Statistics{{}, {NominalMIPS: 100, Elapsed: time.Second}, {NominalMIPS: 100, Instructions: 5, Cycles: 5}} {
		assert.NotRegexp(t, `NaN|Inf\b`, statisticsText(s))
	}
}
