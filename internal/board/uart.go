package board

import (
	"fmt"
	"io"
)

// The 16550's registers. While LCR's DLAB is set, the first two are the divisor.
const (
	uartRBR, uartTHR = 0, 0
	uartIER          = 1
	uartIIR, uartFCR = 2, 2
	uartLCR          = 3
	uartMCR          = 4
	uartLSR          = 5
	uartMSR          = 6
	uartSCR          = 7
)

// Their fields.
const (
	ierReceived, ierEmpty, ierMask = 0x01, 0x02, 0x0f

	iirNone, iirEmpty, iirReceived, iirFIFOs = 0x01, 0x02, 0x04, 0xc0

	fcrEnable, fcrClearReceiver = 0x01, 0x02

	lcrDLAB = 0x80

	mcrDTR, mcrRTS, mcrOUTs, mcrLoop, mcrMask = 0x01, 0x02, 0x0c, 0x10, 0x1f

	lsrDataReady, lsrIdle = 0x01, 0x60

	msrConnected = 0xb0 // DCD, DSR and CTS
)

const (
	uartClock = 3_686_400
	fifoSize  = 16
)

// uart is a 16550 that transmits at once and never overruns.
type uart struct {
	m      Machine
	irq    line
	rx     *receiver
	out    io.Writer
	octet  [1]byte // for out, without an allocation
	looped []byte  // what was sent in loopback mode

	uartRegisters
}

type uartRegisters struct {
	ier, lcr, mcr, scr byte
	divisor            [2]byte
	fifos              bool
	emptied            bool // the transmitter's interrupt has not been acknowledged
}

func newUART(m Machine, clock clock, irq line, in io.Reader, out io.Writer) *uart {
	u := &uart{m: m, irq: irq, out: out}
	u.rx = newReceiver(m, clock, u, in)
	return u
}

func (u *uart) reset() {
	u.uartRegisters, u.looped = uartRegisters{}, nil
	u.rx.withdraw()
	u.update()
}

func (u *uart) inLoopback() bool { return u.mcr&mcrLoop != 0 }

func (u *uart) dataReady() bool { return len(u.looped) > 0 || !u.inLoopback() && u.rx.ready > 0 }

// interruptsOnInput reports whether input from the host would raise the line.
func (u *uart) interruptsOnInput() bool { return u.ier&ierReceived != 0 && !u.inLoopback() }

func (u *uart) interrupt() byte {
	switch {
	case u.ier&ierReceived != 0 && u.dataReady():
		return iirReceived
	case u.ier&ierEmpty != 0 && u.emptied:
		return iirEmpty
	}
	return iirNone
}

func (u *uart) update() { u.irq.set(u.interrupt() != iirNone) }

// Load, like Store, reaches one register whatever its size. They repeat every 8 bytes.
func (u *uart) Load(offset uint64, _ int) (uint64, bool) {
	v := u.read(offset % 8)
	u.update()
	return uint64(v), true
}

func (u *uart) Store(offset uint64, _ int, v uint64) bool {
	u.rx.busy()
	u.write(offset%8, byte(v))
	u.update()
	return true
}

func (u *uart) read(register uint64) byte {
	if register < 2 && u.lcr&lcrDLAB != 0 {
		return u.divisor[register]
	}
	switch register {
	case uartRBR:
		return u.receive()
	case uartIER:
		return u.ier
	case uartIIR:
		return u.identify()
	case uartLCR:
		return u.lcr
	case uartMCR:
		return u.mcr
	case uartLSR:
		return u.lineStatus()
	case uartMSR:
		return u.modemStatus()
	}
	return u.scr
}

func (u *uart) write(register uint64, v byte) {
	if register < 2 && u.lcr&lcrDLAB != 0 {
		u.divisor[register] = v
		return
	}
	switch register {
	case uartTHR:
		u.transmit(v)
	case uartIER:
		u.emptied = u.emptied || v&^u.ier&ierEmpty != 0
		u.ier = v & ierMask
	case uartFCR:
		if u.fifos = v&fcrEnable != 0; v&fcrClearReceiver != 0 {
			u.looped = nil
		}
		u.rx.withdraw()
	case uartLCR:
		u.lcr = v
		u.rx.withdraw()
	case uartMCR:
		u.mcr = v & mcrMask
	case uartSCR:
		u.scr = v
	}
}

func (u *uart) receive() (b byte) {
	if len(u.looped) > 0 {
		b, u.looped = u.looped[0], u.looped[1:]
	} else if u.dataReady() {
		b = u.rx.take()
	}
	return b
}

func (u *uart) transmit(b byte) {
	u.emptied = true
	if !u.inLoopback() {
		u.octet[0] = b
		_, err := u.out.Write(u.octet[:])
		u.checkOutput(err)
	} else if len(u.looped) < fifoSize {
		u.looped = append(u.looped, b)
	}
}

// flush shows the guest's prompt before the board waits for an answer.
func (u *uart) flush() {
	if w, ok := u.out.(interface{ Flush() error }); ok {
		u.checkOutput(w.Flush())
	}
}

func (u *uart) checkOutput(err error) {
	if err != nil {
		u.m.Fail(fmt.Errorf("cannot write the UART's output: %w", err))
	}
}

func (u *uart) identify() byte {
	id := u.interrupt()
	if id == iirEmpty {
		u.emptied = false
	}
	if u.fifos {
		id |= iirFIFOs
	}
	return id
}

func (u *uart) lineStatus() byte {
	if !u.dataReady() && !u.inLoopback() {
		u.rx.poll()
	}
	if u.dataReady() {
		return lsrIdle | lsrDataReady
	}
	return lsrIdle
}

func (u *uart) modemStatus() byte {
	if u.inLoopback() {
		return u.mcr&mcrOUTs<<4 | u.mcr&mcrDTR<<5 | u.mcr&mcrRTS<<3
	}
	return msrConnected
}
