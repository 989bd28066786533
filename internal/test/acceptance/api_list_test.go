package acceptance

import (
	"fmt"
	"go/types"
	"path"
	"slices"
	"strings"
)

// apiList describes what a program outside the module can use, one fact on a
// line. A change that could break such a program removes a line.
type apiList struct {
	lines []string
	// names gives each type its released name, wherever it is declared today.
	names map[*types.TypeName]string
	// undeclared holds the released names that are not declared any more, keyed by their last part.
	undeclared map[string]string
	listed     map[*types.TypeName]bool
}

// listAPI describes the public packages, and the internal types that their
// signatures and fields lead to.
func listAPI(packages []*types.Package, released []string) []string {
	l := apiList{names: map[*types.TypeName]string{}, undeclared: map[string]string{}, listed: map[*types.TypeName]bool{}}
	l.findReleasedTypes(packages, released)
	for _, pkg := range packages {
		if !isInternal(pkg.Path()) {
			for _, object := range exportedBy(pkg) {
				l.object(object)
			}
		}
	}
	// The facts about one name stay together.
	slices.SortStableFunc(l.lines, func(a, b string) int { return strings.Compare(strings.Fields(a)[0], strings.Fields(b)[0]) })
	return l.lines
}

// findReleasedTypes follows each released type's name through any alias.
func (l *apiList) findReleasedTypes(packages []*types.Package, released []string) {
	declared := map[string]types.Object{}
	for _, pkg := range packages {
		for _, name := range pkg.Scope().Names() {
			object := pkg.Scope().Lookup(name)
			declared[qualifiedName(object)] = object
		}
	}
	for _, line := range released {
		fields := strings.Fields(line)
		if fields[1] != "type" {
			continue
		}
		name := fields[0]
		if object := declared[name]; object == nil {
			l.undeclared[path.Ext(name)] = name
		} else if named, ok := types.Unalias(object.Type()).(*types.Named); ok {
			l.names[named.Obj()] = name
		}
	}
}

func isInternal(name string) bool { return strings.Contains("/"+name+"/", "/internal/") }

func qualifiedName(object types.Object) string {
	if object.Pkg() == nil { // The type error has no package.
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), module+"/") + "." + object.Name()
}

func exportedBy(pkg *types.Package) (objects []types.Object) {
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			objects = append(objects, object)
		}
	}
	return objects
}

func (l *apiList) add(format string, args ...any) {
	l.lines = append(l.lines, fmt.Sprintf(format, args...))
}

func (l *apiList) object(object types.Object) {
	name, typ := qualifiedName(object), l.spell(object.Type())
	switch object := object.(type) {
	case *types.Const:
		l.add("%s const %s = %s", name, typ, object.Val().ExactString())
	case *types.Var:
		l.add("%s var %s", name, typ)
	case *types.Func:
		l.add("%s %s", name, typ)
	case *types.TypeName:
		// This line goes with the name, even if the type is still used elsewhere.
		l.add("%s names %s", name, typ)
	}
}

// named returns the name of a type in the list, and lists the type once if it is ours.
func (l *apiList) named(typ *types.Named) string {
	object := typ.Obj()
	if object.Pkg() == nil || !strings.HasPrefix(object.Pkg().Path(), module+"/") {
		return qualifiedName(object)
	}
	name, ok := l.names[object]
	if !ok {
		// No program can name an internal type, so it may move without an alias.
		name, ok = l.undeclared["."+object.Name()]
	}
	if !ok {
		name = qualifiedName(object)
	}
	if !l.listed[object] {
		l.listed[object] = true
		l.declaration(name, typ.Origin())
	}
	return name
}

// isOpaque reports whether no program can get hold of a value of an internal
// type. These appear only in the signatures by which sim joins the parts of a
// machine, so their contents are free to change.
func isOpaque(name string) bool {
	return strings.HasPrefix(name, "internal/state.") || name == "internal/param.Hart" || name == "internal/isa.Remark" ||
		name == "internal/ext.Set"
}

