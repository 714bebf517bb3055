package main

import (
	"go/token"
	"math"
)

// number is a float64 of the traced program. Its sign travels beside the node,
// so that negation is free and a - b shares a node with b - a.
type number struct {
	node    *node
	negated bool
	// rounded marks an explicit conversion, which in Go forbids fusing.
	rounded bool
}

// mask is a bool of the traced program that differs from lane to lane.
type mask struct {
	node     *node
	inverted bool
}

func (x number) signed(negate bool) number {
	x.negated = x.negated != negate
	return x
}

func (x number) constant() (float64, bool) {
	value := math.Float64frombits(x.node.bits)
	if x.negated {
		value = -value
	}
	return value, x.node.op == opConst
}

func (x number) is(magnitude float64) bool {
	value, known := x.constant()
	return known && math.Abs(value) == magnitude
}

func bothConstant(x, y number) (a, b float64, ok bool) {
	a, knownA := x.constant()
	b, knownB := y.constant()
	return a, b, knownA && knownB
}

const signBit = 1 << 63

// plain returns a node that holds x, sign included.
func (g *graph) plain(x number) *node {
	n := x.node
	switch {
	case !x.negated || x.is(0):
		return n
	case n.op == opConst:
		return g.pattern(n.bits ^ signBit)
	case n.op == opMul && n.args[0].op == opConst:
		return g.apply(opMul, g.pattern(n.args[0].bits^signBit), n.args[1])
	case n.op == opMul && n.args[1].op == opConst:
		return g.apply(opMul, n.args[0], g.pattern(n.args[1].bits^signBit))
	case n.op == opSub:
		return g.apply(opSub, n.args[1], n.args[0])
	case n.op == opMulAdd:
		return g.apply(opNegMulSub, n.args[:]...)
	case n.op == opMulSub:
		return g.apply(opNegMulAdd, n.args[:]...)
	}
	return g.apply(opXor, n, g.pattern(signBit))
}

// add fuses by the position of a product in the source alone, so that a formula
// rounds alike each time it is traced, as mirror symmetry needs.
func (g *graph) add(x, y number) number {
	if a, b, ok := bothConstant(x, y); ok {
		return g.constant(a + b)
	}
	switch {
	case x.is(0):
		return y
	case y.is(0):
		return x
	case g.fuses && y.fusable():
		return g.fuse(y, x)
	case g.fuses && x.fusable():
		return g.fuse(x, y)
	}
	if x.node.id > y.node.id {
		x, y = y, x
	}
	op := opAdd
	if x.negated != y.negated {
		op = opSub
	}
	return number{node: g.apply(op, x.node, y.node), negated: x.negated}
}

func (x number) fusable() bool { return x.node.op == opMul && !x.rounded && !x.node.uniform }

func (g *graph) fuse(product, addend number) number {
	op := opMulAdd
	if product.negated != addend.negated {
		op = opMulSub
	}
	return number{node: g.apply(op, product.node.args[0], product.node.args[1], addend.node), negated: product.negated}
}

func (g *graph) mul(x, y number) number {
	if a, b, ok := bothConstant(x, y); ok {
		return g.constant(a * b)
	}
	switch {
	case x.is(0) || y.is(0):
		return g.constant(0)
	case x.is(1):
		return y.signed(x.negated)
	case y.is(1):
		return x.signed(y.negated)
	}
	return number{node: g.apply(opMul, x.node, y.node), negated: x.negated != y.negated}
}

func (g *graph) div(x, y number) number {
	if a, b, ok := bothConstant(x, y); ok {
		return g.constant(a / b)
	}
	// A multiply-add takes its sign for nothing, where each use of the quotient might pay for it.
	if y.negated && y.node.op.isFused() {
		y = number{node: g.plain(y)}
	}
	return number{node: g.apply(opDiv, x.node, y.node), negated: x.negated != y.negated}
}

func (g *graph) abs(x number) number {
	if x.node.op == opConst {
		return number{node: x.node}
	}
	return number{node: g.apply(opAnd, x.node, g.pattern(signBit-1))}
}

// extreme returns the larger or the smaller number; y if either is NaN.
func (g *graph) extreme(larger bool, x, y number) number {
	negate := (x.negated || x.is(0)) && (y.negated || y.is(0))
	op := opMin
	if larger != negate {
		op = opMax
	}
	return number{node: g.apply(op, g.plain(x.signed(negate)), g.plain(y.signed(negate))), negated: negate}
}

// compare returns a bool if both numbers are constants, and otherwise a mask.
func (g *graph) compare(op token.Token, x, y number) value {
	if a, b, ok := bothConstant(x, y); ok {
		return holds(op, a, b)
	}
	if op == token.GTR || op == token.GEQ {
		x, y = y, x
	}
	if (x.negated || x.node.op == opConst) && (y.negated || y.node.op == opConst) && (x.negated || y.negated) {
		x, y = y.signed(true), x.signed(true)
	}
	code := opEqual
	switch op {
	case token.LSS, token.GTR:
		code = opLess
	case token.LEQ, token.GEQ:
		code = opLessEqual
	}
	return mask{node: g.apply(code, g.plain(x), g.plain(y)), inverted: op == token.NEQ}
}

func holds[T int | float64](op token.Token, a, b T) bool {
	return map[token.Token]bool{
		token.EQL: a == b, token.NEQ: a != b, token.LSS: a < b, token.LEQ: a <= b, token.GTR: a > b, token.GEQ: a >= b,
	}[op]
}

// not and and work on bools and masks alike.
func not(condition value) value {
	if m, ok := condition.(mask); ok {
		return mask{m.node, !m.inverted}
	}
	return !condition.(bool)
}

func (g *graph) and(x, y value) value {
	switch {
	case x == false || y == false:
		return false
	case x == true:
		return y
	case y == true:
		return x
	}
	a, b := x.(mask), y.(mask)
	switch {
	case a.inverted && b.inverted:
		return mask{g.apply(opEither, a.node, b.node), true}
	case a.inverted:
		return mask{node: g.apply(opSecondOnly, a.node, b.node)}
	case b.inverted:
		return mask{node: g.apply(opSecondOnly, b.node, a.node)}
	}
	return mask{node: g.apply(opBoth, a.node, b.node)}
}

// choose returns yes in the lanes of the mask, and no in the others.
func (g *graph) choose(m mask, yes, no number) number {
	if m.inverted {
		yes, no = no, yes
	}
	switch {
	case no.is(0):
		return number{node: g.apply(opKeep, m.node, yes.node), negated: yes.negated}
	case yes.is(0):
		return number{node: g.apply(opDrop, m.node, no.node), negated: no.negated}
	}
	negated := yes.negated && no.negated
	return number{node: g.apply(opBlend, g.plain(no.signed(negated)), g.plain(yes.signed(negated)), m.node), negated: negated}
}
