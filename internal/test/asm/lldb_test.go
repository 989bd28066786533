//go:build tools

package asm_test

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

var (
	lldbInstruction = regexp.MustCompile(`(?m)^\S+\[0x[0-9a-f]+\][^:]*: +(\S+) *(.*)$`)
	registerName    = regexp.MustCompile(`\b(?:f?[ast]\d+|ra|[sgt]p|zero)\b`)
)

// Package codec compares RV64GC with objdump, which is too old for later
// extensions. LLDB knows those. It prints a compressed instruction as its
// expansion, so only the 32-bit rows are compared.
func TestLLDBAgreesOnExtensionsBeyondGC(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		gc, err := ext.Parse(fmt.Sprintf("rv%dgc", xlen), xlen)
		require.NoError(t, err)
		for e := range ext.All() {
			if !gc.Has(e) && !e.Withdrawn {
				t.Run(fmt.Sprintf("RV%d/%s", xlen, e), func(t *testing.T) { compareWithLLDB(t, xlen, e) })
			}
		}
	}
}

// compareWithLLDB checks the mnemonic and the registers of some encodings of each row.
func compareWithLLDB(t *testing.T, xlen int, e *ext.Extension) {
	rng := rand.New(rand.NewPCG(1, 1))
	var source strings.Builder
	var want, features []string
	for row := range asm.Rows(xlen) {
		if row.Extension != e || isa.Size(row.Match) != 4 {
			continue
		}
		for required := range row.Requires(xlen).All() {
			features = append(features, "+"+required.Name)
		}
		for range 20 {
			raw, names := asm.RandomEncoding(rng, row, xlen), []string{row.Name}
			statement := asm.Statement(row, func(o *ext.Operand) any {
				if asm.IsRegister(o) {
					names = append(names, isa.Reg(o.Extract(raw)).String())
				}
				return asm.Spell(o, raw)
			})
			// With x0 or a reserved rounding mode, LLDB may print an alias or nothing.
			rm := asm.Find(row, ext.RoleRM)
			if slices.Contains(names, "zero") || rm != nil && rm.Extract(raw) > int32(softfloat.RMM) {
				continue
			}
			fmt.Fprintln(&source, statement)
			want = append(want, strings.Join(names, " "))
		}
	}
	if len(want) == 0 {
		return
	}
	features = slices.Compact(slices.Sorted(slices.Values(features)))
	command := fmt.Sprintf("disassemble --start-address %#x --count %d --features %s", asm.Origin, len(want), strings.Join(features, ","))
	file := asm.Must(t, xlen, source.String()).File(t)
	out, err := exec.Command(testenv.Tool(t, "lldb-22"), "--no-lldbinit", "--batch", file, "--one-line", command).CombinedOutput()
	require.NoError(t, err, "%s", out)
	var got []string
	for _, match := range lldbInstruction.FindAllStringSubmatch(string(out), -1) {
		got = append(got, strings.Join(append([]string{match[1]}, registerName.FindAllString(match[2], -1)...), " "))
	}
	assert.Equal(t, want, got, "%s", out)
}
