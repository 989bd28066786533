package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// readOpNames returns the Go name of each isa.Op, indexed by its value. A program
// cannot ask a constant for its name, so they come from the source file at path.
func readOpNames(path string) ([]string, error) {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	for _, declaration := range file.Decls {
		group, ok := declaration.(*ast.GenDecl)
		if !ok || group.Tok != token.CONST {
			continue
		}
		var names []string
		for _, spec := range group.Specs {
			names = append(names, spec.(*ast.ValueSpec).Names[0].Name)
		}
		if len(names) > int(isa.NumOps) && names[isa.NumOps] == "NumOps" {
			return names[:isa.NumOps], nil
		}
	}
	return nil, fmt.Errorf("%s does not list the operations, one a line, up to NumOps", path)
}
