// Outlines Go files with go/parser. src/language/span_check/outline.rs describes the format.
package main

import (
	"bufio"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"strings"
)

// declaration gives the role of a function literal, and the node that spans it with its name.
func declaration(literal *ast.FuncLit, ancestors []ast.Node) (string, ast.Node) {
	switch parent := ancestors[len(ancestors)-1].(type) {
	case *ast.AssignStmt:
		if len(parent.Rhs) == 1 {
			return "function", parent
		}
	case *ast.ValueSpec:
		if len(parent.Values) == 1 {
			if group := ancestors[len(ancestors)-2].(*ast.GenDecl); !group.Lparen.IsValid() {
				return "function", group
			}
			return "function", parent
		}
	case *ast.KeyValueExpr:
		return "bound", parent
	}
	return "lambda", literal
}

func outline(path string) string {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
	if err != nil {
		return "invalid"
	}
	var parts []string
	add := func(role string, node ast.Node) {
		start, end := files.Position(node.Pos()), files.Position(node.End())
		parts = append(parts, fmt.Sprintf("%s:%d:%d", role, start.Offset, end.Offset))
	}
	var ancestors []ast.Node
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case nil:
			ancestors = ancestors[:len(ancestors)-1]
			return true
		case *ast.FuncDecl:
			if node.Body != nil {
				add("function", node)
			}
		case *ast.FuncLit:
			add(declaration(node, ancestors))
		}
		ancestors = append(ancestors, node)
		return true
	})
	return strings.Join(parts, " ")
}

func main() {
	for paths := bufio.NewScanner(os.Stdin); paths.Scan(); {
		fmt.Println(outline(paths.Text()))
	}
}
