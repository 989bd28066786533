package signature

import (
	"encoding/hex"
	"io"
	"iter"
	"slices"
)

// lines yields each width bytes of data as one little-endian number in hex, with a
// newline. The next line overwrites the previous one.
func lines(data []byte, width int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		var number, line []byte
		for chunk := range slices.Chunk(data, width) {
			number = append(number[:0], chunk...)
			slices.Reverse(number)
			line = append(hex.AppendEncode(line[:0], number), '\n')
			if !yield(line) {
				return
			}
		}
	}
}

// WriteLines writes data in the format of a signature file.
func WriteLines(w io.Writer, data []byte, width int) error {
	for line := range lines(data, width) {
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}
