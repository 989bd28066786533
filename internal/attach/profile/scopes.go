package profile

import (
	"cmp"
	"debug/dwarf"
	"sort"
	"strings"
)

const (
	// Calls that are inlined deeper than maxInlining count as their caller's code.
	maxInlining = 256
	// At most maxOrigins references are followed from an instance to its declaration.
	maxOrigins = 8
)

// A function is a function of the source code, however many copies it has.
type function struct {
	// name is the linkage name, if the function has one.
	name     string
	declared position
}

// A scope is one copy of a function's code.
type scope struct {
	function
	// spans is where the code lies. It is entered at the first span.
	spans []span
	// caller is the scope that this one was inlined into, or nil, and call is the position
	// of the inlined call.
	caller *scope
	call   position
	depth  int
}

func (r *dwarfReader) readScopes(u *unit) error {
	entries := r.data.Reader()
	entries.Seek(u.entry.Offset)
	// For each entry whose children are being read, enclosing holds the scope that they are in.
	var enclosing []*scope
	for {
		e, err := entries.Next()
		err = cmp.Or(err, r.spend(1))
		if e == nil || err != nil {
			return err
		}
		var current *scope
		if len(enclosing) > 0 {
			current = enclosing[len(enclosing)-1]
		}
		switch {
		case e.Tag == dwarf.TagSubprogram:
			current, err = r.addScope(u, e, nil)
		case e.Tag == dwarf.TagInlinedSubroutine && current != nil && current.depth < maxInlining:
			var inlined *scope
			inlined, err = r.addScope(u, e, current)
			current = cmp.Or(inlined, current)
		case e.Tag == 0 && len(enclosing) > 0:
			enclosing = enclosing[:len(enclosing)-1]
		}
		if e.Children {
			enclosing = append(enclosing, current)
		}
		if len(enclosing) == 0 || err != nil {
			return err
		}
	}
}

// addScope records and returns the scope that e describes. It returns nil for an entry without code.
func (r *dwarfReader) addScope(u *unit, e *dwarf.Entry, caller *scope) (*scope, error) {
	ranges, err := r.data.Ranges(e)
	err = cmp.Or(err, r.spend(len(ranges)))
	if err != nil {
		return nil, err
	}
	s := &scope{caller: caller}
	for _, bounds := range ranges {
		code := span{bounds[0], bounds[1]}
		// The GNU assembler states a function's size before the linker has relaxed it.
		if symbol, ok := r.symbols.At(code.low); ok && symbol.Addr == code.low && symbol.Size != 0 && caller == nil {
			code.high = min(code.high, code.low+symbol.Size)
		}
		if r.isCode(code) {
			s.spans = append(s.spans, code)
		}
	}
	if len(ranges) == 0 && e.Val(dwarf.AttrLowpc) == nil {
		return nil, nil
	}
	s.function = r.functionOf(e, maxOrigins)
	if caller == nil && !r.isLinked(s) {
		r.unlinked = append(r.unlinked, s.function)
		return nil, nil
	}
	if len(s.spans) == 0 {
		return nil, nil
	}
	if caller != nil {
		s.call, s.depth = u.position(e, dwarf.AttrCallFile, dwarf.AttrCallLine, position{}), caller.depth+1
	}
	r.scopes = append(r.scopes, s)
	return s, nil
}

// isLinked reports whether the linker kept a function. Discarded functions claim address
// 0, so for a function at that address the symbol table decides.
func (r *dwarfReader) isLinked(s *scope) bool {
	if len(s.spans) == 0 || s.spans[0].low != 0 {
		return len(s.spans) > 0
	}
	symbol, ok := r.symbols.At(0)
	// The name of a compiler's clone of a function has a suffix after a dot.
	return ok && strings.HasPrefix(symbol.Name+".", s.name+".")
}

// functionOf returns the function that e describes. It takes what e lacks from the entries
// that e refers to.
func (r *dwarfReader) functionOf(e *dwarf.Entry, hops int) function {
	if f, ok := r.functions[e.Offset]; ok {
		return f
	}
	var f function
	if origin := cmp.Or(offsetOf(e, dwarf.AttrAbstractOrigin), offsetOf(e, dwarf.AttrSpecification)); origin != 0 && hops > 0 {
		entries := r.data.Reader()
		entries.Seek(origin)
		if referred, err := entries.Next(); referred != nil && err == nil {
			f = r.functionOf(referred, hops-1)
		}
	}
	linkageName, _ := e.Val(dwarf.AttrLinkageName).(string)
	name, _ := e.Val(dwarf.AttrName).(string)
	f.name = printable(cmp.Or(linkageName, f.name, name))
	if above := sort.Search(len(r.units), func(i int) bool { return r.units[i].entry.Offset > e.Offset }); above > 0 {
		f.declared = r.units[above-1].position(e, dwarf.AttrDeclFile, dwarf.AttrDeclLine, f.declared)
	}
	r.functions[e.Offset] = f
	return f
}

func offsetOf(e *dwarf.Entry, attr dwarf.Attr) dwarf.Offset {
	offset, _ := e.Val(attr).(dwarf.Offset)
	return offset
}

// position reads a position from two attributes of e. If e omits the file or the line, it
// is taken from inherited, because the definition of a C++ method states only what differs
// from its declaration.
func (u *unit) position(e *dwarf.Entry, fileAttr, lineAttr dwarf.Attr, inherited position) position {
	file, line := inherited.file, int64(inherited.line)
	if n, ok := e.Val(fileAttr).(int64); ok && n >= 0 && n < int64(len(u.files)) {
		file = u.files[n]
	}
	if n, ok := e.Val(lineAttr).(int64); ok {
		line = n
	}
	return cmp.Or(newPosition(file, line), inherited)
}
