package board

import (
	"fmt"
	"io"
)

// These are the 16550's registers. While LCR's DLAB is set, the first two are the divisor.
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

// These are the fields of those registers.
const (
	ierReceived, ierEmpty, ierLineStatus, ierMask = 0x01, 0x02, 0x04, 0x0f

	iirNone, iirEmpty, iirReceived, iirLineStatus, iirTimeout = 0x01, 0x02, 0x04, 0x06, 0x0c
	iirFIFOs                                                  = 0xc0

	fcrEnable, fcrClearReceiver, fcrTriggerShift = 0x01, 0x02, 6

	lcrDLAB = 0x80

	mcrDTR, mcrRTS, mcrOUTs, mcrLoop, mcrMask = 0x01, 0x02, 0x0c, 0x10, 0x1f

	lsrDataReady, lsrOverrun, lsrIdle = 0x01, 0x02, 0x60

	msrConnected = 0xb0 // DCD, DSR and CTS
)

const (
	uartClock = 3_686_400
	fifoSize  = 16
)

// triggerLevels is indexed by FCR's top two bits. It says how many bytes the FIFO must
// hold for the interrupt to report received data rather than a timeout.
var triggerLevels = [...]int{1, 4, 8, 14}

// uart is a 16550 on a line that takes no time: it transmits at once, and times out at
// once. The host's input waits until the FIFO has space, so only loopback can cause an
// overrun.
type uart struct {
	m   Machine
	irq line
	rx  *receiver
	out io.Writer
	// outByte lets transmit write a byte without an allocation.
	outByte [1]byte
	// looped holds the bytes that were sent in loopback mode and have not been read.
	looped []byte

	uartRegisters
}

type uartRegisters struct {
	ier, lcr, mcr, scr byte
	divisor            [2]byte
	fifos              bool
	// triggerLevel is 0 while the FIFOs are off.
	triggerLevel int
	// overrun means that a byte was lost since LSR was last read.
	overrun bool
	// thrEmptyPending means that the transmitter's interrupt has not been acknowledged.
	thrEmptyPending bool
}

func newUART(m Machine, clock clock, irq line, in io.Reader, out io.Writer) *uart {
	u := &uart{m: m, irq: irq, out: out}
	u.rx = newReceiver(m, clock, u, in)
	return u
}

func (u *uart) reset() {
	u.uartRegisters, u.looped = uartRegisters{}, nil
	u.rx.holdBack()
	u.update()
}

func (u *uart) inLoopback() bool { return u.mcr&mcrLoop != 0 }

// received returns how many bytes the guest can read.
func (u *uart) received() int {
	if u.inLoopback() {
		return len(u.looped)
	}
	return len(u.looped) + u.rx.ready
}

func (u *uart) dataReady() bool { return u.received() > 0 }

// interruptsOnInput reports whether input from the host would raise the line.
func (u *uart) interruptsOnInput() bool { return u.ier&ierReceived != 0 && !u.inLoopback() }

func (u *uart) interrupt() byte {
	switch {
	case u.ier&ierLineStatus != 0 && u.overrun:
		return iirLineStatus
	case u.ier&ierReceived != 0 && u.dataReady():
		if u.received() < u.triggerLevel {
			return iirTimeout
		}
		return iirReceived
	case u.ier&ierEmpty != 0 && u.thrEmptyPending:
		return iirEmpty
	}
	return iirNone
}

func (u *uart) update() { u.irq.set(u.interrupt() != iirNone) }

// Load, like Store, reaches one register whatever the size of the access. The registers
// repeat every 8 bytes.
func (u *uart) Load(offset uint64, _ int) (uint64, bool) {
	v := u.read(offset % 8)
	u.update()
	return uint64(v), true
}

func (u *uart) Store(offset uint64, _ int, v uint64) bool {
	u.rx.noteActivity()
	u.write(offset%8, byte(v))
	u.update()
	return true
}

func (u *uart) isDivisor(register uint64) bool { return register < 2 && u.lcr&lcrDLAB != 0 }

// read is peek with the effects that a read has.
func (u *uart) read(register uint64) byte {
	if register == uartLSR && !u.dataReady() && !u.inLoopback() {
		u.rx.poll()
	}
	v := u.peek(register)
	switch {
	case register == uartRBR && !u.isDivisor(register):
		u.consume()
	case register == uartIIR && u.interrupt() == iirEmpty:
		u.thrEmptyPending = false
	case register == uartLSR:
		u.overrun = false
	}
	return v
}

func (u *uart) peek(offset uint64) byte {
	register := offset % 8
	if u.isDivisor(register) {
		return u.divisor[register]
	}
	switch register {
	case uartRBR:
		return u.nextByte()
	case uartIER:
		return u.ier
	case uartIIR:
		return u.identification()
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
	if u.isDivisor(register) {
		u.divisor[register] = v
		return
	}
	switch register {
	case uartTHR:
		u.transmit(v)
	case uartIER:
		u.thrEmptyPending = u.thrEmptyPending || v&^u.ier&ierEmpty != 0
		u.ier = v & ierMask
	case uartFCR:
		u.controlFIFOs(v)
		u.rx.holdBack()
	case uartLCR:
		u.lcr = v
		u.rx.holdBack()
	case uartMCR:
		u.mcr = v & mcrMask
	case uartSCR:
		u.scr = v
	}
}

// controlFIFOs writes FCR. As in QEMU, the receiver can be cleared with the FIFOs off.
func (u *uart) controlFIFOs(v byte) {
	enable := v&fcrEnable != 0
	if enable != u.fifos || v&fcrClearReceiver != 0 {
		u.looped = nil
	}
	u.fifos, u.triggerLevel = enable, 0
	if enable {
		u.triggerLevel = triggerLevels[v>>fcrTriggerShift]
	}
}

func (u *uart) nextByte() byte {
	switch {
	case len(u.looped) > 0:
		return u.looped[0]
	case u.dataReady():
		return u.rx.in.available()[0]
	}
	return 0
}

func (u *uart) consume() {
	if len(u.looped) > 0 {
		u.looped = u.looped[1:]
	} else if u.dataReady() {
		u.rx.take()
	}
}

func (u *uart) transmit(b byte) {
	u.thrEmptyPending = true
	switch {
	case !u.inLoopback():
		u.outByte[0] = b
		_, err := u.out.Write(u.outByte[:])
		u.checkOutput(err)
	case !u.fifos && len(u.looped) > 0:
		// Without FIFOs, RBR holds only the newest byte.
		u.looped[0], u.overrun = b, true
	case len(u.looped) == fifoSize:
		u.overrun = true
	default:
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

func (u *uart) identification() byte {
	if u.fifos {
		return u.interrupt() | iirFIFOs
	}
	return u.interrupt()
}

func (u *uart) lineStatus() byte {
	status := byte(lsrIdle)
	if u.dataReady() {
		status |= lsrDataReady
	}
	if u.overrun {
		status |= lsrOverrun
	}
	return status
}

func (u *uart) modemStatus() byte {
	if u.inLoopback() {
		// OUT1 and OUT2 come back as RI and DCD, DTR as DSR, and RTS as CTS.
		return u.mcr&mcrOUTs<<4 | u.mcr&mcrDTR<<5 | u.mcr&mcrRTS<<3
	}
	return msrConnected
}
