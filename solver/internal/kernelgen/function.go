package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// area is a kind of memory.
type area int

const (
	inRow  area = iota // behind an argument
	inPool             // among the constants
	inSlot             // a vector of the frame
	inWord             // a word of the frame
)

// location is where a value lies in memory. Only a row has a stream.
type location struct {
	area area
	place
}

// function is the state of one variant while it is emitted for one target.
type function struct {
	*target
	backEnd
	variant *variant
	file    *assembly
	code    strings.Builder

	pointers map[*stream]pointer
	spare    *stream // what the spare register points to

	words, slots int // the size of the frame
	freeSlots    []int
	usesPool     bool

	// homes holds the values that outlive a block: hoisted ones, and carried ones that have no register.
	homes map[*node]location
	// resident holds the values that keep one of the last vector registers throughout the loop.
	resident map[*node]int
}

func newFunction(file *assembly, v *variant) *function {
	f := &function{
		target: file.target, variant: v, file: file,
		pointers: map[*stream]pointer{}, homes: map[*node]location{}, resident: map[*node]int{},
	}
	f.backEnd = f.newBackEnd(f)
	return f
}

func (f *function) line(format string, args ...any) { fmt.Fprintf(&f.code, "\t"+format+"\n", args...) }

func (f *function) newSlot() location {
	slot := f.slots * f.vectorBytes()
	if last := len(f.freeSlots) - 1; last >= 0 {
		slot, f.freeSlots = f.freeSlots[last], f.freeSlots[:last]
	} else {
		f.slots++
	}
	return location{inSlot, place{offset: slot}}
}

func (f *function) newWord() location {
	f.words++
	return location{inWord, place{offset: 8 * (f.words - 1)}}
}

func (f *function) constant(bits uint64) location {
	f.usesPool = true
	return location{inPool, place{offset: f.file.constantOffset(bits)}}
}

// emit writes a prologue, a loop over one vector of cells at a time, and the end of a reduction.
func (f *function) emit() {
	v := f.variant
	r := v.vectorReduction(f.lanes)
	prologue, body := hoist(slices.Concat(v.stores, r.next))
	body, peak := f.schedule(slices.DeleteFunc(body, func(n *node) bool { return n.op == opCarry }))
	operations := len(body) - len(v.stores)
	// The carries come last and in order, so none overwrites what another instruction still reads.
	body = append(sprinkle(body, v.prefetches), r.next...)

	f.loadPointers(body)
	f.houseCarried(r.carried)
	invariants := f.houseInvariants(body)
	f.emitBlock(append(prologue, needed(r.start)...))
	f.keepInRegisters(invariants, peak)

	f.beginLoop()
	f.line("PCALIGN $32")
	f.code.WriteString(f.loopLabel() + ":\n")
	f.spare = nil
	if condition := v.sparseCondition(); condition != nil {
		f.emitBlock(v.skipUnless(condition))
		f.emitBlock(body)
		f.code.WriteString(f.nextLabel() + ":\n")
	} else {
		f.emitBlock(body)
	}
	f.advancePointers()
	f.endLoop()
	f.emitBlock(needed(r.finish))
	f.leave()

	entry := f.enter()
	fmt.Fprintf(&f.file.text, "\n%s: // %d operations\n%s%s", v.label(), operations, entry, &f.code)
	// The slots follow the words, and the room for two more lets them be aligned.
	if f.slots > 0 {
		f.slots += 2
	}
	f.file.frameBytes = max(f.file.frameBytes, 8*f.words+f.slots*f.vectorBytes())
}

func (f *function) loopLabel() string { return f.variant.name() + "Loop" }
func (f *function) nextLabel() string { return f.variant.name() + "Next" }

func (f *function) reside(n *node) int {
	f.resident[n] = f.registers[vectorFile] - 1 - len(f.resident)
	return f.resident[n]
}

// houseCarried gives the variables of a reduction registers, while that leaves enough.
// In memory they add a store and a load to each iteration's critical path.
func (f *function) houseCarried(variables []*node) {
	const enough = 7
	for _, n := range variables {
		if len(variables)+enough <= f.registers[vectorFile] {
			f.reside(n)
		} else {
			f.homes[n] = f.newSlot()
		}
	}
}

// houseInvariants finds room for what the loop reads but does not change, and lists it by its number of uses.
func (f *function) houseInvariants(body []*node) []*node {
	invariants, _ := byUse(body, func(n *node) (*node, bool) { return n, n.uniform })
	for _, n := range invariants {
		switch {
		case n.op == opConst:
		case f.broadcasts:
			f.homes[n] = f.newWord()
		default:
			f.homes[n] = f.newSlot()
		}
	}
	return invariants
}

// keepInRegisters gives the first invariants the registers that the loop does not need.
func (f *function) keepInRegisters(invariants []*node, peak int) {
	const forOperands = 5
	for _, n := range invariants {
		if f.fileOf(n) == vectorFile && peak+forOperands+len(f.resident) < f.registers[vectorFile] {
			f.load(f.reside(n), f.home(n))
		}
	}
}

// home returns the location of a constant, a load, or a value that outlives its block.
func (f *function) home(n *node) location {
	switch n.op {
	case opLoad:
		return location{inRow, n.place}
	case opConst:
		return f.constant(n.bits)
	default:
		return f.homes[n]
	}
}

// byUse counts the keys of a block's instructions and of the leaves and invariants
// that they read, and lists the keys from the most used to the least.
func byUse[K comparable](block []*node, key func(*node) (K, bool)) (keys []K, uses map[K]int) {
	uses = map[K]int{}
	for _, n := range block {
		for _, touched := range append(slices.Clone(n.operands()), n) {
			if k, ok := key(touched); ok {
				if uses[k]++; uses[k] == 1 {
					keys = append(keys, k)
				}
			}
		}
	}
	slices.SortStableFunc(keys, func(a, b K) int { return cmp.Compare(uses[b], uses[a]) })
	return keys, uses
}
