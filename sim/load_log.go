package sim

import (
	"debug/elf"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/trace"
)

// logSegments describes a file in riscvOVPsim's format.
func (m *Machine) logSegments(path string, f *elfload.File) {
	m.log(trace.Info, "OR_OF", "Target '%s' has object file read from '%s'", CPUName, path)
	m.log(trace.Info, "OR_PH", "Program Headers:")
	if f.XLEN == 32 {
		m.log(trace.Info, "OR_PH", "Type           Offset     VirtAddr   PhysAddr   FileSiz    MemSiz     Flags Align")
		for _, s := range f.Segments {
			m.log(trace.Info, "OR_PD", "LOAD           0x%08x 0x%08x 0x%08x 0x%08x 0x%08x %s   %x",
				s.Offset, s.VAddr, s.PAddr, len(s.Data), s.MemSize, permissions(s.Flags), s.Align)
		}
		return
	}
	m.log(trace.Info, "OR_PH", "Type           Offset             VirtAddr           PhysAddr")
	m.log(trace.Info, "OR_PH", "               FileSiz            MemSiz             Flags  Align")
	for _, s := range f.Segments {
		m.log(trace.Info, "OR_PD", "LOAD           0x%016x 0x%016x 0x%016x", s.Offset, s.VAddr, s.PAddr)
		m.log(trace.Info, "OR_PD", "               0x%016x 0x%016x %s    %x", len(s.Data), s.MemSize, permissions(s.Flags), s.Align)
	}
}

func permissions(flags elf.ProgFlag) string {
	letters := []byte("RWE")
	for i, flag := range [...]elf.ProgFlag{elf.PF_R, elf.PF_W, elf.PF_X} {
		if flags&flag == 0 {
			letters[i] = '-'
		}
	}
	return string(letters)
}
