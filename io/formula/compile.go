package formula

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"rmhd/internal/text/spelling"
)

// Compile adds a formula to the graph. It may not depend on a variable.
func (s *Scope) Compile(text string) (Formula, error) {
	f, err := s.compile(text, false)
	if err == nil && s.usesState(f.Term) {
		variable := s.nodes[s.firstVariable(f.Term)].variable
		return Formula{}, fmt.Errorf("%s is part of the state, which this formula cannot use: give the value a name in [params]", variable)
	}
	return f, err
}

// CompileState adds a formula of the state to the graph: it knows the variables too.
func (s *Scope) CompileState(text string) (Formula, error) { return s.compile(text, true) }

// firstVariable finds a variable behind a term that uses the state.
func (s *Scope) firstVariable(term Term) Term {
	for s.nodes[term].variable == "" {
		args := s.nodes[term].args
		term = args[slices.IndexFunc(args[:], s.usesState)]
	}
	return term
}

func (s *Scope) compile(text string, ofState bool) (Formula, error) {
	tree, err := parse(text)
	if err != nil {
		return Formula{}, err
	}
	c := compiler{Scope: s, text: text, ofState: ofState, done: map[ast.Node]Term{}, used: map[string]bool{}}
	term, err := c.term(tree)
	return Formula{Term: term, Params: c.used}, err
}

func parse(text string) (ast.Node, error) {
	switch length := utf8.RuneCountInString(text); {
	case strings.TrimSpace(text) == "":
		return nil, errors.New("the formula is empty")
	case length > MaxLength:
		return nil, fmt.Errorf("the formula is too long: it has %d characters, and the limit is %d", length, MaxLength)
	case nesting(text) > MaxNesting:
		return nil, fmt.Errorf("the formula is nested too deeply: the limit is %d levels", MaxNesting)
	case spelling.Typography(text) != "":
		return nil, errors.New(spelling.Typography(text))
	case strings.Contains(text, "//") || strings.Contains(text, "/*"):
		// The parser would drop the rest as a comment.
		return nil, errors.New("// and /* are not operators: write floor(a/b) to divide and round down")
	}
	tree, err := parser.Parse(text)
	if syntax, ok := errors.AsType[*file.Error](err); ok {
		cause := fmt.Sprintf("not a formula: %s at character %d", spelling.Shorten(syntax.Message), syntax.From+1)
		if strings.Contains(syntax.Message, `","`) {
			cause = cmp.Or(spelling.Shorten(spelling.DecimalComma(text)), cause)
		}
		if strings.Contains(syntax.Message, `"="`) {
			cause += ": write == to compare"
		}
		if strings.Contains(syntax.Message, "bad number syntax") {
			cause += ": write a product as 2*x, and a list as [64,64]"
		}
		return nil, errors.New(cause)
	}
	if err != nil {
		return nil, err
	}
	return tree.Node, nil
}

func nesting(text string) int {
	depth, deepest := 0, 0
	for _, r := range text {
		switch r {
		case '(', '[', '{':
			depth++
			deepest = max(deepest, depth)
		case ')', ']', '}':
			depth--
		}
	}
	return deepest
}

func checkName(text string) error {
	tree, _ := parse(text) // what does not parse is no name
	if identifier, ok := tree.(*ast.IdentifierNode); !ok || identifier.Value != text {
		return errors.New("formulas cannot use this name: take letters, digits and _, and no word such as if, in, and, or")
	}
	return nil
}

// compiler walks the syntax tree of one formula.
type compiler struct {
	*Scope
	text    string
	ofState bool
	// done keeps the walk linear: a < b < c puts b in the tree twice.
	done map[ast.Node]Term
	used map[string]bool
}

func (c *compiler) term(n ast.Node) (Term, error) {
	if term, ok := c.done[n]; ok {
		return term, nil
	}
	term, err := c.translate(n)
	c.done[n] = term
	return term, err
}

// translate accepts the kinds of node that are arithmetic, and no other.
func (c *compiler) translate(n ast.Node) (Term, error) {
	switch n := n.(type) {
	case *ast.IntegerNode:
		return c.Constant(float64(n.Value)), nil
	case *ast.FloatNode:
		return c.Constant(n.Value), nil
	case *ast.BoolNode:
		return c.Constant(truth(n.Value)), nil
	case *ast.IdentifierNode:
		f, err := c.lookup(n.Value)
		maps.Copy(c.used, f.Params)
		return f.Term, err
	case *ast.UnaryNode:
		return c.operator("unary "+n.Operator, n.Node)
	case *ast.BinaryNode:
		if left, ok := n.Left.(*ast.UnaryNode); ok && left.Operator == "not" && strings.ContainsAny(n.Operator, "<=>") {
			return 0, errors.New("not binds tighter than a comparison: write not (a < b)")
		}
		return c.operator(n.Operator, n.Left, n.Right)
	case *ast.ConditionalNode:
		return c.operator("?", n.Cond, n.Exp1, n.Exp2)
	case *ast.BuiltinNode:
		return c.call(n.Name, n.Arguments)
	case *ast.CallNode:
		if callee, ok := n.Callee.(*ast.IdentifierNode); ok {
			return c.call(callee.Value, n.Arguments)
		}
	case *ast.MemberNode:
		return 0, errors.New("a name in a formula has no dot and no index: write sin(x) or A, not np.sin(x) or params.A")
	}
	return 0, errors.New("a formula holds only numbers, names, arithmetic, comparisons, functions and a ? b : c")
}

func (c *compiler) terms(nodes []ast.Node) ([]Term, error) {
	terms := make([]Term, len(nodes))
	for i, n := range nodes {
		var err error
		if terms[i], err = c.term(n); err != nil {
			return nil, err
		}
	}
	return terms, nil
}

func (c *compiler) operator(name string, operands ...ast.Node) (Term, error) {
	if _, ok := c.operations[name]; !ok {
		return 0, fmt.Errorf("formulas have no operator %s", name)
	}
	args, err := c.terms(operands)
	if err != nil {
		return 0, err
	}
	return c.apply(name, args...), nil
}

// shortInverse turns NumPy's arcsinh and the textbooks' arsinh into asinh.
func shortInverse(name string) string {
	name = strings.ToLower(name)
	if rest, ok := strings.CutPrefix(name, "ar"); ok {
		// The c of arcosh belongs to cosh.
		if _, ok := functions()[rest]; !ok {
			rest = strings.TrimPrefix(rest, "c")
		}
		return "a" + rest
	}
	return name
}

func (c *compiler) call(name string, arguments []ast.Node) (Term, error) {
	function, ok := spelling.Match(shortInverse(name), Functions())
	if !ok {
		return 0, fmt.Errorf("unknown function %s: %s", spelling.Shorten(name), spelling.Suggest(name, Functions()))
	}
	args, err := c.terms(arguments)
	if err != nil {
		return 0, err
	}
	arity := c.operations[function].arity
	for len(args) > arity && (function == "min" || function == "max" || function == "hypot") {
		args = append(args[2:], c.apply(function, args[0], args[1]))
	}
	if len(args) != arity {
		cause := fmt.Sprintf("%s takes %d argument(s), not %d", function, arity, len(args))
		if comma := spelling.DecimalComma(c.text); comma != "" && len(args) > arity {
			cause += "; perhaps " + spelling.Shorten(comma)
		}
		return 0, errors.New(cause)
	}
	if function == "noise" {
		args = append(args, Term(Cell))
	}
	return c.apply(function, args...), nil
}
