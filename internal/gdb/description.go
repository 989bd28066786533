package gdb

import (
	"fmt"
	"strings"

	"github.com/rvsim-project/rvsim/internal/gdb/wire"
)

// feature is a set of registers that GDB knows by name.
type feature string

const (
	cpuFeature     feature = "org.gnu.gdb.riscv.cpu"
	fpuFeature     feature = "org.gnu.gdb.riscv.fpu"
	csrFeature     feature = "org.gnu.gdb.riscv.csr"
	virtualFeature feature = "org.gnu.gdb.riscv.virtual"
)

// groups gives the register group of each feature. It keeps hundreds of registers
// out of LLDB's list of general registers.
var groups = map[feature]string{fpuFeature: "float", csrFeature: "csr", virtualFeature: "system"}

// architecture returns GDB's name for a hart with registers of that width.
func architecture(xlen int) string { return fmt.Sprintf("riscv:rv%d", xlen) }

// description returns target.xml.
func (s *Server) description() string {
	var b strings.Builder
	fmt.Fprintf(&b, `<?xml version="1.0"?>
<!DOCTYPE target SYSTEM "gdb-target.dtd">
<target version="1.0">
<architecture>%s</architecture>
<osabi>none</osabi>
`, architecture(s.m.XLEN()))
	for _, f := range []feature{cpuFeature, fpuFeature, csrFeature, virtualFeature} {
		var members strings.Builder
		for _, r := range s.registers {
			if r.feature == f {
				members.WriteString(r.element())
			}
		}
		if members.Len() > 0 {
			fmt.Fprintf(&b, "<feature name=%q>\n%s</feature>\n", f, &members)
		}
	}
	return b.String() + "</target>\n"
}

// element returns a register's line of the description.
func (r *register) element() string {
	text := fmt.Sprintf(`<reg name=%q bitsize="%d" regnum="%d" type=%q`, r.name, r.bits, r.number, r.kind)
	if group := groups[r.feature]; group != "" {
		text += fmt.Sprintf(" group=%q", group)
	}
	if r.alias != "" {
		text += fmt.Sprintf(" altname=%q", r.alias)
	}
	return text + "/>\n"
}

// transfer answers qXfer with a piece of the description.
func (s *Server) transfer(arguments string) string {
	request, found := strings.CutPrefix(arguments, "features:read:")
	if !found {
		return unsupported
	}
	annex, span, _ := strings.Cut(request, ":")
	fields, valid := parseNumbers(span, 2)
	if annex != "target.xml" || !valid {
		return "E00" // The protocol prescribes this error number.
	}
	rest := s.description()
	rest = rest[min(fields[0], uint64(len(rest))):]
	if length := min(fields[1], wire.MaxPacket-1); length < uint64(len(rest)) {
		return "m" + rest[:length]
	}
	return "l" + rest
}
