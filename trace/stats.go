package trace

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// Statistics summarizes a run.
type Statistics struct {
	// Variant is the processor's name.
	Variant string
	// NominalMIPS is the number of cycles in a simulated microsecond.
	NominalMIPS float64
	// FinalPC is the PC at the end of the run.
	FinalPC uint64
	// Instructions is the number of instructions that have run.
	Instructions uint64
	// Cycles is Instructions plus the cycles spent waiting for interrupts.
	Cycles uint64

	// User, System and Elapsed are the times that the run took on the host.
	User, System, Elapsed time.Duration
}

// SimulatedSeconds returns the time that has passed for the guest.
func (s Statistics) SimulatedSeconds() float64 {
	return quotient(float64(s.Cycles), s.NominalMIPS*1e6)
}

// SimulatedMIPS returns the millions of instructions run per elapsed second,
// or 0 if the host's clock did not advance.
func (s Statistics) SimulatedMIPS() float64 {
	return quotient(float64(s.Instructions)/1e6, s.Elapsed.Seconds())
}

// Messages returns the two blocks of statistics in riscvOVPsim's layout.
func (s Statistics) Messages() []Message {
	rule := strings.Repeat("-", 51)
	row := func(label, value string) string { return fmt.Sprintf("  %-22s: %s", label, value) }
	seconds := func(x float64) string { return fmt.Sprintf("%.2f seconds", x) }
	lines := []string{
		"",
		rule,
		"CPU '" + cpuName + "' STATISTICS",
		row("Type", "riscv ("+s.Variant+")"),
		row("Nominal MIPS", strconv.FormatFloat(s.NominalMIPS, 'f', -1, 64)),
		row("Final program counter", fmt.Sprintf("%#x", s.FinalPC)),
		row("Simulated instructions", plain.Count(s.Instructions)),
		row("Simulated MIPS", fmt.Sprintf("%.1f", s.SimulatedMIPS())),
		rule,
		"",
		rule,
		"SIMULATION TIME STATISTICS",
		row("Simulated time", seconds(s.shownSeconds())),
		row("User time", seconds(s.User.Seconds())),
		row("System time", seconds(s.System.Seconds())),
		row("Elapsed time", seconds(s.Elapsed.Seconds())),
		row("Real time ratio", s.realTimeRatio()),
		rule,
	}
	messages := make([]Message, len(lines))
	for i, line := range lines {
		messages[i] = Message{Level: Info, Text: line}
	}
	return messages
}

// shownSeconds returns the simulated time to print. It rounds up to a millisecond and only
// then to a hundredth, which reproduces the times in riscvOVPsim's published logs.
func (s Statistics) shownSeconds() float64 {
	milliseconds := math.Ceil(quotient(float64(s.Cycles), s.NominalMIPS*1e3))
	return math.Round(milliseconds/10) / 100
}

func (s Statistics) realTimeRatio() string {
	ratio := quotient(s.SimulatedSeconds(), s.Elapsed.Seconds())
	if ratio >= 1 {
		return fmt.Sprintf("%.2fx faster", ratio)
	}
	return fmt.Sprintf("%.2fx slower", quotient(1, ratio))
}

// quotient returns a/b, or 0 if b is 0.
func quotient(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
