package board

// This file answers the questions that package sim asks about the devices when it
// diagnoses a guest, such as one that may be stuck in a loop.

// MayRaise returns the bits of mip that can rise without the guest touching a device.
// The answer depends on the guest alone, and not on whether its input has ended.
func (b *Board) MayRaise() (lines uint64) {
	if c := b.clint; c.mtime() < c.mtimecmp && c.mtimecmp != never {
		lines |= 1 << mtip
	}
	if b.uart.interruptsOnInput() && b.uart.irq.wakes() {
		lines |= 1<<meip | 1<<seip
	}
	return lines
}

// IsMtime reports whether pa lies in the CLINT's mtime register.
func IsMtime(pa uint64) bool { return pa&^7 == clintBase+clintMtime }

// IsMtimecmp reports whether pa lies in the CLINT's mtimecmp register.
func IsMtimecmp(pa uint64) bool { return pa&^7 == clintBase+clintMtimecmp }

// IsTransmitter reports whether pa is the UART's register for output.
func IsTransmitter(pa uint64) bool { return pa == uartBase+uartTHR }

// IsLineStatus reports whether pa is the UART's line status register.
func IsLineStatus(pa uint64) bool { return pa == uartBase+uartLSR }

// UARTInputBits are the bits of the line status register that can change. The others are
// constant, because the transmitter is always idle.
const UARTInputBits = lsrDataReady | lsrOverrun

// DeviceAt names the device whose most used registers are at pa, or returns "".
// A program that writes there without a board was probably built for one.
func DeviceAt(pa uint64) string {
	const uartRegisters = 8
	switch {
	case pa-uartBase < uartRegisters:
		return UARTName
	case pa == clintBase+clintMsip || IsMtimecmp(pa):
		return "CLINT"
	case pa == powerBase:
		return "power controller"
	}
	return ""
}

// UARTName is what DeviceAt calls the UART.
const UARTName = "UART"

// RAMBase is where the board's RAM starts.
const RAMBase = ramBase
