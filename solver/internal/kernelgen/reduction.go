package main

import (
	"go/token"
	"math"

	"rmhd/internal/platform/row"
)

// reduction is what a variant with a result adds to its loop.
//
// The result must not depend on the width of a vector. A maximum does not, since
// it passes over NaN and returns zero as +0. A sum has row.Lanes partial sums
// on every target, cell i going to number i mod row.Lanes: narrower vectors take
// turns. They are added by halving, which no rotation of them changes.
type reduction struct {
	carried []*node // the variables that live from one iteration to the next
	start   []*node // their first values
	next    []*node // their values after an iteration
	finish  []*node // the stores of the result
}

func (r *reduction) variable(g *graph, start *node) number {
	n := g.intern(term{op: opCarried, bits: uint64(len(r.carried))})
	r.carried, r.start = append(r.carried, n), append(r.start, g.carry(n, start))
	return number{node: n}
}

func (g *graph) carry(variable, value *node) *node {
	return g.intern(term{op: opCarry, args: [3]*node{value}, bits: variable.bits})
}

// neutral returns the value that leaves a reduction as it is.
func (v *variant) neutral() *node {
	if v.reduction == "max" {
		return v.pattern(math.Float64bits(math.Inf(-1)))
	}
	return v.pattern(0)
}

func (v *variant) fold(x, total number) *node {
	if v.reduction == "max" {
		return v.plain(v.extreme(true, x, total))
	}
	return v.plain(v.add(x, total))
}

func (v *variant) resultPlace(i int) place { return place{v.result, 8 * i} }

// scalarReduction returns the stores that fold one cell into the result.
func (v *variant) scalarReduction() (stores []*node) {
	for i, x := range v.results {
		at := v.resultPlace(i)
		stores = append(stores, v.intern(term{op: opStore, args: [3]*node{v.fold(x, v.leaf(opLoad, at))}, place: at}))
	}
	return stores
}

// vectorReduction returns the reduction for vectors of so many lanes.
func (v *variant) vectorReduction(lanes int) (r reduction) {
	if v.reduction == "" {
		return r
	}
	index := r.variable(v.graph, v.apply(opLaneIndex))
	inside := v.compare(token.LSS, index, v.leaf(opUniform, place{v.count, 0})).(mask)
	r.next = append(r.next, v.carry(index.node, v.plain(v.add(index, v.constant(float64(lanes))))))
	for i, x := range v.results {
		partials := []number{r.variable(v.graph, v.neutral())}
		for v.reduction == "sum" && lanes*len(partials) < row.Lanes {
			partials = append(partials, r.variable(v.graph, v.neutral()))
			r.next = append(r.next, v.carry(partials[len(partials)-2].node, partials[len(partials)-1].node))
		}
		x = v.choose(inside, x, number{node: v.neutral()})
		r.next = append(r.next, v.carry(partials[len(partials)-1].node, v.fold(x, partials[0])))
		r.finish = append(r.finish, v.intern(term{op: opStoreLane, args: [3]*node{v.collapse(partials, lanes)}, place: v.resultPlace(i)}))
	}
	return r
}

// collapse folds partial results into the first lane.
func (v *variant) collapse(partials []number, lanes int) *node {
	for half := len(partials) / 2; half > 0; half /= 2 {
		for i := range half {
			partials[i] = number{node: v.fold(partials[i+half], partials[i])}
		}
	}
	total := partials[0].node
	for half := lanes / 2; half > 0; half /= 2 {
		swapped := v.intern(term{op: opSwap, args: [3]*node{total}, bits: uint64(half)})
		total = v.fold(number{node: swapped}, number{node: total})
	}
	if v.reduction == "max" {
		total = v.apply(opAdd, total, v.pattern(0))
	}
	return total
}
