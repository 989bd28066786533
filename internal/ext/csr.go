package csr

import (
	"slices"
	"sync"

	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// A register is one CSR's presence and its read and write rules.
type register struct {
	number  Number
	present func(*File) bool
	read    func(*File) uint64
	write   func(*File, uint64)
	cell    func(*File) *state.Cell // nil unless translated code may skip those rules
	wired   bool                    // to zero, which deserves a warning
}

type table struct {
	byNumber [numbers]*register
	sorted   []*register
}

func (t *table) add(n Number, present func(*File) bool, read func(*File) uint64, write func(*File, uint64)) *register {
	r := &register{number: n, present: present, read: read, write: write}
	t.byNumber[n] = r
	t.sorted = append(t.sorted, r)
	return r
}

var registers = sync.OnceValue(func() *table {
	t := &table{}
	t.addIdentity()
	t.addStatus()
	t.addTrapHandling()
	t.addFloat()
	t.addProtection()
	t.addCounters()
	slices.SortFunc(t.sorted, func(a, b *register) int { return int(a.number) - int(b.number) })
	return t
})

func lookup(n Number) *register {
	if n >= numbers {
		return nil
	}
	return registers().byNumber[n]
}

func always(*File) bool    { return true }
func rv32(f *File) bool    { return f.params.XLEN == 32 }
func zero(*File) uint64    { return 0 }
func ignore(*File, uint64) {}

// anyOf makes a register present while misa has one of the letters.
func anyOf(letters param.Extensions) func(*File) bool {
	return func(f *File) bool { return f.cpu.Misa.Has(letters) }
}
