package profile

// A Place is where an instruction comes from.
type Place struct {
	// Function is Unknown if no symbol covers the instruction.
	Function string
	// File is empty if there is no source line.
	File string
	Line int
}

// Places returns the place of the instruction at pc, and then the call of each
// function that it was inlined from. It returns none for an address outside the program.
func (p *Program) Places(pc uint64) []Place {
	addr := p.linkAddress(pc)
	if p.segmentAt(addr) < 0 {
		return nil
	}
	one := sites{{addr: addr}}
	p.debug.describe(one)
	var places []Place
	at, s := one[0].position, one[0].scope
	for ; s != nil && s.caller != nil; at, s = s.call, s.caller {
		places = append(places, Place{s.name, at.file, at.line})
	}
	name := p.symbolAt(addr)
	if s != nil && s.name != "" {
		name = s.name
	}
	return append(places, Place{name, at.file, at.line})
}
