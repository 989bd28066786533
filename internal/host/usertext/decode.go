package usertext

import (
	"bytes"
	"errors"
	"strings"

	"golang.org/x/text/encoding/unicode"
)

// Decode returns a file's text with "\n" line ends and no byte-order mark. It
// reads UTF-8 and UTF-16. Bytes of a legacy code page pass through unchanged.
func Decode(data []byte) (string, error) {
	if order, ok := utf16Order(data); ok {
		decoded, err := unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
		if err != nil {
			return "", err
		}
		data = decoded
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("not text; save it as UTF-8 or UTF-16")
	}
	// Files joined by cat have byte-order marks in the middle, and DOS's copy ends a file with Ctrl-Z.
	text := strings.TrimSuffix(string(data), "\x1a")
	return strings.NewReplacer("\ufeff", "", "\r\n", "\n", "\r", "\n").Replace(text), nil
}

// utf16Order recognises UTF-16 by its byte-order mark, or by a first character in ASCII.
func utf16Order(data []byte) (order unicode.Endianness, ok bool) {
	if len(data) < 2 {
		return order, false
	}
	switch a, b := data[0], data[1]; {
	case a == 0xff && b == 0xfe, a != 0 && b == 0:
		return unicode.LittleEndian, true
	case a == 0xfe && b == 0xff, a == 0 && b != 0:
		return unicode.BigEndian, true
	}
	return order, false
}
