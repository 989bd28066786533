package trace

import "github.com/rvsim-project/rvsim/internal/host/plain"

// Level says how serious a Message is.
type Level uint8

// The levels, from the mildest.
const (
	Info Level = iota
	Warning
	Error
	Exception // a processor exception that ends the run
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

// Message is one line that the simulator, not the guest, has to say.
type Message struct {
	Level Level
	ID    string // such as "OR_OF"; scripts match on it. May be empty.
	Text  string
	Bare  bool // the line is Text alone
}

// AppendLine appends "Level (ID) text" and a newline to dst. Text may quote a
// user or a guest, so its control characters are escaped: a message is always
// one line, and cannot drive a terminal.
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
