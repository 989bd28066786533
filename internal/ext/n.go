package ext

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// N lets user mode handle traps.
var N = &Extension{
	Name: "n", Version: "1.1", Letter: param.N, Withdrawn: true,
	Implies: []string{"u"},
	Insts: []Inst{
		{Name: "uret", Match: 0x00200073, Op: isa.Uret, Exec: xret(state.User)},
	},
	CSRs: []CSR{
		statusView("ustatus", 0x000, state.User, state.UIE|state.UPIE),
		ie("uie", 0x004, state.User),
		tvec("utvec", 0x005, state.User),
		scratch("uscratch", 0x040, state.User),
		epc("uepc", 0x041, state.User),
		cause("ucause", 0x042, state.User),
		tval("utval", 0x043, state.User),
		ip("uip", 0x044, state.User, state.USIP),
		edeleg("sedeleg", 0x102, state.Supervisor, delegableExceptions&^(1<<state.EcallFromS), whileAnyOf(param.S)),
		ideleg("sideleg", 0x103, state.Supervisor, state.UserInterrupts, whileAnyOf(param.S)),
	},
}

func init() { register(N) }
