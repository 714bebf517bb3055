package main

import (
	"cmp"
	"math"
	"slices"
)

// latency is the number of cycles until a result is ready, on recent x86 cores.
func latency(op opcode) float64 {
	switch op {
	case opSqrt:
		return 20
	case opDiv:
		return 13
	case opAnd, opAndNot, opOr, opXor, opAddInt, opShift52, opRaise52, opBlend, opStore:
		return 1
	}
	return 4
}

// The scheduler's model, fitted to the kernel benchmarks on Zen 3. The optimum is flat.
const (
	issueCycles     = 0.4  // the time that one instruction takes from a busy core
	lookahead       = 250  // how many instructions of the source order compete
	urgency         = 0.03 // the worth, in cycles of waiting, of a cycle of height or a place in that order
	scarceRegisters = 12
	spillCycles     = 2
)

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

// distinctOperands lists each operand of an instruction once.
func distinctOperands(n *node) []*node {
	return slices.Compact(slices.SortedFunc(slices.Values(n.operands()), func(a, b *node) int { return cmp.Compare(a.id, b.id) }))
}

// scheduler simulates the clock and the register file while it orders instructions.
type scheduler struct {
	clock  float64
	live   int               // values that hold a register
	finish map[*node]float64 // when a result is ready; infinite until it is scheduled
	height map[*node]float64 // the longest chain of latencies from it to a store
	uses   map[*node]int
}

// schedule interleaves independent chains of instructions, since the core's own
// window is too short to. It takes the cheapest one next.
func schedule(body []*node) []*node {
	s := scheduler{finish: map[*node]float64{}, height: map[*node]float64{}, uses: map[*node]int{}}
	for _, n := range slices.Backward(body) {
		s.finish[n] = math.Inf(1)
		for _, arg := range distinctOperands(n) {
			s.uses[arg]++
			s.height[arg] = max(s.height[arg], s.height[n]+latency(arg.op))
		}
	}
	var order []*node
	for pending := slices.Clone(body); len(pending) > 0; {
		best, least := 0, math.Inf(1)
		for i, n := range pending[:min(lookahead, len(pending))] {
			if cost := s.cost(n, i); cost < least {
				best, least = i, cost
			}
		}
		order = append(order, pending[best])
		s.issue(pending[best])
		pending = slices.Delete(pending, best, best+1)
	}
	return order
}

func (s *scheduler) start(n *node) float64 {
	start := s.clock
	for _, arg := range n.operands() {
		start = max(start, s.finish[arg])
	}
	return start
}

// growth is the change in the number of live values that an instruction makes.
func (s *scheduler) growth(n *node) int {
	change := 1
	if n.op == opStore {
		change = 0
	}
	for _, arg := range distinctOperands(n) {
		if s.uses[arg] == 1 && !arg.op.isLeaf() && !arg.uniform {
			change--
		}
	}
	return change
}

// cost prefers an instruction that is ready, lies on a long chain, comes early
// in the source and, once registers are scarce, frees some. The conversion keeps
// the generator's output the same on every processor.
func (s *scheduler) cost(n *node, position int) float64 {
	cost := s.start(n) + float64(urgency*(float64(position)-s.height[n]))
	if s.live >= scarceRegisters {
		cost += float64(spillCycles * s.growth(n))
	}
	return cost
}

func (s *scheduler) issue(n *node) {
	start := s.start(n)
	s.clock, s.finish[n] = start+issueCycles, start+latency(n.op)
	s.live += s.growth(n)
	for _, arg := range distinctOperands(n) {
		s.uses[arg]--
	}
}

// sprinkle spreads the prefetches evenly over the body, so that they never queue.
func sprinkle(body, prefetches []*node) []*node {
	length := len(body)
	for i, n := range slices.Backward(prefetches) {
		body = slices.Insert(body, i*length/len(prefetches), n)
	}
	return body
}
