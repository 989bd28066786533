package acceptance

import (
	"go/ast"
	"go/parser"
	"go/token"
	"testing"

	"github.com/stretchr/testify/require"
)

// A reader who skims an if or a switch sees only its condition, and so misses a
// side effect in front of it.
func TestHeadersOnlyDeclareWhatTheyTest(t *testing.T) {
	for name, source := range goFiles(t) {
		positions := token.NewFileSet()
		file, err := parser.ParseFile(positions, name, source, parser.SkipObjectResolution)
		require.NoError(t, err)
		for node := range ast.Preorder(file) {
			if header := headerOf(node); header != nil && !isDeclaration(header) {
				t.Errorf("%s: move this statement out of the header", positions.Position(header.Pos()))
			}
		}
	}
}

// headerOf returns the statement in front of the condition of an if or a switch, or nil.
func headerOf(node ast.Node) ast.Stmt {
	switch node := node.(type) {
	case *ast.IfStmt:
		return node.Init
	case *ast.SwitchStmt:
		return node.Init
	case *ast.TypeSwitchStmt:
		return node.Init
	}
	return nil
}

func isDeclaration(statement ast.Stmt) bool {
	assignment, ok := statement.(*ast.AssignStmt)
	return ok && assignment.Tok == token.DEFINE
}
