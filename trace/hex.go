package trace

import "encoding/binary"

// appendHex appends the low bits of v as hex digits, with leading zeros. The number of bits
// must be 64, or a multiple of 4 up to 32.
func appendHex(b []byte, v uint64, bits int) []byte {
	if bits > 32 {
		b, bits = binary.BigEndian.AppendUint64(b, hexDigits(uint32(v>>32))), 32
	}
	return binary.BigEndian.AppendUint64(b, hexDigits(uint32(v<<(32-bits))))[:len(b)+bits/4]
}

// hexDigits returns the eight hex digits of v in ASCII, one in each byte. It converts all
// eight at once for speed, since most of a trace's variable text is register values.
func hexDigits(v uint32) uint64 {
	const ones = 0x0101010101010101
	x := uint64(v)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & (0x0f * ones)
	// Each byte of letters is 1 if its digit is 10 or more.
	letters := (x + 6*ones) >> 4 & ones
	return x + '0'*ones + letters*('a'-'0'-10)
}
