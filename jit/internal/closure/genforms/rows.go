package main

// This file finds the meanings of operations in the rows of package ext.

import (
	"cmp"
	"reflect"
	"runtime"
	"strings"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// instructions yields an instruction without operands for each row at each XLEN
// that has it. It leaves out compressed rows, which decode as their expansions.
func instructions(yield func(isa.Inst) bool) {
	for extension := range ext.All() {
		for i := range extension.Insts {
			row := &extension.Insts[i]
			for _, xlen := range []int{32, 64} {
				if row.Expands != "" || !row.ExistsOn(xlen) {
					continue
				}
				if !yield(isa.Inst{Op: row.Op, Row: row.Row, Width: cmp.Or(row.Width, uint8(xlen/8))}) {
					return
				}
			}
		}
	}
}

// instructionOf returns an instruction that has the given operation and width.
// Unless the operation is generic, all such instructions have the same meaning.
func instructionOf(want sizedOp) (isa.Inst, bool) {
	for in := range instructions {
		if in.Op == want.op && in.Width == want.width {
			return in, true
		}
	}
	return isa.Inst{}, false
}

// functionName returns the name of a function, without its package.
func functionName(function any) string {
	path := runtime.FuncForPC(reflect.ValueOf(function).Pointer()).Name()
	return path[strings.LastIndex(path, ".")+1:]
}
