package sim_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/sim"
)

// Every type that a user can reach from this package must stay compatible. None may be under
// internal, where a user could not name it.
func TestTypesTakenFromOtherPackages(t *testing.T) {
	seen := map[reflect.Type]bool{}
	for _, f := range []any{sim.New, sim.Variants, sim.AlreadyRead} {
		reach(reflect.TypeOf(f), seen)
	}
	var taken []string
	for typ := range seen {
		if pkg, ok := strings.CutPrefix(typ.PkgPath(), module); ok && pkg != "sim" {
			taken = append(taken, pkg+"."+typ.Name())
		}
	}
	assert.ElementsMatch(t, strings.Fields(`
		csr.Number csr.Privilege
		elfload.File elfload.Flags elfload.Segment elfload.Symbol elfload.Symbols
		hart.Access hart.Cause hart.CSRAccess hart.Trap
		mem.Device
		trace.Change trace.Interrupt trace.Level trace.Message trace.Register trace.Step`), taken)
}

const module = "github.com/rvsim-project/rvsim/"

// reach adds typ to seen, with the types of its exported fields and methods.
func reach(typ reflect.Type, seen map[reflect.Type]bool) {
	if seen[typ] || typ.PkgPath() != "" && !strings.HasPrefix(typ.PkgPath(), module) {
		return
	}
	seen[typ] = true
	for method := range typ.Methods() {
		reach(method.Type, seen)
	}
	switch typ.Kind() {
	case reflect.Map:
		reach(typ.Key(), seen)
		reach(typ.Elem(), seen)
	case reflect.Array, reflect.Chan, reflect.Pointer, reflect.Slice:
		reach(typ.Elem(), seen)
	case reflect.Func:
		for in := range typ.Ins() {
			reach(in, seen)
		}
		for out := range typ.Outs() {
			reach(out, seen)
		}
	case reflect.Struct:
		for field := range typ.Fields() {
			if field.IsExported() {
				reach(field.Type, seen)
			}
		}
	}
}
