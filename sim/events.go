package sim

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/mmu"
	"github.com/rvsim-project/rvsim/trace"
)

// events receives the calls from the hart and the engine: it implements hart.Listener and
// jit.Host. Being a type of its own keeps those methods out of Machine's API.
type events struct{ m *Machine }

func (e events) Reach(pc uint64, in *isa.Inst) bool       { return e.m.reach(pc, in) }
func (e events) Begin(in *isa.Inst)                       { e.m.beginRecord(in, false) }
func (e events) Exception(t hart.Trap, in *isa.Inst) bool { return e.m.handleException(t, in) }
func (e events) Remark(in *isa.Inst, r isa.Remark)        { e.m.remark(in, r) }
func (e events) Fail(err error)                           { e.m.endAtRefusedStore(err) }
func (e events) Warn(text string)                         { e.m.log(trace.Warning, "JIT", "%s", text) }

func (e events) Allow(va uint64, size int, kind mmu.Access) bool {
	return e.m.allowAccess(va, uint64(size), WatchKind(kind))
}

func (e events) Accessed(a hart.Access) {
	if r := &e.m.recorder; r.on {
		r.step.Accesses = append(r.step.Accesses, a)
	}
}

func (e events) AccessedCSR(a hart.CSRAccess) {
	if r := &e.m.recorder; r.on {
		r.step.CSRAccesses = append(r.step.CSRAccesses, a)
	}
}

func (e events) Label(pc uint64) string {
	name, offset, ok := e.m.SymbolAt(pc)
	if !ok {
		return fmt.Sprintf("%#x", pc)
	}
	return fmt.Sprintf("%s+%#x@%#x", strings.Trim(strconv.QuoteToASCII(name), `"`), offset, pc)
}