func (l *apiList) declaration(name string, typ *types.Named) {
	if isOpaque(name) {
		l.add("%s type opaque", name)
		return
	}
	switch underlying := typ.Underlying().(type) {
	case *types.Struct:
		l.add("%s type struct", name)
		l.fields(name, "field", underlying)
	default:
		// An interface is one line, since a new method breaks those who implement it.
		l.add("%s type %s", name, l.spell(underlying))
	}
	if _, basic := typ.Underlying().(*types.Basic); !basic && types.Comparable(typ) {
		l.add("%s is comparable", name)
	}
	l.methods(name, typ)
	if isInternal(name) {
		l.constants(name, typ)
	}
}

func (l *apiList) fields(owner, kind string, typ *types.Struct) {
	for field := range typ.Fields() {
		if field.Exported() {
			l.add("%s.%s %s %s", owner, field.Name(), kind, l.spell(field.Type()))
		}
		if inner, ok := field.Type().Underlying().(*types.Struct); ok && field.Embedded() {
			l.fields(owner, "promoted field", inner)
		}
	}
}

// methods gives a method with a value receiver a second line, which a change to
// a pointer receiver removes.
func (l *apiList) methods(owner string, typ *types.Named) {
	ofValues := types.NewMethodSet(typ)
	for selection := range types.NewMethodSet(types.NewPointer(typ)).Methods() {
		method := selection.Obj()
		if !method.Exported() {
			continue
		}
		l.add("%s.%s method%s", owner, method.Name(), l.signature(selection.Type().(*types.Signature)))
		if ofValues.Lookup(method.Pkg(), method.Name()) != nil {
			l.add("%s.%s has a value receiver", owner, method.Name())
		}
	}
}

// constants lists the values of an internal enumeration, which programs see as
// numbers. Its count is left out, so that it can grow at its end.
func (l *apiList) constants(owner string, typ *types.Named) {
	for _, object := range exportedBy(typ.Obj().Pkg()) {
		constant, ok := object.(*types.Const)
		if ok && types.Identical(constant.Type(), typ) && !strings.HasPrefix(constant.Name(), "Num") {
			l.add("%s value %s = %s", owner, constant.Name(), constant.Val().ExactString())
		}
	}
}

// spell writes a type as Go does, but without aliases or the names of parameters.
func (l *apiList) spell(typ types.Type) string {
	switch typ := types.Unalias(typ).(type) {
	case *types.Basic:
		return types.Typ[typ.Kind()].String() // This spells byte as uint8.
	case *types.Named:
		name := l.named(typ)
		for argument := range typ.TypeArgs().Types() {
			name += "[" + l.spell(argument) + "]"
		}
		return name
	case *types.Pointer:
		return "*" + l.spell(typ.Elem())
	case *types.Slice:
		return "[]" + l.spell(typ.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", typ.Len(), l.spell(typ.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", l.spell(typ.Key()), l.spell(typ.Elem()))
	case *types.Chan:
		return map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[typ.Dir()] + l.spell(typ.Elem())
	case *types.Signature:
		return "func" + l.signature(typ)
	case *types.Interface:
		var methods []string
		for method := range typ.Methods() {
			methods = append(methods, method.Name()+l.signature(method.Signature()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	case *types.Struct:
		var fields []string
		for field := range typ.Fields() {
			fields = append(fields, field.Name()+" "+l.spell(field.Type()))
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
	default:
		return typ.String()
	}
}

func (l *apiList) signature(signature *types.Signature) string {
	params, results := l.tuple(signature.Params()), l.tuple(signature.Results())
	if last := len(params) - 1; signature.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	text := "(" + strings.Join(params, ", ") + ")"
	switch len(results) {
	case 0:
		return text
	case 1:
		return text + " " + results[0]
	}
	return text + " (" + strings.Join(results, ", ") + ")"
}

func (l *apiList) tuple(tuple *types.Tuple) (spelt []string) {
	for variable := range tuple.Variables() {
		spelt = append(spelt, l.spell(variable.Type()))
	}
	return spelt
}
