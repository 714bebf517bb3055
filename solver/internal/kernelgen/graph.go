package main

import "math"

// opcode is an operation on operands a, b and c, whatever the processor.
type opcode int

const (
	opConst     opcode = iota // a bit pattern
	opUniform                 // an argument shared by all lanes
	opLaneIndex               // 0, 1, 2, ...
	opLoad
	opCarried // what the last iteration left in a variable of a reduction

	opStore
	opStoreLane  // of the first lane alone
	opCarry      // leaves a for the next iteration
	opSkipUnless // jumps to the next vector if a holds in no lane
	opPrefetch

	opAdd
	opSub
	opMul
	opDiv
	opSqrt
	opMax // a > b ? a : b, so b if either is NaN or both are zeros
	opMin // a < b ? a : b

	opMulAdd    // a b + c
	opMulSub    // a b - c
	opNegMulAdd // c - a b
	opNegMulSub // -a b - c

	opEqual
	opLess
	opLessEqual
	opBoth       // a && b
	opEither     // a || b
	opSecondOnly // !a && b

	opBlend // c ? b : a
	opKeep  // a ? b : 0
	opDrop  // a ? 0 : b

	opAnd
	opOr
	opXor
	opAddInt
	opShift52 // a >> 52
	opRaise52 // a << 52
	opSwap    // exchanges the lanes that lie bits apart
)

func (op opcode) isLeaf() bool {
	return op == opConst || op == opUniform || op == opLoad || op == opCarried
}

func (op opcode) hasResult() bool { return op < opStore || op > opPrefetch }
func (op opcode) isMask() bool    { return op >= opEqual && op <= opSecondOnly }
func (op opcode) isSlow() bool    { return op == opDiv || op == opSqrt }

func (op opcode) isFused() bool {
	return op == opMulAdd || op == opMulSub || op == opNegMulAdd || op == opNegMulSub
}

func (op opcode) commutes() bool {
	switch op {
	case opAdd, opMul, opEqual, opBoth, opEither, opAnd, opOr, opXor, opAddInt:
		return true
	}
	return false
}

// place is a location in the memory behind an argument.
type place struct {
	stream *stream
	offset int // in bytes
}

// term is what makes two nodes the same computation.
type term struct {
	op    opcode
	args  [3]*node
	bits  uint64 // a constant, the number of a carried variable, or the distance of a swap
	place place
}

// node is one vector.
type node struct {
	term
	id      int
	uniform bool // the same in every lane and iteration
}

func (n *node) operands() []*node {
	count := 0
	for count < len(n.args) && n.args[count] != nil {
		count++
	}
	return n.args[:count]
}

// graph is a straight-line program in which equal terms are one node.
type graph struct {
	known              map[term]*node
	stores, prefetches []*node
	fuses              bool
}

func newGraph(fuses bool) *graph { return &graph{known: map[term]*node{}, fuses: fuses} }

func (g *graph) intern(t term) *node {
	if (t.op.commutes() || t.op.isFused()) && t.args[0].id > t.args[1].id {
		t.args[0], t.args[1] = t.args[1], t.args[0]
	}
	if n := g.known[t]; n != nil {
		return n
	}
	n := &node{term: t, id: len(g.known), uniform: t.op.hasResult() && t.op != opLoad && t.op != opCarried}
	for _, arg := range n.operands() {
		n.uniform = n.uniform && arg.uniform
	}
	g.known[t] = n
	return n
}

func (g *graph) apply(op opcode, args ...*node) *node {
	t := term{op: op}
	copy(t.args[:], args)
	return g.intern(t)
}

func (g *graph) pattern(bits uint64) *node { return g.intern(term{op: opConst, bits: bits}) }

func (g *graph) constant(x float64) number {
	return number{node: g.pattern(math.Float64bits(math.Abs(x))), negated: x < 0}
}

func (g *graph) leaf(op opcode, at place) number {
	return number{node: g.intern(term{op: op, place: at})}
}

func (g *graph) store(at place, x number) {
	g.stores = append(g.stores, g.intern(term{op: opStore, args: [3]*node{g.plain(x)}, place: at}))
}
