package signature

import (
	"encoding/binary"

	"github.com/rvsim-project/rvsim/internal/attach/htif"
	"github.com/rvsim-project/rvsim/trace"
)

// labelCycles is the time between two looks at a test that has stored to tohost,
// but may be on its way to write_tohost or terminate. Its store counts only if it
// goes round in a loop that changes nothing. This is a multiple of the length of
// every such loop of up to ten instructions.
const labelCycles = 100_800

// tohost ends a test that stores HTIF's exit command, as tests for Spike do. The
// rest of HTIF is off, so any other command is only acknowledged.
type tohost struct {
	d        *Dumper
	address  uint64
	setAlarm func(cycles uint64)
	hasLabel bool
	stored   htif.Stored
	warned   bool
	// registers are the PC, in place of x0, and the x registers at the last alarm.
	registers [32]uint64
}

// watchTohost returns nil if the program has no tohost.
func (d *Dumper) watchTohost(hasLabel bool) *tohost {
	address, ok := d.m.Symbol("tohost")
	if !ok {
		return nil
	}
	t := &tohost{d: d, address: address, hasLabel: hasLabel}
	t.setAlarm = d.m.Alarm(t.alarm)
	d.m.OnStore(address, 8, t.noteStore)
	return t
}

func (t *tohost) awaitsLabel() bool { return t.hasLabel && !t.d.ended }

func (t *tohost) noteStore(pa uint64, size int, _ uint64) {
	first := t.stored == 0
	complete := t.stored.Add(pa-t.address, size)
	switch {
	case t.read() == 0:
		t.stored = 0
	case t.awaitsLabel():
		if first {
			t.setAlarm(labelCycles)
		}
	case complete:
		t.obey()
	default:
		t.setAlarm(htif.Patience)
	}
}

func (t *tohost) alarm() {
	now := [32]uint64{t.d.m.PC()}
	for n := 1; n < len(now); n++ {
		now[n] = t.d.m.X(n)
	}
	if t.stored != 0 && t.awaitsLabel() && now != t.registers {
		t.registers = now
		t.setAlarm(labelCycles)
		return
	}
	t.obey()
}

func (t *tohost) read() htif.Command {
	var word [8]byte
	_ = t.d.m.ReadPhysical(t.address, word[:]) // what is not in memory reads as no command
	return htif.Command(binary.LittleEndian.Uint64(word[:]))
}

// obey acts on the command under way, and reports whether it has ended the test.
func (t *tohost) obey() (exited bool) {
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
		t.write(fromhost, 1) // the guest waits for this
	}
	return false
}

func (t *tohost) write(address, value uint64) {
	if err := t.d.m.WritePhysical(address, binary.LittleEndian.AppendUint64(nil, value)); err != nil {
		t.d.m.Fail(err)
	}
}
