package main

import (
	"fmt"
	"math"
	"slices"
)

const (
	vectorRegisters = 16
	vectorBytes     = 32
	// A value in memory gets a register if it is needed again within this many
	// instructions; otherwise it is read as an operand.
	reuseDistance = 16
)

// allocator assigns vector registers to one straight-line block and emits it.
// When they run out it evicts the value whose next use is farthest (Belady).
type allocator struct {
	*function
	now       int
	uses      map[*node][]int // the positions of the uses still to come
	registers [vectorRegisters]*node
	pinned    uint // registers that the current instruction needs
	// overwritten marks the loads whose memory a store has replaced.
	overwritten map[*node]bool
	spills      map[*node]int
}

// emitBlock emits instructions; those that are uniform stay in the frame.
func (f *function) emitBlock(block []*node) {
	a := &allocator{function: f, uses: map[*node][]int{}, overwritten: map[*node]bool{}, spills: map[*node]int{}}
	for i, n := range block {
		for _, arg := range n.operands() {
			a.uses[arg] = append(a.uses[arg], i)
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
		if n.uniform {
			a.hoisted[n] = a.newSlot()
			a.line("VMOVAPD Y%d, %s", a.holder(n), slotAddress(a.hoisted[n]))
		}
	}
}

func (a *allocator) holder(n *node) int { return slices.Index(a.registers[:], n) }
func (a *allocator) dead(n *node) bool  { return len(a.uses[n]) == 0 }

func (a *allocator) distance(n *node) int {
	if a.dead(n) {
		return math.MaxInt32
	}
	return a.uses[n][0] - a.now
}

func (a *allocator) release(n *node) {
	if !a.dead(n) {
		return
	}
	if r := a.holder(n); r >= 0 {
		a.registers[r] = nil
	}
	if slot, ok := a.spills[n]; ok {
		a.freeSlots = append(a.freeSlots, slot)
		delete(a.spills, n)
	}
}

func (a *allocator) inMemory(n *node) bool {
	_, spilled := a.spills[n]
	return spilled || n.uniform || n.op == opLoad && !a.overwritten[n]
}

func (a *allocator) memory(n *node) string {
	if slot, ok := a.spills[n]; ok {
		return slotAddress(slot)
	}
	return a.home(n)
}

// vacate returns a free register, pinned.
func (a *allocator) vacate() int {
	best, bestScore := -1, -1
	for r, n := range a.registers[:vectorRegisters-a.resident] {
		score := math.MaxInt
		if n != nil {
			// Dropping a value that memory holds too saves a store.
			if score = a.distance(n); a.inMemory(n) {
				score *= 3
			}
		}
		if a.pinned&(1<<r) == 0 && score > bestScore {
			best, bestScore = r, score
		}
	}
	if victim := a.registers[best]; victim != nil && !a.inMemory(victim) {
		a.spills[victim] = a.newSlot()
		a.line("VMOVAPD Y%d, %s", best, slotAddress(a.spills[victim]))
	}
	a.registers[best] = nil
	a.pinned |= 1 << best
	return best
}

// register returns the register that holds n, loading it if need be.
func (a *allocator) register(n *node) int {
	r := a.holder(n)
	if r < 0 {
		r = a.vacate()
		a.line("VMOVUPD %s, Y%d", a.memory(n), r)
		a.registers[r] = n
	}
	return r
}

// operand settles where n will be read from. The text comes later, from the
// returned function, because an address can use the one spare pointer register.
func (a *allocator) operand(n *node) func() string {
	if a.holder(n) < 0 && a.distance(n) > reuseDistance {
		return func() string { return a.memory(n) }
	}
	r := a.register(n)
	return func() string { return fmt.Sprint("Y", r) }
}

// expendable reports whether an instruction may overwrite the register of n at no cost.
func (a *allocator) expendable(n *node) bool {
	return a.dead(n) || a.inMemory(n) && a.distance(n) > reuseDistance
}

// destination returns the register for a result, that of a dying operand if there is one.
func (a *allocator) destination(n *node) int {
	for _, arg := range n.operands() {
		if r := a.holder(arg); r >= 0 && a.dead(arg) {
			return r
		}
	}
	return a.vacate()
}

// betterInMemory reports whether x rather than y should be the memory operand.
func (a *allocator) betterInMemory(x, y *node) bool {
	return a.holder(x) < 0 && (a.holder(y) >= 0 || a.distance(x) > a.distance(y))
}

func (a *allocator) instruction(n *node) {
	x, y := n.args[0], n.args[1]
	var result int
	switch {
	case n.op == opStore:
		a.store(n)
		return
	case n.op == opPrefetch:
		a.line("%s %s", n.op, a.address(n.place))
		return
	case n.op == opUniform:
		result = a.vacate()
		a.line("VBROADCASTSD %s, Y%d", a.address(n.place), result)
	case n.op.isFused():
		result = a.fused(n)
	case y == nil:
		source := a.register(x)
		result = a.destination(n)
		a.line("%s Y%d, Y%d", n.op, source, result)
	default:
		if n.op.commutes() && a.betterInMemory(x, y) {
			x, y = y, x
		}
		mnemonic := string(n.op)
		if n.op == opBlend {
			mnemonic += fmt.Sprintf(" Y%d,", a.register(n.args[2]))
		}
		first, second := a.register(x), a.operand(y)
		result = a.destination(n)
		a.line("%s %s, Y%d, Y%d", mnemonic, second(), first, result)
	}
	a.registers[result] = n
}

func (a *allocator) store(n *node) {
	source := a.register(n.args[0])
	if old := a.known[term{op: opLoad, place: n.place}]; old != nil && !a.dead(old) {
		a.register(old)
		a.overwritten[old] = true
	}
	a.line("VMOVUPD Y%d, %s", source, a.address(n.place))
}

// fused emits a multiply-add, which overwrites one of its three operands.
func (a *allocator) fused(n *node) int {
	args := n.args
	cost := func(i int) int {
		switch held := a.holder(args[i]) >= 0; {
		case held && a.dead(args[i]):
			return 0
		case !a.expendable(args[i]):
			return 3
		case held:
			return 2
		}
		return 1
	}
	lost := 2
	for i := range 2 {
		if cost(i) < cost(lost) {
			lost = i
		}
	}
	// second may be in memory. The digits of a form name the operands in the order a, b, c.
	form, first, second := "231", args[0], args[1]
	if lost < 2 {
		form, first, second = "213", args[1-lost], args[2]
	}
	if a.betterInMemory(first, second) {
		first, second = second, first
		if lost < 2 {
			form = "132"
		}
	}
	firstRegister, secondOperand := a.register(first), a.operand(second)
	result := a.register(args[lost])
	if !a.expendable(args[lost]) {
		source := result
		result = a.vacate()
		a.line("VMOVAPD Y%d, Y%d", source, result)
	}
	a.line("%s%sPD %s, Y%d, Y%d", n.op, form, secondOperand(), firstRegister, result)
	return result
}
