package ext

import "github.com/rvsim-project/rvsim/internal/isa"

// Zifencei has the fence for instruction fetches. It has nothing to do, because a
// store to code drops the translations of that code at once.
var Zifencei = &Extension{
	Name: "zifencei", Version: "2.0", Always: true,
	Insts: []Inst{
		{Name: "fence.i", Match: 0x0000100f, Format: Format{unsigned(RoleReserved, fenceFields...)}, Op: isa.Fence, Exec: doNothing},
	},
}

func init() { register(Zifencei) }
