package results

import (
	"encoding/json"
	"io"
)

// WriteRun starts a result file.
func WriteRun(w io.Writer, run Run) error {
	run.Schema = Schema
	return writeLine(w, struct {
		Type string `json:"type"`
		Run
	}{runType, run})
}

// Write appends a result.
func Write(w io.Writer, r *Result) error {
	return writeLine(w, struct {
		Type string `json:"type"`
		*Result
	}{testType, r})
}

// writeLine writes a record with one call of w.Write, so that a kill can damage only
// the last line.
func writeLine(w io.Writer, record any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(record)
}
