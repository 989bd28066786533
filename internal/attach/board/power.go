package board

// These are the commands, in the low half of the power controller's one register.
const (
	// With powerFail, the high half is the exit code.
	powerFail  = 0x3333
	powerOff   = 0x5555
	powerReset = 0x7777
)

// power is SiFive's test finisher, which switches the board off or resets it.
type power struct {
	m     Machine
	reset Timer
}

func (*power) peek(uint64) byte { return 0 }

func (*power) Load(uint64, int) (uint64, bool) { return 0, true }

func (p *power) Store(offset uint64, _ int, v uint64) bool {
	if offset != 0 {
		return true
	}
	switch uint16(v) {
	case powerOff:
		p.m.Exit(0)
	case powerFail:
		// OpenSBI gives no code with its failures, so 0 becomes 1.
		p.m.Exit(max(int(uint16(v>>16)), 1))
	case powerReset:
		// The timer delays the reset until this store is complete.
		p.reset.Set(p.m.Cycles())
	}
	return true
}
