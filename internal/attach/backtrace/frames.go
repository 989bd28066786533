package backtrace

// This file reads DWARF call frame information. Packages debug/elf and frame may panic on
// a damaged file. The panic is recovered, and the information is treated as absent.

import (
	"bytes"
	"debug/elf"
	"encoding/binary"

	"github.com/go-delve/delve/pkg/dwarf/frame"

	"github.com/rvsim-project/rvsim/internal/isa"
)

const (
	maxTableBytes = 64 << 20
	// maxEntryBytes bounds the work and the memory for one function's rules.
	maxEntryBytes = 8 << 10
)

type frameTable frame.FrameDescriptionEntries

func readFrameTable(path string, xlen int) (table frameTable) {
	defer func() { _ = recover() }()
	f, err := elf.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	for _, name := range []string{".debug_frame", ".eh_frame"} {
		s := f.Section(name)
		if s == nil || s.Size > maxTableBytes {
			continue
		}
		data, err := s.Data()
		if err != nil {
			continue
		}
		dropSizeFields(data)
		// Only .eh_frame has an address, by which Parse tells the two formats apart.
		entries, _ := frame.Parse(data, binary.LittleEndian, 0, xlen/8, s.Addr)
		table = append(table, entries...)
	}
	return table
}

// dropSizeFields rewrites the common information entries (CIEs) of version 4, which Clang
// writes, in the layout of version 3. Package frame does not know the two fields that
// version 4 adds, the address size and the segment size.
func dropSizeFields(table []byte) {
	const (
		lengthSize = 4
		// These bytes are a CIE's ID, its version and an empty augmentation string.
		version4 = "\xff\xff\xff\xff\x04\x00"
	)
	for len(table) >= lengthSize {
		length := uint64(binary.LittleEndian.Uint32(table))
		table = table[lengthSize:]
		entry := table[:min(length, uint64(len(table)))]
		if fields, ok := bytes.CutPrefix(entry, []byte(version4)); ok && len(fields) >= 2 {
			// The two bytes that are left over become DW_CFA_nop, which is 0.
			clear(fields[copy(fields, fields[2:]):])
		}
		table = table[len(entry):]
	}
}

// ruleAt returns the rule for pc, or nil if no entry has a usable one. The entries of
// functions that the linker discarded claim address 0. So an entry that starts there
// counts only with atZero, which says that pc's function really is at 0.
func (t frameTable) ruleAt(pc uint64, atZero bool) *rule {
	defer func() { _ = recover() }()
	for _, entry := range t {
		if !entry.Cover(pc) || entry.Begin() == 0 && !atZero {
			continue
		}
		if len(entry.Instructions)+len(entry.CIE.InitialInstructions) > maxEntryBytes {
			return nil
		}
		row, err := entry.EstablishFrame(pc)
		if err != nil {
			return nil
		}
		return ruleOf(row)
	}
	return nil
}

// ruleOf converts a row of the DWARF table, or returns nil if a rule cannot express it.
// DWARF numbers the x registers as the ISA does.
func ruleOf(row *frame.FrameContext) *rule {
	// GNU as opens with DW_CFA_def_cfa_register alone, which leaves the kind of rule unset.
	isOffset := row.CFA.Rule == frame.RuleCFA || row.CFA.Rule == frame.RuleUndefined
	if !isOffset || row.CFA.Reg != uint64(isa.SP) && row.CFA.Reg != uint64(isa.FP) || row.RetAddrReg >= uint64(isa.F0) {
		return nil
	}
	slotOf := func(register uint64) slot {
		return slot{row.Regs[register].Rule == frame.RuleOffset, row.Regs[register].Offset}
	}
	return &rule{
		base: isa.Reg(row.CFA.Reg), offset: row.CFA.Offset,
		link: isa.Reg(row.RetAddrReg), ra: slotOf(row.RetAddrReg), fp: slotOf(uint64(isa.FP)),
	}
}
