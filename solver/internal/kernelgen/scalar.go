package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// scalar writes a variant as straight-line Go, one lane at a time, with the
// arguments of its assembly. The Go compiler keeps no array in registers, so this
// runs many times faster than the formula as it is written.
type scalar struct {
	*variant
	out      *strings.Builder
	names    map[*node]string
	pointers map[*stream]string
}

func writeScalar(out *strings.Builder, v *variant) {
	s := scalar{variant: v, out: out, names: map[*node]string{}, pointers: map[*stream]string{}}
	prologue, body := hoist(slices.Concat(v.stores, v.scalarReduction()))
	s.line("\nfunc %sScalar(%s) {", v.name(), declared(v.arguments()))
	for _, n := range prologue {
		s.define(n)
	}
	for i := range v.results {
		start := s.text(v.neutral())
		s.line("%s = %s", s.word(v.resultPlace(i)), start)
	}
	s.line("for i := range n {")
	if condition := v.sparseCondition(); condition != nil {
		for _, n := range needed([]*node{condition}) {
			s.text(n)
		}
		s.line("if !%s {\ncontinue\n}", s.text(condition))
	}
	for at, n := range body {
		if n.op != opStore {
			s.text(n)
			continue
		}
		old := v.known[term{op: opLoad, place: n.place}]
		if slices.ContainsFunc(body[at:], func(later *node) bool { return slices.Contains(later.operands(), old) }) {
			s.text(old)
		}
		value := s.text(n.args[0])
		s.line("%s = %s", s.word(n.place), value)
	}
	s.line("}\n}")
}

func (s scalar) line(format string, args ...any) { fmt.Fprintf(s.out, format+"\n", args...) }

// word returns the float64 at a place, for lane i.
func (s scalar) word(at place) string {
	if p := at.stream.parameter; p.role == uniform {
		return fmt.Sprintf("*(*float64)(unsafe.Add(%s, %d))", p.pointerName(), at.offset)
	}
	if s.pointers[at.stream] == "" {
		s.pointers[at.stream] = fmt.Sprint("p", len(s.pointers))
		s.line("%s := %s", s.pointers[at.stream], lanePointer(at.stream))
	}
	return fmt.Sprintf("*(*float64)(unsafe.Add(%s, %d))", s.pointers[at.stream], at.offset)
}

func lanePointer(s *stream) string {
	switch p := s.parameter; p.role {
	case span:
		return fmt.Sprintf("unsafe.Add(%s, %d*%s+8*i)", p.pointerName(), s.index, p.strideName())
	case window:
		return fmt.Sprintf("unsafe.Add(*(*unsafe.Pointer)(unsafe.Add(%s, %d)), 8*i)", p.pointerName(), 8*s.index)
	default:
		return fmt.Sprintf("unsafe.Add(%s, 8*i)", p.pointerName())
	}
}

// text returns a constant, or the name of a node; it defines a load at its first use.
func (s scalar) text(n *node) string {
	if n.op != opConst {
		if s.names[n] == "" {
			s.define(n)
		}
		return s.names[n]
	}
	x := math.Float64frombits(n.bits)
	if math.IsInf(x, 0) {
		return fmt.Sprintf("math.Inf(%g)", math.Copysign(1, x))
	}
	return "(" + strconv.FormatFloat(x, 'e', -1, 64) + ")"
}

func (s scalar) bits(n *node) string {
	if n.op == opConst {
		return fmt.Sprintf("%#x", n.bits)
	}
	return "math.Float64bits(" + s.text(n) + ")"
}

func (s scalar) define(n *node) {
	value, condition, otherwise := s.expression(n)
	name := fmt.Sprint("x", len(s.names))
	s.names[n] = name
	if condition == "" {
		s.line("%s := %s", name, value)
	} else {
		s.line("%s := %s\nif %s {\n%[1]s = %[4]s\n}", name, otherwise, condition, value)
	}
}

// expression returns Go for a node: a value, or a choice between two.
func (s scalar) expression(n *node) (value, condition, otherwise string) {
	fill := func(format string, text func(*node) string) string {
		var args []any
		for _, arg := range n.operands() {
			args = append(args, text(arg))
		}
		return fmt.Sprintf(format, args...)
	}
	x, y := n.args[0], n.args[1]
	bitwise := map[opcode]string{opAnd: "%s & %s", opOr: "%s | %s", opXor: "%s ^ %s", opAddInt: "%s + %s", opShift52: "%s >> 52", opRaise52: "%s << 52"}[n.op]
	switch {
	case n.op.isLeaf():
		return s.word(n.place), "", ""
	case n.op == opBlend:
		return s.text(y), s.text(n.args[2]), s.text(x)
	case n.op == opMax:
		return s.text(x), fill("%s > %s", s.text), s.text(y)
	case n.op == opMin:
		return s.text(x), fill("%s < %s", s.text), s.text(y)
	case n.op == opDrop:
		return s.text(y), "!" + s.text(x), "0.0"
	case n.op == opKeep:
		return s.text(y), s.text(x), "0.0"
	case bitwise != "":
		return fill("math.Float64frombits("+bitwise+")", s.bits), "", ""
	}
	// A compiler that fuses may fuse only what the vector path does.
	return fill(map[opcode]string{
		opAdd: "%s + %s", opSub: "%s - %s", opMul: "float64(%s * %s)", opDiv: "float64(%s / %s)", opSqrt: "math.Sqrt(%s)",
		opMulAdd: "%s*%s + %s", opMulSub: "%s*%s - %s", opNegMulAdd: "%[3]s - %[1]s*%[2]s", opNegMulSub: "-(%s*%s + %s)",
		opEqual: "%s == %s", opLess: "%s < %s", opLessEqual: "%s <= %s",
		opBoth: "%s && %s", opEither: "%s || %s", opSecondOnly: "!%s && %s",
	}[n.op], s.text), "", ""
}
