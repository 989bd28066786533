package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"hash"
)

const tailSize = 300

// A tail takes any amount of output, and keeps its end and its hash.
type tail struct {
	end  []byte
	hash hash.Hash
}

func newTail() *tail { return &tail{hash: sha256.New()} }

func (t *tail) Write(p []byte) (int, error) {
	t.end = append(t.end, p...)
	t.end = t.end[max(len(t.end)-tailSize, 0):]
	return t.hash.Write(p)
}

func (t *tail) sum() [sha256.Size]byte { return [sha256.Size]byte(t.hash.Sum(nil)) }

// lastLine returns the last line, quoted, as a continuation of an error message.
func (t *tail) lastLine() string {
	text := bytes.TrimSpace(t.end)
	if len(text) == 0 {
		return ""
	}
	return fmt.Sprintf(": %q", text[bytes.LastIndexByte(text, '\n')+1:])
}
