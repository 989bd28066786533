package jit

import (
	"fmt"
	"os"
)

// perfMap is the file in which Linux perf looks for the names of generated code.
type perfMap struct{ file *os.File }

// addToPerfMap names a region's code after the guest address at which it starts.
func (e *Engine) addToPerfMap(r *compiledRegion) {
	n := &e.native
	start, size := n.runtime.Extent(r.code)
	if err := n.perfMap.add(start, size, e.host.Label(r.code.PC)); err != nil {
		n.options.PerfMap = false
		e.host.Warn("the perf map is incomplete: " + err.Error())
	}
}

func (m *perfMap) add(start uintptr, size int, name string) error {
	if m.file == nil {
		// perf looks only in /tmp, whatever TMPDIR says.
		path := fmt.Sprintf("/tmp/perf-%d.map", os.Getpid())
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
		if err != nil {
			return err
		}
		m.file = file
	}
	_, err := fmt.Fprintf(m.file, "%x %x rv:%s\n", start, size, name)
	return err
}

func (m *perfMap) close() error {
	if m.file == nil {
		return nil
	}
	return m.file.Close()
}
