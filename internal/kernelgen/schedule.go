package main

import (
	"cmp"
	"slices"
)

// latency is the number of cycles until a result is ready, on recent x86 cores.
func latency(op opcode) float64 {
	switch op {
	case opSqrt:
		return 20
	case opDiv:
		return 13
	case opAnd, opAndNot, opOr, opXor, opAddInt, opShift52, opBlend, opStore:
		return 1
	}
	return 4
}

// issueCycles is the time that one instruction takes from a busy core.
const issueCycles = 0.4

// live returns the instructions that the stores depend on, in the order of the
// source: first those that can leave the loop, then the rest.
func (g *graph) live() (prologue, body []*node) {
	seen := map[*node]bool{}
	var visit func(*node)
	visit = func(n *node) {
		if seen[n] {
			return
		}
		seen[n] = true
		for _, arg := range n.operands() {
			visit(arg)
		}
		switch {
		case n.op == opConst || n.op == opLoad:
		case n.uniform:
			prologue = append(prologue, n)
		default:
			body = append(body, n)
		}
	}
	for _, store := range g.stores {
		visit(store)
	}
	// A store follows its value at once, which frees the register.
	position := func(n *node) int {
		if n.op == opStore {
			return 2*n.args[0].id + 1
		}
		return 2 * n.id
	}
	slices.SortStableFunc(body, func(a, b *node) int { return cmp.Compare(position(a), position(b)) })
	return prologue, sink(body)
}

// sink moves each instruction that reads only memory to just before its first
// use, since until then its operands cost no register.
func sink(body []*node) []*node {
	waiting := map[*node]bool{}
	var order []*node
	var emit func(*node)
	emit = func(n *node) {
		for _, arg := range n.operands() {
			if waiting[arg] {
				delete(waiting, arg)
				emit(arg)
			}
		}
		order = append(order, n)
	}
	for _, n := range body {
		inRegister := func(arg *node) bool { return !arg.op.isLeaf() && !arg.uniform && !waiting[arg] }
		if n.op == opStore || latency(n.op) > latency(opMul) || slices.ContainsFunc(n.operands(), inRegister) {
			emit(n)
		} else {
			waiting[n] = true
		}
	}
	return order
}

// schedule interleaves independent chains of instructions. It simulates the
// clock and takes the first instruction whose operands are ready, among the
// next lookahead ones: looking further hides more latency and spills more.
func schedule(body []*node, lookahead int) []*node {
	pending := slices.Clone(body)
	const never = 1e18
	finish := map[*node]float64{}
	for _, n := range body {
		finish[n] = never
	}
	var order []*node
	clock := 0.0
	for len(pending) > 0 {
		best, bestStart := 0, never
		for i, n := range pending[:min(lookahead, len(pending))] {
			start := clock
			for _, arg := range n.operands() {
				start = max(start, finish[arg])
			}
			if start < bestStart {
				best, bestStart = i, start
			}
		}
		n := pending[best]
		pending = slices.Delete(pending, best, best+1)
		order = append(order, n)
		clock, finish[n] = bestStart+issueCycles, bestStart+latency(n.op)
	}
	return order
}

// sprinkle spreads the prefetches evenly over the body, so that they never queue.
func sprinkle(body, prefetches []*node) []*node {
	length := len(body)
	for i, n := range slices.Backward(prefetches) {
		body = slices.Insert(body, i*length/len(prefetches), n)
	}
	return body
}
