package main

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
)

// evaluateAll returns copies of the values of a list, which may be one call
// with several results.
func (t *tracer) evaluateAll(list []ast.Expr) []value {
	var values []value
	for _, e := range list {
		if call, ok := e.(*ast.CallExpr); ok && t.info.Types[e].Value == nil {
			values = append(values, t.call(call)...)
		} else {
			values = append(values, clone(t.evaluate(e), t.guard))
		}
	}
	return values
}

func (t *tracer) evaluate(expression ast.Expr) value {
	if checked := t.info.Types[expression]; checked.Value != nil {
		return t.literal(checked)
	}
	switch e := expression.(type) {
	case *ast.ParenExpr:
		return t.evaluate(e.X)
	case *ast.CallExpr:
		return t.call(e)[0]
	case *ast.CompositeLit:
		return t.composite(e)
	case *ast.UnaryExpr:
		return t.unary(e)
	case *ast.BinaryExpr:
		x := t.evaluate(e.X)
		if e.Op == token.LAND && x == false || e.Op == token.LOR && x == true {
			return x
		}
		return t.binary(e, e.Op, x, t.evaluate(e.Y))
	}
	return t.address(expression).value
}

func (t *tracer) literal(checked types.TypeAndValue) value {
	switch {
	case hasInfo(checked.Type, types.IsBoolean):
		return constant.BoolVal(checked.Value)
	case hasInfo(checked.Type, types.IsInteger):
		i, _ := constant.Int64Val(checked.Value) // the type checker has seen that it fits
		return int(i)
	}
	x, _ := constant.Float64Val(checked.Value) // rounded, as the compiler does
	return t.constant(x)
}

func (t *tracer) address(expression ast.Expr) *variable {
	switch e := expression.(type) {
	case *ast.Ident:
		if v := t.scope[t.info.Uses[e]]; v != nil {
			return v
		}
	case *ast.StarExpr:
		return t.evaluate(e.X).(*variable)
	case *ast.IndexExpr:
		return parts(t.evaluate(e.X))[t.evaluate(e.Index).(int)]
	case *ast.SelectorExpr:
		if selection := t.info.Selections[e]; selection != nil {
			v := &variable{value: t.evaluate(e.X)}
			for _, i := range selection.Index() {
				v = parts(v.value)[i]
			}
			return v
		}
	}
	t.fail(expression, "this expression")
	return nil
}

// parts looks into an aggregate, or through a pointer to one.
func parts(v value) aggregate {
	if pointer, ok := v.(*variable); ok {
		v = pointer.value
	}
	return v.(aggregate)
}

func (t *tracer) composite(e *ast.CompositeLit) value {
	of := t.info.TypeOf(e)
	if components(of) == nil {
		return emptyStruct{of}
	}
	whole := t.zero(of).(aggregate)
	for i, element := range e.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			_, index, _ := types.LookupFieldOrMethod(of, false, t.info.Uses[pair.Key.(*ast.Ident)].Pkg(), pair.Key.(*ast.Ident).Name)
			i, element = index[0], pair.Value
		}
		whole[i].value = clone(t.evaluate(element), t.guard)
	}
	return whole
}

func (t *tracer) unary(e *ast.UnaryExpr) value {
	if e.Op == token.AND {
		return t.address(e.X)
	}
	x := t.evaluate(e.X)
	if e.Op == token.NOT {
		return not(x)
	}
	if i, ok := x.(int); ok {
		return t.binary(e, e.Op, 0, i)
	}
	return x.(number).signed(e.Op == token.SUB)
}

func (t *tracer) binary(at ast.Node, op token.Token, x, y value) value {
	switch op {
	case token.LAND:
		return t.and(x, y)
	case token.LOR:
		return not(t.and(not(x), not(y)))
	}
	if a, ok := x.(int); ok {
		return t.integer(at, op, a, y.(int))
	}
	a, b := x.(number), y.(number)
	switch op {
	case token.ADD, token.SUB:
		return t.add(a, b.signed(op == token.SUB))
	case token.MUL:
		return t.mul(a, b)
	case token.QUO:
		return t.div(a, b)
	}
	return t.compare(op, a, b)
}

func (t *tracer) integer(at ast.Node, op token.Token, a, b int) value {
	switch op {
	case token.ADD:
		return a + b
	case token.SUB:
		return a - b
	case token.MUL:
		return a * b
	case token.QUO:
		return a / b
	case token.REM:
		return a % b
	}
	if op.Precedence() != token.EQL.Precedence() {
		t.fail(at, "the operator "+op.String())
	}
	return holds(op, a, b)
}

func (t *tracer) call(e *ast.CallExpr) []value {
	args := t.evaluateAll(e.Args)
	if t.info.Types[e.Fun].IsType() {
		return []value{t.convert(args[0], t.info.TypeOf(e))}
	}
	name, _ := e.Fun.(*ast.Ident)
	selector, _ := e.Fun.(*ast.SelectorExpr)
	if selector != nil {
		name = selector.Sel
	}
	function, _ := t.info.Uses[name].(*types.Func)
	if function != nil && function.Signature().Recv() != nil && types.IsInterface(function.Signature().Recv().Type()) {
		method, _, _ := types.LookupFieldOrMethod(t.evaluate(selector.X).(emptyStruct).Type, false, function.Pkg(), function.Name())
		function = method.(*types.Func)
	}
	if _, ours := t.program.functions[function]; !ours {
		return []value{t.intrinsic(e, args)}
	}
	if receiver := function.Signature().Recv(); receiver != nil {
		args = append([]value{t.receiver(selector.X, receiver.Type())}, args...)
	}
	return t.program.run(t.graph, function, args, t.guard)
}

func (t *tracer) receiver(e ast.Expr, wanted types.Type) value {
	_, wantsPointer := wanted.(*types.Pointer)
	_, isPointer := t.info.TypeOf(e).(*types.Pointer)
	switch {
	case wantsPointer && !isPointer:
		return t.address(e)
	case isPointer && !wantsPointer:
		return t.evaluate(e).(*variable).value
	}
	return t.evaluate(e)
}

func (t *tracer) convert(v value, to types.Type) value {
	switch x := v.(type) {
	case int:
		if hasInfo(to, types.IsFloat) {
			return t.constant(float64(x))
		}
	case number:
		x.rounded = true
		return x
	}
	return v
}

func (t *tracer) intrinsic(e *ast.CallExpr, args []value) value {
	name := types.ExprString(e.Fun)
	if a, ok := args[0].(int); ok && len(args) == 2 {
		return map[string]int{"min": min(a, args[1].(int)), "max": max(a, args[1].(int))}[name]
	}
	switch x := args[0].(number); name {
	case "max", "min":
		for _, y := range args[1:] {
			x = t.extreme(name == "max", x, y.(number))
		}
		return x
	case "math.Exp":
		return t.exp(x)
	case "math.Abs":
		return t.abs(x)
	case "math.Sqrt":
		return number{node: t.apply(opSqrt, t.plain(x))}
	case "math.Log":
		return t.log(x)
	}
	t.fail(e, "a call of "+name)
	return nil
}
