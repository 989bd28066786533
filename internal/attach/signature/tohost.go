package signature

import (
	"encoding/binary"

	"github.com/rvsim-project/rvsim/internal/attach/htif"
	"github.com/rvsim-project/rvsim/trace"
)

// loopCheckCycles is the time between two checks on a test that has stored to tohost, but
// may still be on its way to write_tohost or terminate. The store takes effect only if the
// registers are the same at two checks, which shows a loop that changes nothing. The
// number is a multiple of every loop length up to ten instructions.
const loopCheckCycles = 100_800

// tohost ends a test that stores HTIF's exit command, as tests for Spike do. The
// rest of HTIF is off, so any other command is only acknowledged.
type tohost struct {
	d        *Dumper
	address  uint64
	setAlarm func(cycles uint64)
	stored   htif.Stored
	warned   bool
	// hasEndSymbol means that the program has DumpSymbol or QuitSymbol.
	hasEndSymbol bool
	// registers holds the x registers as they were at the last alarm, with the PC in place of x0.
	registers [32]uint64
}

// watchTohost returns nil if the program has no tohost.
func (d *Dumper) watchTohost(hasEndSymbol bool) *tohost {
	address, ok := d.m.Symbol("tohost")
	if !ok {
		return nil
	}
	t := &tohost{d: d, address: address, hasEndSymbol: hasEndSymbol}
	t.setAlarm = d.m.Alarm(t.alarm)
	d.m.OnStore(address, 8, t.noteStore)
	return t
}

func (t *tohost) awaitsEndSymbol() bool { return t.hasEndSymbol && !t.d.ended }

func (t *tohost) noteStore(pa uint64, size int, _ uint64) {
	first := t.stored == 0
	complete := t.stored.Add(pa-t.address, size)
	switch {
	case t.read() == 0:
		t.stored = 0
	case t.awaitsEndSymbol():
		if first {
			t.setAlarm(loopCheckCycles)
		}
	case complete:
		t.executePending()
	default:
		t.setAlarm(htif.HalfTimeout)
	}
}

func (t *tohost) alarm() {
	now := [32]uint64{t.d.m.PC()}
	for n := 1; n < len(now); n++ {
		now[n] = t.d.m.X(n)
	}
	if t.stored != 0 && t.awaitsEndSymbol() && now != t.registers {
		t.registers = now
		t.setAlarm(loopCheckCycles)
		return
	}
	t.executePending()
}

func (t *tohost) read() htif.Command {
	var word [8]byte
	// If tohost is not in memory, the word stays 0, which is no command.
	_ = t.d.m.ReadPhysical(t.address, word[:])
	return htif.Command(binary.LittleEndian.Uint64(word[:]))
}

// executePending acts on the command that the guest has begun to store, and reports
// whether that has ended the test.
func (t *tohost) executePending() (exited bool) {
	command := t.read()
	if t.stored == 0 || command == 0 {
		return false
	}
	t.stored = 0
	if code, exits := command.ExitCode(); exits {
		t.d.dumpAndExit(int(code))
		return true
	}
	if !t.warned && !t.d.ended {
		t.warned = true
		t.d.log(trace.Warning, "The HTIF command %#x is ignored, as is any other but an exit: --signaturedump turns HTIF off", command)
	}
	t.write(t.address, 0)
	if fromhost, ok := t.d.m.Symbol("fromhost"); ok && command.Request() == htif.Syscall {
		// The guest waits for this answer.
		t.write(fromhost, 1)
	}
	return false
}

func (t *tohost) write(address, value uint64) {
	if err := t.d.m.WritePhysical(address, binary.LittleEndian.AppendUint64(nil, value)); err != nil {
		t.d.m.Fail(err)
	}
}
