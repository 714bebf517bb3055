package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
)

// tracer runs one call of a Go function on symbolic numbers. Loops and calls
// are unrolled, and a branch on a number runs both arms under a mask.
type tracer struct {
	*graph
	program *program
	info    *types.Info
	scope   map[types.Object]*variable
	// guard is true, or the mask of the lanes that run the current statement.
	guard, entryGuard value
	results           []value
	returned          bool
}

// unsupported is the panic that reports source which cannot be vectorised.
type unsupported struct{ error }

func (t *tracer) fail(at ast.Node, why string) {
	panic(unsupported{fmt.Errorf("%s: cannot vectorise %s", t.program.files.Position(at.Pos()), why)})
}

// run traces a function; a receiver is its first argument.
func (p *program) run(g *graph, function *types.Func, args []value, guard value) []value {
	source := p.functions[function]
	t := &tracer{graph: g, program: p, info: source.info, scope: map[types.Object]*variable{}, guard: guard, entryGuard: guard}
	signature := function.Signature()
	if receiver := signature.Recv(); receiver != nil {
		t.declare(receiver, args[0])
		args = args[1:]
	}
	for i, arg := range args {
		t.declare(signature.Params().At(i), arg)
	}
	for result := range signature.Results().Variables() {
		t.declare(result, t.zero(result.Type()))
	}
	t.execute(source.Body)
	return t.results
}

func (t *tracer) declare(name types.Object, v value) {
	t.scope[name] = &variable{clone(v, t.guard), t.guard}
}

func (t *tracer) zero(of types.Type) value {
	return build(of, t.guard, func(scalar types.Type) value {
		switch {
		case hasInfo(scalar, types.IsFloat):
			return t.constant(0)
		case hasInfo(scalar, types.IsInteger):
			return 0
		}
		return false
	})
}

func (t *tracer) assign(at ast.Node, target *variable, v value) {
	if whole, ok := v.(aggregate); ok {
		for i, part := range target.value.(aggregate) {
			t.assign(at, part, whole[i].value)
		}
		return
	}
	if t.guard != target.guard {
		x, ok := v.(number)
		if !ok {
			t.fail(at, "an assignment to anything but a float64 under a condition that varies")
		}
		v = t.choose(t.guard.(mask), x, target.value.(number))
	}
	target.value = v
}

func (t *tracer) execute(statement ast.Stmt) {
	if t.returned {
		return
	}
	switch s := statement.(type) {
	case nil:
	case *ast.BlockStmt:
		for _, inner := range s.List {
			t.execute(inner)
		}
	case *ast.ExprStmt:
		t.evaluateAll([]ast.Expr{s.X})
	case *ast.DeclStmt:
		t.declaration(s.Decl.(*ast.GenDecl))
	case *ast.AssignStmt:
		t.assignment(s)
	case *ast.IncDecStmt:
		target := t.address(s.X)
		t.assign(s, target, target.value.(int)+map[token.Token]int{token.INC: 1, token.DEC: -1}[s.Tok])
	case *ast.IfStmt:
		t.execute(s.Init)
		condition := t.evaluate(s.Cond)
		t.guarded(condition, s.Body)
		t.guarded(not(condition), s.Else)
	case *ast.ForStmt:
		for t.execute(s.Init); !t.returned && t.knownCondition(s.Cond); t.execute(s.Post) {
			t.execute(s.Body)
		}
	case *ast.RangeStmt:
		t.rangeLoop(s)
	case *ast.ReturnStmt:
		if t.guard != t.entryGuard || len(s.Results) == 0 {
			t.fail(s, "a bare return, or a return under a condition that varies")
		}
		t.results, t.returned = t.evaluateAll(s.Results), true
	default:
		t.fail(s, "this kind of statement")
	}
}

func (t *tracer) knownCondition(condition ast.Expr) bool {
	known, ok := t.evaluate(condition).(bool)
	if !ok {
		t.fail(condition, "a loop whose length varies")
	}
	return known
}

func (t *tracer) guarded(condition value, body ast.Stmt) {
	outer := t.guard
	if t.guard = t.and(outer, condition); t.guard != false {
		t.execute(body)
	}
	t.guard = outer
}

func (t *tracer) declaration(d *ast.GenDecl) {
	if d.Tok != token.VAR {
		return // the type checker has the values of constants
	}
	for _, spec := range d.Specs {
		spec := spec.(*ast.ValueSpec)
		if len(spec.Values) > 0 {
			t.fail(spec, "var with a value: use :=")
		}
		for _, name := range spec.Names {
			t.declare(t.info.Defs[name], t.zero(t.info.TypeOf(name)))
		}
	}
}

func (t *tracer) assignment(s *ast.AssignStmt) {
	values := t.evaluateAll(s.Rhs)
	for i, left := range s.Lhs {
		name, _ := left.(*ast.Ident)
		switch {
		case name != nil && name.Name == "_":
		case s.Tok == token.DEFINE && t.info.Defs[name] != nil:
			t.declare(t.info.Defs[name], values[i])
		case s.Tok == token.DEFINE || s.Tok == token.ASSIGN:
			t.assign(s, t.address(left), values[i])
		default:
			target := t.address(left)
			t.assign(s, target, t.binary(s, s.Tok-token.ADD_ASSIGN+token.ADD, target.value, values[i]))
		}
	}
}

func (t *tracer) rangeLoop(s *ast.RangeStmt) {
	over := t.evaluate(s.X)
	count, isCount := over.(int)
	if pointer, ok := over.(*variable); ok {
		over = pointer.value
	}
	elements, _ := clone(over, t.guard).(aggregate)
	if !isCount {
		count = len(elements)
	}
	for i := range count {
		if s.Key != nil && t.info.Defs[s.Key.(*ast.Ident)] != nil {
			t.declare(t.info.Defs[s.Key.(*ast.Ident)], i)
		}
		if s.Value != nil {
			t.declare(t.info.Defs[s.Value.(*ast.Ident)], elements[i].value)
		}
		t.execute(s.Body)
	}
}
