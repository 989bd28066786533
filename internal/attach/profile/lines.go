package profile

import (
	"cmp"
	"debug/dwarf"
	"errors"
	"io"
	"math"
	"path"
	"strings"
)

// A row is a range of instructions that belong to one source line. In a sequence, the
// range may be empty.
type row struct {
	span
	position
}

// A sequence is the rows of one piece of code, which the linker keeps or discards whole.
type sequence struct {
	span
	rows []row
}

func (r *dwarfReader) readLines(u *unit) error {
	lines, err := r.data.LineReader(u.entry)
	if lines == nil || err != nil {
		return err
	}
	dir, _ := u.entry.Val(dwarf.AttrCompDir).(string)
	names := map[*dwarf.LineFile]string{}
	for _, f := range lines.Files() {
		if f != nil {
			names[f] = sourcePath(dir, f.Name)
		}
		u.files = append(u.files, names[f])
	}
	if err := r.spend(len(u.files)); err != nil {
		return err
	}
	var s sequence
	for previous := (dwarf.LineEntry{EndSequence: true}); ; {
		var e dwarf.LineEntry
		err := cmp.Or(r.spend(1), lines.Next(&e))
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		switch at := newPosition(names[previous.File], int64(previous.Line)); {
		case previous.EndSequence:
			s = sequence{span: span{low: e.Address}}
		case at.line != 0:
			s.rows = append(s.rows, row{span{previous.Address, e.Address}, at})
		}
		s.high = e.Address
		if e.EndSequence {
			r.sequences = append(r.sequences, s)
		}
		previous = e
	}
}

func newPosition(file string, line int64) position {
	if file == "" || line <= 0 || line > math.MaxInt32 {
		return position{}
	}
	return position{file, int(line)}
}

// sourcePath completes a name with the directory of compilation, which
// debug/dwarf does only before DWARF 5.
func sourcePath(dir, name string) string {
	name, dir = path.Clean(strings.ReplaceAll(name, `\`, "/")), path.Clean(strings.ReplaceAll(dir, `\`, "/"))
	if hasDrive := strings.Index(name, ":/") == 1; !path.IsAbs(name) && !hasDrive && !strings.HasPrefix(name, dir+"/") {
		name = path.Join(dir, name)
	}
	return printable(name)
}
