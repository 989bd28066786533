package board

// The commands, in the low half of the power controller's one register.
const (
	powerFail  = 0x3333 // the high half is the exit code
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
		p.m.Exit(max(int(uint16(v>>16)), 1)) // OpenSBI gives no code with its failures
	case powerReset:
		p.reset.Set(p.m.Cycles()) // once this store is over
	}
	return true
}
