package main

import "math"

// opcode is a leaf kind, or the mnemonic of an AVX2 instruction.
type opcode string

const (
	opConst    opcode = "const"   // a bit pattern in read-only data
	opUniform  opcode = "uniform" // an argument shared by all lanes
	opLoad     opcode = "load"
	opStore    opcode = "store"
	opPrefetch opcode = "PREFETCHT1"

	opAdd  opcode = "VADDPD"
	opSub  opcode = "VSUBPD"
	opMul  opcode = "VMULPD"
	opDiv  opcode = "VDIVPD"
	opSqrt opcode = "VSQRTPD"
	opMax  opcode = "VMAXPD"
	opMin  opcode = "VMINPD"

	opMulAdd    opcode = "VFMADD"  // a b + c
	opMulSub    opcode = "VFMSUB"  // a b - c
	opNegMulAdd opcode = "VFNMADD" // c - a b
	opNegMulSub opcode = "VFNMSUB" // -a b - c

	opEqual     opcode = "VCMPPD $0,"
	opLess      opcode = "VCMPPD $17,"
	opLessEqual opcode = "VCMPPD $18,"
	opBlend     opcode = "VBLENDVPD" // c ? b : a

	opAnd     opcode = "VANDPD"
	opAndNot  opcode = "VANDNPD" // ^a & b
	opOr      opcode = "VORPD"
	opXor     opcode = "VXORPD"
	opAddInt  opcode = "VPADDQ"
	opShift52 opcode = "VPSRLQ $52,"
	opRaise52 opcode = "VPSLLQ $52,"
)

func (op opcode) isLeaf() bool { return op == opConst || op == opUniform || op == opLoad }

func (op opcode) isFused() bool {
	return op == opMulAdd || op == opMulSub || op == opNegMulAdd || op == opNegMulSub
}

func (op opcode) commutes() bool {
	switch op {
	case opAdd, opMul, opEqual, opAnd, opOr, opXor, opAddInt:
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
	bits  uint64
	place place
}

// node is one vector of four lanes.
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
}

func newGraph() *graph { return &graph{known: map[term]*node{}} }

func (g *graph) intern(t term) *node {
	if (t.op.commutes() || t.op.isFused()) && t.args[0].id > t.args[1].id {
		t.args[0], t.args[1] = t.args[1], t.args[0]
	}
	if n := g.known[t]; n != nil {
		return n
	}
	n := &node{term: t, id: len(g.known), uniform: t.place.stream == nil || t.op == opUniform}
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
