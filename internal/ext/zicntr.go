package ext

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// Zicntr has the counters of cycles, time and instructions, and the registers
// that control all counters.
var Zicntr = &Extension{
	Name: "zicntr", Version: "2.0", Always: true,
	Implies: []string{"zicsr"},
	CSRs: []CSR{
		counteren("scounteren", 0x106, state.Supervisor, whileAnyOf(param.S)),
		counteren("mcounteren", 0x306, state.Machine, whileAnyOf(param.S|param.U)),
		{
			Name: "mcountinhibit", Number: csrMcountinhibit, Present: func(s *State) bool { return s.Params.Priv111 },
			Read: readCountInhibit, Write: writeCountInhibit,
		},
	},
	MoreCSRs: counterCSRs,
	Aliases: []Alias{
		{"csrrs", "rdcycle", []Given{noRs1, {RoleCSR, csrCycle}}},
		{"csrrs", "rdtime", []Given{noRs1, {RoleCSR, csrTime}}},
		{"csrrs", "rdinstret", []Given{noRs1, {RoleCSR, csrInstret}}},
		{"csrrs", "rdcycleh", []Given{noRs1, {RoleCSR, csrCycle + HighHalf}}},
		{"csrrs", "rdtimeh", []Given{noRs1, {RoleCSR, csrTime + HighHalf}}},
		{"csrrs", "rdinstreth", []Given{noRs1, {RoleCSR, csrInstret + HighHalf}}},
	},
}

func init() { register(Zicntr) }

const (
	csrCycle, csrTime, csrInstret = 0xc00, 0xc01, 0xc02
	csrMcycle, csrMcountinhibit   = 0xb00, 0x320

	// HighHalf is added to a counter's number to give that of its upper half on RV32.
	HighHalf = 0x80
	// CounterIndex is the part of a counter's number that gives its bit in
	// mcounteren and mcountinhibit.
	CounterIndex = 0x1f

	// These are the lowest fields of mcounteren and mcountinhibit.
	counterCY, counterTM, counterIR = 1 << 0, 1 << 1, 1 << 2
)

func counterCSRs() []CSR {
	return appendCounters(nil,
		counter{"cycle", csrCycle, readCycle, nil},
		counter{"time", csrTime, (*State).Microseconds, nil},
		counter{"instret", csrInstret, readInstret, nil},
		counter{"mcycle", csrMcycle, readCycle, writeCycle},
		counter{"minstret", 0xb02, readInstret, writeInstret},
	)
}

// A counter has 64 bits. Without read it is zero, and without write it ignores writes.
type counter struct {
	name   string
	number uint16
	read   func(*State) uint64
	write  func(*State, uint64)
}

// appendCounters appends two rows for each counter: the register itself, and its
// upper half on RV32.
func appendCounters(rows []CSR, counters ...counter) []CSR {
	for _, c := range counters {
		number := c.number
		low := CSR{
			Name: c.name, Number: number, Read: c.read,
			Present: func(s *State) bool { return !s.IsUndefinedCounter(number) },
			Check:   func(s *State) isa.Remark { return checkCounterEnabled(s, number) },
		}
		high := low
		high.Name, high.Number, high.XLEN = c.name+"h", number+HighHalf, 32
		if read := c.read; read != nil {
			high.Read = func(s *State) uint64 { return read(s) >> 32 }
		}
		if c.write != nil {
			low.Write, high.Write = c.writerFromBit(0), c.writerFromBit(32)
		}
		rows = append(rows, low, high)
	}
	return rows
}

// writerFromBit returns a function that writes XLEN bits of the counter.
func (c counter) writerFromBit(first int) func(*State, uint64) {
	return func(s *State, v uint64) {
		whole := c.read(s)
		state.SetField(&whole, s.XLENMask()<<first, v)
		c.write(s, whole)
	}
}

// IsUndefinedCounter reports whether an override has removed the counter with this number.
func (s *State) IsUndefinedCounter(number uint16) bool {
	return undefinedCounters(s)>>(number&CounterIndex)&1 != 0
}

func undefinedCounters(s *State) uint64 {
	p := s.Params
	return bitsIf(p.CycleUndefined, counterCY) | bitsIf(p.TimeUndefined, counterTM) | bitsIf(p.InstretUndefined, counterIR)
}

// checkCounterEnabled says whether the present mode may read a counter.
func checkCounterEnabled(s *State, number uint16) isa.Remark {
	enabled := ^uint64(0)
	if s.Privilege < state.Machine {
		enabled &= s.Level[state.Machine].Counteren
	}
	if s.Privilege < state.Supervisor && s.Misa.Has(param.S) {
		enabled &= s.Level[state.Supervisor].Counteren
	}
	if enabled>>(number&CounterIndex)&1 == 0 {
		return isa.CounterDenied
	}
	return isa.NoRemark
}

func counteren(name string, number uint16, mode state.Privilege, present func(*State) bool) CSR {
	return CSR{
		Name: name, Number: number, Present: present,
		Read:  func(s *State) uint64 { return s.Level[mode].Counteren },
		Write: func(s *State, v uint64) { s.Level[mode].Counteren = uint64(uint32(v)) &^ undefinedCounters(s) },
	}
}

// Microseconds returns simulated time.
func (s *State) Microseconds() uint64 {
	if whole := uint64(s.Params.MIPS); float64(whole) == s.Params.MIPS {
		return s.Cycles() / whole
	}
	return uint64(min(float64(s.Cycles())/s.Params.MIPS, 1<<63))
}

func readCycle(s *State) uint64   { return s.Cycle.Value(s.Cycles()) }
func readInstret(s *State) uint64 { return s.Instret.Value(s.Executed) }

// An instruction's write to a counter takes effect after that instruction has
// been counted, so the next instruction reads the value that was written.

func cyclesAfterWrite(s *State) uint64   { return s.Cycles() + oneIf(s.Retiring) }
func executedAfterWrite(s *State) uint64 { return s.Executed + oneIf(s.Retiring) }

func writeCycle(s *State, v uint64)   { s.Cycle.Set(cyclesAfterWrite(s), v) }
func writeInstret(s *State, v uint64) { s.Instret.Set(executedAfterWrite(s), v) }

func readCountInhibit(s *State) uint64 {
	return bitsIf(s.Cycle.Inhibited, counterCY) | bitsIf(s.Instret.Inhibited, counterIR)
}

func writeCountInhibit(s *State, v uint64) {
	s.Cycle.Inhibit(cyclesAfterWrite(s), v&counterCY != 0)
	s.Instret.Inhibit(executedAfterWrite(s), v&counterIR != 0)
}
