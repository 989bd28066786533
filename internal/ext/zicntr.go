package csr

import (
	"github.com/rvsim-project/rvsim/internal/param"
)

// The counters' bits in mcounteren and mcountinhibit.
const cycleBit, timeBit, instretBit = 1, 2, 4

// addCounters adds the counters and the registers that control them.
func (t *table) addCounters() {
	t.addCounter(Cycle,
		func(f *File) uint64 { return f.cpu.Cycle.Value(f.cpu.Cycles()) },
		func(f *File, v uint64) { f.cpu.Cycle.Set(f.cpu.Cycles()+f.ahead, v) })
	t.addCounter(Time, (*File).Microseconds, nil)
	t.addCounter(Instret,
		func(f *File) uint64 { return f.cpu.Instret.Value(f.cpu.Executed) },
		func(f *File, v uint64) { f.cpu.Instret.Set(f.cpu.Executed+f.ahead, v) })
	for i := 3; i < 32; i++ {
		t.addCounter(Cycle+Number(i), zero, ignore)
		t.add(Mcountinhibit+Number(i), always, zero, ignore)
	}

	enable := func(p Privilege, letters param.Extensions) {
		t.add(Mcounteren.in(p), anyOf(letters),
			func(f *File) uint64 { return f.cpu.Level[p].Counteren },
			func(f *File, v uint64) { f.cpu.Level[p].Counteren = v & 0xffffffff &^ f.undefinedCounters() })
	}
	enable(Machine, param.S|param.U)
	enable(Supervisor, param.S)
	t.add(Mcountinhibit, func(f *File) bool { return f.params.Priv111 },
		func(f *File) uint64 {
			return bit(f.cpu.Cycle.Inhibited, cycleBit) | bit(f.cpu.Instret.Inhibited, instretBit)
		},
		func(f *File, v uint64) {
			f.cpu.Cycle.Inhibit(f.cpu.Cycles()+f.ahead, v&cycleBit != 0)
			f.cpu.Instret.Inhibit(f.cpu.Executed+f.ahead, v&instretBit != 0)
		})
}

// addCounter adds a 64-bit counter, its machine-mode twin if it can be written,
// and RV32's high halves of both.
func (t *table) addCounter(n Number, read func(*File) uint64, write func(*File, uint64)) {
	defined := func(f *File) bool { return f.undefinedCounters()>>(n-Cycle)&1 == 0 }
	half := func(n Number, present func(*File) bool, shift int) {
		readHalf := func(f *File) uint64 { return read(f) >> shift }
		t.add(n, present, readHalf, ignore)
		if write != nil {
			t.add(n-Cycle+Mcycle, present, readHalf, func(f *File, v uint64) {
				whole := read(f)
				merge(&whole, v<<shift, f.xlenMask()<<shift)
				write(f, whole)
			})
		}
	}
	half(n, defined, 0)
	half(n+highHalf, func(f *File) bool { return rv32(f) && defined(f) }, 32)
}

// Microseconds returns simulated time.
func (f *File) Microseconds() uint64 {
	if whole := uint64(f.params.MIPS); float64(whole) == f.params.MIPS {
		return f.cpu.Cycles() / whole
	}
	return uint64(min(float64(f.cpu.Cycles())/f.params.MIPS, 1<<63))
}

func (f *File) undefinedCounters() uint64 {
	p := f.params
	return bit(p.CycleUndefined, cycleBit) | bit(p.TimeUndefined, timeBit) | bit(p.InstretUndefined, instretBit)
}

func (f *File) enabledCounters(mode Privilege) uint64 {
	enabled := ^uint64(0)
	if mode < Machine {
		enabled &= f.cpu.Level[Machine].Counteren
	}
	if mode < Supervisor && f.cpu.Misa.Has(param.S) {
		enabled &= f.cpu.Level[Supervisor].Counteren
	}
	return enabled
}

func bit(on bool, mask uint64) uint64 {
	if on {
		return mask
	}
	return 0
}
