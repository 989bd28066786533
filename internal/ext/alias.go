package ext

// Alias is another spelling of an instruction in a trace. It applies when the
// given operands have the given values, and it leaves those operands out.
//
// If several apply, the one with the most given operands wins, and then the
// first. A compressed instruction has its expansion's operands, but not its aliases.
type Alias struct {
	Of, Name string
	Given    []Given
}

// Given is the value of one operand.
type Given struct {
	Role  Role
	Value int32
}

var (
	noRd, noRs1, noRs2 = Given{RoleRd, 0}, Given{RoleRs1, 0}, Given{RoleRs2, 0}
	noImm, noOffset    = Given{RoleImm, 0}, Given{RoleOffset, 0}
)
