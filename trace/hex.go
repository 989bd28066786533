package trace

import "encoding/binary"

// appendHex appends the low bits of v, a multiple of 4 up to 32 or else 64, as
// hex digits with leading zeros.
func appendHex(b []byte, v uint64, bits int) []byte {
	if bits > 32 {
		b, bits = binary.BigEndian.AppendUint64(b, hexDigits(uint32(v>>32))), 32
	}
	return binary.BigEndian.AppendUint64(b, hexDigits(uint32(v<<(32-bits))))[:len(b)+bits/4]
}

// hexDigits returns the eight digits of v, one to a byte. Working on all at
// once matters: most of a trace's variable text is register values.
func hexDigits(v uint32) uint64 {
	const ones = 0x0101010101010101
	x := uint64(v)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & (0x0f * ones)
	letters := (x + 6*ones) >> 4 & ones
	return x + '0'*ones + letters*('a'-'0'-10)
}
