package wire

import (
	"bytes"
	"fmt"
	"io"
	"sync"
)

// logHeader names the format and its version.
const logHeader = "rvsim gdb log 1\n"

type direction string

const (
	received direction = "<-"
	sent     direction = "->"
)

// Log records what crosses the wire, a line for each message. Connections may share
// a Log.
type Log struct {
	mu  sync.Mutex
	w   io.Writer
	err error
}

// NewLog starts a log on w.
func NewLog(w io.Writer) *Log {
	_, err := io.WriteString(w, logHeader)
	return &Log{w: w, err: err}
}

// Err returns the write error that ended the log, if one has.
func (l *Log) Err() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.err
}

func (l *Log) record(d direction, parts ...[]byte) {
	if l == nil {
		return
	}
	line := []byte(d + " ")
	for _, b := range bytes.Join(parts, nil) {
		if b < ' ' || b > '~' || b == '\\' {
			line = fmt.Appendf(line, `\x%02x`, b)
		} else {
			line = append(line, b)
		}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.err == nil {
		_, l.err = l.w.Write(append(line, '\n'))
	}
}
