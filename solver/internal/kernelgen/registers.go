package main

import (
	"math"
	"slices"
)

// allocator assigns registers to one straight-line block and emits it.
// When they run out it evicts the value whose next use is farthest (Belady).
type allocator struct {
	*function
	now    int
	uses   map[*node][]int // the positions of the uses still to come
	held   [allRegisters]*node
	pinned uint64 // registers that the current instruction needs
	// overwritten marks the loads whose memory a store has replaced.
	overwritten map[*node]bool
	spills      map[*node]location
	// successor gives the carried variable that a value will become.
	successor map[*node]*node
}

// emitBlock emits instructions, and stores the results that have a home.
func (f *function) emitBlock(block []*node) {
	a := &allocator{
		function: f, uses: map[*node][]int{}, overwritten: map[*node]bool{},
		spills: map[*node]location{}, successor: map[*node]*node{},
	}
	for i, n := range block {
		for _, arg := range n.operands() {
			a.uses[arg] = append(a.uses[arg], i)
		}
		if n.op == opCarry {
			a.successor[n.args[0]] = a.carried(n)
		}
	}
	for i, n := range block {
		a.now, a.pinned = i, 0
		for _, arg := range n.operands() {
			a.uses[arg] = a.uses[arg][1:]
			if r := a.holder(arg); r >= 0 {
				a.pinned |= 1 << r
			}
		}
		a.instruction(n)
		for _, arg := range n.operands() {
			a.release(arg)
		}
		a.release(n)
	}
}

func (a *allocator) instruction(n *node) {
	switch n.op {
	case opStore:
		source := a.register(n.args[0])
		if old := a.variant.known[term{op: opLoad, place: n.place}]; old != nil && !a.dead(old) {
			a.register(old)
			a.overwritten[old] = true
		}
		a.store(source, location{inRow, n.place})
	case opStoreLane:
		a.storeLane(a.register(n.args[0]), location{inRow, n.place})
	case opCarry:
		a.carry(n.args[0], a.carried(n))
	case opSkipUnless:
		a.skipUnless(a.register(n.args[0]))
	case opPrefetch:
		a.prefetch(location{inRow, n.place})
	default:
		result := a.compute(a, n)
		a.held[result] = n
		if home, ok := a.homes[n]; ok {
			a.store(result, home)
		}
	}
}

// carried returns the variable that a carry sets.
func (a *allocator) carried(carry *node) *node {
	return a.variant.known[term{op: opCarried, bits: carry.bits}]
}

func (a *allocator) carry(value, variable *node) {
	switch to, resides := a.resident[variable]; {
	case !resides:
		a.store(a.register(value), a.homes[variable])
	case a.holder(value) < 0:
		a.load(to, a.memory(value))
	case a.holder(value) != to:
		a.move(a.holder(value), to)
	}
}

// holder returns the register that holds n, or -1.
func (a *allocator) holder(n *node) int {
	if r, ok := a.resident[n]; ok {
		return r
	}
	return slices.Index(a.held[:], n)
}

func (a *allocator) dead(n *node) bool { return len(a.uses[n]) == 0 }

// dying reports whether the current instruction is the last to need the register of n.
func (a *allocator) dying(n *node) bool { return a.dead(n) && slices.Contains(a.held[:], n) }

func (a *allocator) distance(n *node) int {
	if a.dead(n) {
		return math.MaxInt32 / 4
	}
	return a.uses[n][0] - a.now
}

// neededSoon reports whether a value in memory deserves a register; if not, x86 reads it as an operand.
func (a *allocator) neededSoon(n *node) bool { return a.distance(n) <= a.registers[vectorFile] }

func (a *allocator) release(n *node) {
	if !a.dead(n) {
		return
	}
	if r := slices.Index(a.held[:], n); r >= 0 {
		a.held[r] = nil
	}
	if slot, ok := a.spills[n]; ok {
		a.freeSlots = append(a.freeSlots, slot.offset)
		delete(a.spills, n)
	}
}

func (a *allocator) inMemory(n *node) bool {
	_, spilled := a.spills[n]
	_, housed := a.homes[n]
	return spilled || housed || n.op == opConst || n.op == opLoad && !a.overwritten[n]
}

func (a *allocator) memory(n *node) location {
	if slot, ok := a.spills[n]; ok {
		return slot
	}
	return a.home(n)
}

// vacate returns a free register of a file, pinned.
func (a *allocator) vacate(file int) int {
	first, end := 0, a.registers[vectorFile]-len(a.resident)
	if file == maskFile {
		first, end = firstMask, firstMask+a.registers[maskFile]
	}
	best, bestScore := -1, -1
	for r := first; r < end; r++ {
		score := math.MaxInt
		if n := a.held[r]; n != nil {
			// Dropping a value that memory holds too saves a store.
			if score = a.distance(n); a.inMemory(n) {
				score *= 3
			}
		}
		if a.pinned&(1<<r) == 0 && score > bestScore {
			best, bestScore = r, score
		}
	}
	if victim := a.held[best]; victim != nil && !a.inMemory(victim) {
		a.spills[victim] = a.newSlot()
		a.store(best, a.spills[victim])
	}
	a.held[best] = nil
	a.pinned |= 1 << best
	return best
}

// register returns the register that holds n, loading it if need be.
func (a *allocator) register(n *node) int {
	r := a.holder(n)
	if r < 0 {
		r = a.vacate(a.fileOf(n))
		a.load(r, a.memory(n))
		a.held[r] = n
	}
	return r
}

// destination returns the register for a result: that of the carried variable
// which it replaces, or that of a dying operand, if there is one.
func (a *allocator) destination(n *node) int {
	if r, resides := a.resident[a.successor[n]]; resides && a.dead(a.successor[n]) {
		return r
	}
	for _, arg := range n.operands() {
		if a.dying(arg) && a.fileOf(arg) == a.fileOf(n) {
			return a.holder(arg)
		}
	}
	return a.vacate(a.fileOf(n))
}

// What it costs to let an instruction overwrite an operand.
const (
	costsNothing = iota
	costsLoad    // which it would need anyway
	costsReload
	costsCopy
)

func (a *allocator) overwriteCost(n *node) int {
	_, resides := a.resident[n]
	switch {
	case a.dying(n):
		return costsNothing
	case resides || !a.inMemory(n) || a.neededSoon(n):
		return costsCopy
	case a.holder(n) >= 0:
		return costsReload
	}
	return costsLoad
}

// cheapest returns the index of the operand that is best overwritten, the last of equals.
func (a *allocator) cheapest(operands []*node) int {
	best := 0
	for i, n := range operands {
		if a.overwriteCost(n) <= a.overwriteCost(operands[best]) {
			best = i
		}
	}
	return best
}

// writable returns a register that holds n, and that the current instruction may overwrite.
func (a *allocator) writable(n *node) int {
	r := a.register(n)
	if a.overwriteCost(n) < costsCopy {
		return r
	}
	duplicate := a.vacate(vectorFile)
	a.move(r, duplicate)
	return duplicate
}
