package asm

import (
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"regexp"
	"strconv"
	"strings"
)

// Expressions are read by Go's parser. The words that it would not understand
// (1b, 2f and the dot) first become identifiers that start with escape.
const escape = "ℓ"

var (
	unlikeGo = regexp.MustCompile(`\b\d+[bf]\b|\.`)
	asGo     = strings.NewReplacer("%hi", "hi", "%lo", "lo", "~", "^", escape+".", escape)
)

// eval computes an expression in 64-bit two's complement.
func (a *assembler) eval(text string) int64 {
	if v, ok := a.lookUp(text); ok {
		return int64(v)
	}
	if v, err := strconv.ParseInt(text, 0, 64); err == nil {
		return v
	}
	tree, err := parser.ParseExpr(asGo.Replace(unlikeGo.ReplaceAllString(text, escape+"$0")))
	if err != nil {
		a.fail(fmt.Errorf("%q is no expression", text))
		return 0
	}
	return a.evalTree(tree)
}

func (a *assembler) lookUp(name string) (uint64, bool) {
	if name == "" {
		return 0, false
	}
	if last := len(name) - 1; isDigit(name[0]) {
		switch label := name[:last]; name[last] {
		case 'b':
			name = localName(label, a.locals[label])
		case 'f':
			name = localName(label, a.locals[label]+1)
		}
	}
	for _, table := range [...]map[string]uint64{builtins(), a.constants, a.labels, a.earlier} {
		if v, ok := table[name]; ok {
			return v, true
		}
	}
	return 0, false
}

func (a *assembler) evalTree(tree ast.Expr) int64 {
	switch e := tree.(type) {
	case *ast.ParenExpr:
		return a.evalTree(e.X)
	case *ast.BasicLit:
		if v, ok := constant.Uint64Val(constant.ToInt(constant.MakeFromLiteral(e.Value, e.Kind, 0))); ok {
			return int64(v)
		}
	case *ast.Ident:
		return a.evalName(strings.TrimPrefix(e.Name, escape))
	case *ast.UnaryExpr:
		if e.Op == token.XOR {
			return ^a.evalTree(e.X)
		}
		return a.apply(e.Op, 0, a.evalTree(e.X))
	case *ast.BinaryExpr:
		return a.apply(e.Op, a.evalTree(e.X), a.evalTree(e.Y))
	case *ast.CallExpr:
		if f, ok := e.Fun.(*ast.Ident); ok && len(e.Args) == 1 && halves[f.Name] != nil {
			return halves[f.Name](a.evalTree(e.Args[0]))
		}
	}
	a.fail(errors.New("the expression is not an integer"))
	return 0
}

func (a *assembler) evalName(name string) int64 {
	v, ok := a.lookUp(name)
	if !ok {
		// The empty name is the dot. The PC is also the best guess at a label that is
		// yet to come.
		v = a.pc()
		if name != "" {
			a.fail(fmt.Errorf("%s is undefined", name))
		}
	}
	return int64(v)
}

var halves = map[string]func(int64) int64{"hi": hi, "lo": lo}

// hi and lo split a value between lui or auipc and a 12-bit signed immediate.
func hi(v int64) int64 { return (v - lo(v)) >> 12 & 0xfffff }
func lo(v int64) int64 { return v << 52 >> 52 }

func (a *assembler) apply(op token.Token, x, y int64) int64 {
	switch {
	case op == token.ADD:
		return x + y
	case op == token.SUB:
		return x - y
	case op == token.MUL:
		return x * y
	case op == token.QUO && y != 0:
		return x / y
	case op == token.AND:
		return x & y
	case op == token.AND_NOT:
		return x &^ y
	case op == token.OR:
		return x | y
	case op == token.XOR:
		return x ^ y
	case op == token.SHL:
		return x << uint64(y)
	case op == token.SHR:
		return int64(uint64(x) >> uint64(y))
	}
	a.fail(fmt.Errorf("cannot compute %d %s %d", x, op, y))
	return 0
}

// Eval computes an expression over the image's labels, such as "table+8".
// The result is cut to XLEN bits.
func (im *Image) Eval(text string) (uint64, error) {
	a := &assembler{segments: []Segment{{Addr: im.Entry}}, labels: im.Symbols, constants: widths(im.XLEN)}
	v := uint64(a.eval(text))
	return v << (64 - im.XLEN) >> (64 - im.XLEN), a.err
}

// widths returns the predefined constants.
func widths(xlen int) map[string]uint64 {
	return map[string]uint64{"XLEN": uint64(xlen), "XBYTES": uint64(xlen / 8)}
}
