package ext

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
)

// These tests check that each extension's file is well formed. Package
// conformance checks what its rows do.

func TestEachExtensionHasItsOwnFile(t *testing.T) {
	assert.LessOrEqual(t, len(extensions), 64*len(param.ExtensionSet{}))
	for e := range All() {
		source, err := os.ReadFile(e.Name + ".go")
		require.NoError(t, err)
		assert.Contains(t, string(source), `Name: "`+e.Name+`"`)
		assert.Same(t, e, Lookup(e.Name), "%s is registered twice", e)
		assert.Regexp(t, `^[1-9]\d*\.\d+$`, e.Version, e.Name)
		for _, name := range slices.Concat(e.Implies, e.Conflicts) {
			assert.NotNil(t, Lookup(name), "%s refers to %q", e, name)
		}
		for _, part := range e.Parts {
			for _, name := range part.Implies {
				assert.NotNil(t, Lookup(name), "%s refers to %q", part.Name, name)
			}
		}
		if len(e.Name) == 1 {
			assert.Equal(t, param.Extensions(1)<<(e.Name[0]-'a'), e.Letter, e.Name)
		}
	}
}

func TestEachDeclaredExtensionIsRegistered(t *testing.T) {
	files, err := filepath.Glob("*.go")
	require.NoError(t, err)
	declaration := regexp.MustCompile(`(?m)^var (\w+) = &Extension\{`)
	declared := 0
	for _, file := range files {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		if name := declaration.FindSubmatch(source); name != nil {
			declared++
			assert.NotNil(t, Lookup(strings.TrimSuffix(file, ".go")), "%s needs: func init() { register(%s) }", file, name[1])
		}
	}
	assert.Len(t, extensions, declared)
}

func TestEachInstructionHasOneMeaning(t *testing.T) {
	for _, r := range rows[1:] {
		meanings := []bool{r.Int != nil, r.Branch != nil, r.Float != nil, r.CSR != nil, r.Exec != nil, r.Expands != ""}
		given := slices.DeleteFunc(meanings, func(isGiven bool) bool { return !isGiven })
		assert.Len(t, given, 1, r.Name)
		assert.False(t, r.Int32 != nil && r.Int == nil, "%s has Int32 without Int", r.Name)
		assert.False(t, r.Expands != "" && r.Check != nil, "%s has a Check, but only that of its expansion is made", r.Name)
		assert.False(t, r.Check != nil && !isa.IsSystem(r.Op) && r.Op != isa.GenericHart,
			"%s has an Op, with which translated code would skip its Check", r.Name)
		assert.Contains(t, []int{0, 32, 64}, r.XLEN, r.Name)
		if r.Float != nil {
			assert.Contains(t, []uint8{4, 8}, r.Width, "%s needs a Width that State.Float has a format for", r.Name)
		}
	}
}

func TestMnemonicsAreUniqueAndAliasesNameThem(t *testing.T) {
	known := map[string]bool{}
	for _, xlen := range []int{32, 64} {
		seen := map[string]bool{}
		for _, r := range rows[1:] {
			if r.ExistsOn(xlen) {
				assert.False(t, seen[r.Name], "RV%d has %s twice", xlen, r.Name)
				assert.Empty(t, r.Expansion(xlen).Expands, r.Name)
				seen[r.Name], known[r.Name] = true, true
			}
		}
	}
	for e := range All() {
		for _, alias := range e.Aliases {
			assert.True(t, known[alias.Of], "%s has an alias of %q", e, alias.Of)
		}
	}
}

// The rows here are not registered. They are like those of Zfa and Zcb.
func TestARowMayNeedMoreThanItsOwnExtension(t *testing.T) {
	impliesF := &Extension{Implies: []string{"f"}, index: Zicond.index}
	impliesC := &Extension{Implies: []string{"c"}, index: Zicond.index}
	for _, c := range []struct {
		row      Inst
		needs    param.Extensions
		requires string
	}{
		{Inst{Extension: impliesF, Format: typeFExact, Width: 4}, param.F, "rv64f_zicond"},
		{Inst{Extension: impliesF, Format: typeFExact, Width: 8}, param.F | param.D, "rv64fd_zicond"},
		{Inst{Extension: Zicond, Format: Format{rd, implied(RoleImm, 0xff)}, Width: 8}, 0, "rv64_zicond"},
		{Inst{Extension: impliesC, Expands: "mul"}, param.C, "rv64mc_zicond"},
		{Inst{Extension: C, Expands: "czero.eqz"}, param.C, "rv64c_zicond"},
	} {
		assert.Equal(t, c.needs, c.row.Needs(), c.requires)
		assert.Equal(t, c.requires, c.row.Requires(64).String())
	}
}

func TestASetHasARowOnlyWithAllThatItRequires(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		for e := range All() {
			set := Max(xlen).With(N).Without(e)
			for r := range set.Insts() {
				assert.False(t, r.Requires(xlen).Has(e), "%s is there without %s", r.Name, e)
			}
		}
	}
}

// Translated code stores a result as it is, so on RV32 the function itself has to
// keep the register sign-extended.
func TestIntegerFunctionsKeepWordsOnRV32(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	edges := []int32{0, 1, -1, 31, 32, 1<<31 - 1, -1 << 31}
	operand := func() uint64 { return uint64(append(edges, int32(random.Uint32()))[random.IntN(len(edges)+1)]) }
	for _, r := range rows {
		if r.Int == nil || !r.ExistsOn(32) {
			continue
		}
		meaning := Integer(&isa.Inst{Row: r.Row, Width: 4})
		for range 500 {
			a, b := operand(), operand()
			require.Equal(t, word(meaning(a, b)), meaning(a, b), "%s of %#x and %#x needs an Int32", r.Name, a, b)
		}
	}
}

func TestCSRsHaveTheirOwnNamesAndNumbers(t *testing.T) {
	names := map[string]bool{}
	for _, r := range CSRs().Sorted {
		assert.Same(t, r, CSRs().Lookup(r.Number), "%#x is taken twice", r.Number)
		assert.False(t, names[r.Name], "%s is declared twice", r.Name)
		names[r.Name] = true
	}
}
