package jit

import (
	"fmt"
	"os"
)

// perfMap is the file in which Linux perf looks for the names of generated code.
type perfMap struct{ file *os.File }

// describe names a unit's code after the guest address at which it starts.
func (e *Engine) describe(u *unit) {
	p := &e.native
	start, size := p.runtime.Extent(u.code)
	if err := p.perfMap.add(start, size, e.host.Label(u.code.PC)); err != nil {
		p.options.PerfMap = false
		e.host.Warn("the perf map is incomplete: " + err.Error())
	}
}

func (m *perfMap) add(start uintptr, size int, name string) (err error) {
	if m.file == nil {
		// perf fixes the directory, whatever TMPDIR says.
		path := fmt.Sprintf("/tmp/perf-%d.map", os.Getpid())
		if m.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintf(m.file, "%x %x rv:%s\n", start, size, name)
	return err
}

func (m *perfMap) close() error {
	if m.file == nil {
		return nil
	}
	return m.file.Close()
}
