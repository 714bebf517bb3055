package main

import "fmt"

// sparseCondition returns the mask under which a sparse variant changes its rows, and nil
// for any other. Each store must put back what it replaces wherever that mask is false, so
// skipping a vector in which it is false throughout changes no bit.
func (v *variant) sparseCondition() (condition *node) {
	if !v.isSparse {
		return nil
	}
	for _, store := range v.stores {
		var mask, kept *node
		switch choice := store.args[0]; choice.op {
		case opBlend:
			mask, kept = choice.args[2], choice.args[0]
		case opDrop:
			mask, kept = choice.args[0], choice.args[1]
		default:
		}
		if kept != v.known[term{op: opLoad, place: store.place}] || mask == nil || condition != nil && mask != condition || v.reduction != "" {
			panic(unsupported{fmt.Errorf("%s: a sparse formula has no result, and writes each number once, under one and the same if", v.function.Name())})
		}
		condition = mask
	}
	return condition
}

// skipUnless returns the instructions that jump to the next vector if a condition holds in no lane.
func (v *variant) skipUnless(condition *node) []*node {
	_, test := hoist([]*node{v.apply(opSkipUnless, condition)})
	return test
}
