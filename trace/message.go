package trace

import "github.com/rvsim-project/rvsim/internal/host/plain"

// Level says how serious a Message is.
type Level uint8

// These are the levels, from the least serious to the most.
const (
	Info Level = iota
	Warning
	Error
	// Exception is the level of a processor exception that ends the run.
	Exception
)

// String returns the word that opens a message of this level.
func (l Level) String() string {
	switch l {
	case Info:
		return "Info"
	case Warning:
		return "Warning"
	case Exception:
		return "Processor Exception"
	default:
		return "Error"
	}
}

// Message is one line of output from the simulator itself, and not from the guest.
type Message struct {
	Level Level
	// ID names the kind of message for scripts to match, as "OR_OF" does. It may be empty.
	ID   string
	Text string
	// Bare means that the line is Text alone, without the level and the ID.
	Bare bool
}

// AppendLine appends "Level (ID) text" and a newline to dst. Text may quote a user or a guest,
// so its control characters are escaped. A message is therefore always one line, and cannot
// control a terminal.
func (m Message) AppendLine(dst []byte) []byte {
	if !m.Bare {
		dst = append(append(dst, m.Level.String()...), ' ')
	}
	if m.ID != "" && !m.Bare {
		dst = append(append(append(dst, '('), m.ID...), ") "...)
	}
	return append(append(dst, plain.Line(m.Text)...), '\n')
}

// String returns the message's line without its newline.
func (m Message) String() string {
	line := m.AppendLine(nil)
	return string(line[:len(line)-1])
}
