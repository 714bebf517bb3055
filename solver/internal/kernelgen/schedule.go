package main

import (
	"cmp"
	"math"
	"slices"
)

// latency is the number of cycles until a result is ready, on a typical server core.
func (t *target) latency(op opcode) float64 {
	switch {
	case op == opSqrt:
		return 20
	case op == opDiv:
		return 13
	case op.hasResult() && op <= opLessEqual:
		return t.arithmeticCycles
	}
	return 1
}

// The scheduler's model, fitted to the kernel benchmarks. The optimum is flat.
const (
	lookahead   = 250  // how many instructions of the source order compete
	urgency     = 0.03 // the worth, in cycles of waiting, of a cycle of height or a place in that order
	spillCycles = 2
)

// needed lists the instructions that the roots depend on, each after its operands.
func needed(roots []*node) (order []*node) {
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
		if n.op == opUniform || !n.op.isLeaf() {
			order = append(order, n)
		}
	}
	for _, root := range roots {
		visit(root)
	}
	return order
}

// hoist returns the instructions that the roots depend on, in the order of the
// source: first those that can leave the loop, then the rest.
func hoist(roots []*node) (prologue, body []*node) {
	for _, n := range needed(roots) {
		if n.uniform {
			prologue = append(prologue, n)
		} else {
			body = append(body, n)
		}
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
		if !n.op.hasResult() || n.op.isSlow() || slices.ContainsFunc(n.operands(), inRegister) {
			emit(n)
		} else {
			waiting[n] = true
		}
	}
	return order
}

// task is an instruction that is being scheduled.
type task struct {
	*node
	inputs []*task // the instructions that it reads, each once
	users  int     // how many instructions have yet to read it
	finish float64 // when its result is ready; infinite until it is scheduled
	height float64 // the longest chain of latencies from it to a store
}

// scheduler simulates the clock and the register files while it orders instructions.
type scheduler struct {
	*target
	clock float64
	live  [files]int // values that hold a register
}

// schedule interleaves independent chains of instructions, since the core's own
// window is too short to. It takes the cheapest one next. It also returns the
// most vectors that are live at once.
func (t *target) schedule(body []*node) (order []*node, peak int) {
	s := scheduler{target: t}
	for pending := t.tasks(body); len(pending) > 0; {
		best, least := 0, math.Inf(1)
		for i, next := range pending[:min(lookahead, len(pending))] {
			if cost := s.cost(next, i); cost < least {
				best, least = i, cost
			}
		}
		order = append(order, pending[best].node)
		s.issue(pending[best])
		pending, peak = slices.Delete(pending, best, best+1), max(peak, s.live[vectorFile])
	}
	return order, peak
}

func (t *target) tasks(body []*node) (all []*task) {
	of := map[*node]*task{}
	for _, n := range body {
		next := &task{node: n, finish: math.Inf(1)}
		for _, arg := range n.operands() {
			if input := of[arg]; input != nil && !slices.Contains(next.inputs, input) {
				next.inputs = append(next.inputs, input)
				input.users++
			}
		}
		of[n], all = next, append(all, next)
	}
	for _, user := range slices.Backward(all) {
		for _, input := range user.inputs {
			input.height = max(input.height, user.height+t.latency(input.op))
		}
	}
	return all
}

func (s *scheduler) start(t *task) float64 {
	start := s.clock
	for _, input := range t.inputs {
		start = max(start, input.finish)
	}
	return start
}

// growth is the change in the number of live values that an instruction makes.
func (s *scheduler) growth(t *task) (change [files]int) {
	if t.op.hasResult() {
		change[s.fileOf(t.node)]++
	}
	for _, input := range t.inputs {
		if input.users == 1 {
			change[s.fileOf(input.node)]--
		}
	}
	return change
}

// cost prefers an instruction that is ready, lies on a long chain, comes early
// in the source and, once registers are scarce, frees some. The conversion keeps
// the generator's output the same on every processor.
func (s *scheduler) cost(t *task, position int) float64 {
	cost := s.start(t) + float64(urgency*(float64(position)-t.height))
	for file, change := range s.growth(t) {
		if s.live[file] >= s.scarce[file] {
			cost += float64(spillCycles * change)
		}
	}
	return cost
}

func (s *scheduler) issue(t *task) {
	start := s.start(t)
	s.clock, t.finish = start+s.issueCycles, start+s.latency(t.op)
	for file, change := range s.growth(t) {
		s.live[file] += change
	}
	for _, input := range t.inputs {
		input.users--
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
