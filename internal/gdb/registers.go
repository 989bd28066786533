package gdb

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/sim"
)

// These are GDB's own register numbers.
const (
	pcNumber        = 32
	firstFloat      = 33
	firstCSR        = 65
	privilegeNumber = firstCSR + 4096
)

// register is one register as a debugger sees it.
type register struct {
	number int
	name   string
	// alias is a second name for LLDB. GDB knows the other names by itself.
	alias string
	bits  int
	// kind is the register's type in the target description.
	kind    string
	feature feature
	read    func() (v uint64, present bool)
	write   func(v uint64) (accepted bool)
}

// describeRegisters lists a machine's registers in order of number.
func describeRegisters(m *sim.Machine) (all []register) {
	xlen, xCount := m.XLEN(), 32
	if extensions, _, _ := ext.Gather(m.ISA()); extensions.Has(ext.E) {
		xCount = 16
	}
	plain := func(r register, read func() uint64, write func(uint64)) {
		r.read = func() (uint64, bool) { return read(), true }
		r.write = func(v uint64) bool { write(v); return true }
		all = append(all, r)
	}
	for n := range xCount {
		plain(register{number: n, name: integerName(isa.Reg(n)), bits: xlen, kind: integerKind(isa.Reg(n)), feature: cpuFeature},
			func() uint64 { return m.X(n) }, func(v uint64) { m.SetX(n, v) })
	}
	plain(register{number: pcNumber, name: "pc", bits: xlen, kind: "code_ptr", feature: cpuFeature}, m.PC, m.SetPC)
	if kind := map[int]string{32: "ieee_single", 64: "ieee_double"}[m.FLEN()]; kind != "" {
		for n := range 32 {
			plain(register{number: firstFloat + n, name: (isa.F0 + isa.Reg(n)).String(), alias: fmt.Sprint("f", n), bits: m.FLEN(), kind: kind, feature: fpuFeature},
				func() uint64 { return m.F(n) }, func(v uint64) { m.SetF(n, v) })
		}
	}
	for _, n := range m.CSRs() {
		all = append(all, describeCSR(m, n))
	}
	return append(all, register{
		number: privilegeNumber, name: "priv", bits: xlen, kind: "int", feature: virtualFeature,
		read:  func() (uint64, bool) { return uint64(m.Privilege()), true },
		write: func(v uint64) bool { return v <= uint64(csr.Machine) && m.SetPrivilege(csr.Privilege(v)) },
	})
}

// integerName calls x8 fp, which is the only name by which LLDB finds the frame
// pointer. Both debuggers also accept s0 for it.
func integerName(r isa.Reg) string {
	if r.String() == "s0" {
		return "fp"
	}
	return r.String()
}

func integerKind(r isa.Reg) string {
	switch r.String() {
	case "ra":
		return "code_ptr"
	case "sp", "gp", "tp", "s0":
		return "data_ptr"
	}
	return "int"
}

func describeCSR(m *sim.Machine, n csr.Number) register {
	r := register{
		number: firstCSR + int(n), name: n.String(), bits: m.XLEN(), kind: "uint32", feature: csrFeature,
		read:  func() (uint64, bool) { return m.CSR(n) },
		write: func(v uint64) bool { return m.SetCSR(n, v) },
	}
	if n >= csr.Fflags && n <= csr.Fcsr {
		r.feature = fpuFeature
	}
	if r.bits == 64 {
		r.kind = "uint64"
	}
	return r
}

// encode returns the register's value in hexadecimal. A CSR that misa has turned off
// is marked as unavailable.
func (r *register) encode() string {
	if v, present := r.read(); present {
		return encodeValue(v, r.bits)
	}
	return strings.Repeat("x", r.bits/4)
}

func encodeValue(v uint64, bits int) string {
	return hex.EncodeToString(binary.LittleEndian.AppendUint64(nil, v)[:bits/8])
}

// general returns the registers of the g packet: x, pc and f.
func (s *Server) general() []register {
	return s.registers[:slices.IndexFunc(s.registers, func(r register) bool { return r.number >= firstCSR })]
}

func (s *Server) findRegister(number string) *register {
	if n, valid := parseNumbers(number, 1); valid {
		if i := slices.IndexFunc(s.registers, func(r register) bool { return uint64(r.number) == n[0] }); i >= 0 {
			return &s.registers[i]
		}
	}
	return nil
}

func (s *Server) readRegisters() string {
	var reply strings.Builder
	for _, r := range s.general() {
		reply.WriteString(r.encode())
	}
	return reply.String()
}

func (s *Server) readRegister(number string) string {
	if r := s.findRegister(number); r != nil {
		return r.encode()
	}
	return errMalformed
}

func (s *Server) writeRegisters(text string) string {
	data, err := hex.DecodeString(text)
	if err != nil || len(text) != len(s.readRegisters()) {
		return errMalformed
	}
	for _, r := range s.general() {
		if value := data[:r.bits/8]; hex.EncodeToString(value) != r.encode() {
			s.store(&r, value)
		}
		data = data[r.bits/8:]
	}
	return replyOK
}

func (s *Server) writeRegister(arguments string) string {
	number, text, _ := strings.Cut(arguments, "=")
	r := s.findRegister(number)
	data, err := hex.DecodeString(text)
	if r == nil || err != nil || len(data) != r.bits/8 {
		return errMalformed
	}
	accepted := s.store(r, data)
	if !accepted {
		return errRefused
	}
	return replyOK
}

func (s *Server) store(r *register, littleEndian []byte) (accepted bool) {
	var wide [8]byte
	copy(wide[:], littleEndian)
	v := binary.LittleEndian.Uint64(wide[:])
	if r.number == int(isa.RA) {
		s.client.callReturn = &v
	}
	accepted = r.write(v)
	if accepted {
		s.fatal = nil
	}
	return accepted
}
