package ext

// Zicond has conditional zeroing, from which compilers build conditional moves.
var Zicond = &Extension{
	Name: "zicond", Version: "1.0",
	Insts: []Inst{
		{Name: "czero.eqz", Match: 0x0e005033, Format: typeR, Int: czeroEqz},
		{Name: "czero.nez", Match: 0x0e007033, Format: typeR, Int: czeroNez},
	},
}

func init() { register(Zicond) }

func czeroEqz(value, condition uint64) uint64 {
	if condition == 0 {
		return 0
	}
	return value
}

func czeroNez(value, condition uint64) uint64 {
	if condition != 0 {
		return 0
	}
	return value
}
