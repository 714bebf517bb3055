package main

import "fmt"

// x86 is what the back ends for AVX2 and AVX-512 share. DX points to the aligned slots of the frame.
type x86 struct {
	f *function
	// prefix starts the name of a vector register.
	prefix string
	// end is the word of the frame that holds the length of a row in bytes.
	end string
}

func x86Registers() generalRegisters {
	return generalRegisters{
		move: "MOVQ", add: "ADDQ", jumpIfEqual: "JEQ", stack: "%d(SP)", offset: "AX", spare: "BX",
		// Go restores R14 and X15 after a call of assembly.
		pointers: []string{"SI", "DI", "CX", "R8", "R9", "R10", "R11", "R12", "R13", "R14", "R15"},
		// Intel's cores split an instruction in two if its address has an index.
		movingUses: 6,
	}
}

func x86Mnemonic(op opcode) string {
	return map[opcode]string{
		opAdd: "VADDPD", opSub: "VSUBPD", opMul: "VMULPD", opDiv: "VDIVPD", opSqrt: "VSQRTPD", opMax: "VMAXPD", opMin: "VMINPD",
		opMulAdd: "VFMADD", opMulSub: "VFMSUB", opNegMulAdd: "VFNMADD", opNegMulSub: "VFNMSUB",
		opAnd: "VANDPD", opOr: "VORPD", opXor: "VXORPD", opAddInt: "VPADDQ", opShift52: "VPSRLQ $52,", opRaise52: "VPSLLQ $52,",
	}[op]
}

func (x *x86) name(r int) string {
	if r >= firstMask {
		return fmt.Sprint("K", r-firstMask+1) // K0 cannot mask
	}
	return fmt.Sprint(x.prefix, r)
}

func (x *x86) address(at location) string {
	switch at.area {
	case inPool:
		return fmt.Sprintf("%s+%d(SB)", x.f.file.pool(), at.offset)
	case inSlot:
		return fmt.Sprintf("%d(DX)", at.offset)
	case inWord:
		return x.f.wordAddress(at)
	default:
		at.place = x.f.reached(at.place)
		base, needsOffset, _ := x.f.base(at.stream)
		if needsOffset {
			return fmt.Sprintf("%d(%s)(AX*1)", at.offset, base)
		}
		return fmt.Sprintf("%d(%s)", at.offset, base)
	}
}

// isWord reports whether a location holds one number for all lanes.
func (x *x86) isWord(at location) bool {
	return at.area == inWord || at.area == inPool && x.f.broadcasts
}

func (x *x86) load(r int, from location) {
	mnemonic := "VMOVUPD"
	if r >= firstMask {
		mnemonic = "KMOVB"
	} else if x.isWord(from) {
		mnemonic = "VBROADCASTSD"
	}
	x.f.line("%s %s, %s", mnemonic, x.address(from), x.name(r))
}

func (x *x86) store(r int, to location) {
	switch {
	case r >= firstMask:
		x.f.line("KMOVB %s, %s", x.name(r), x.address(to))
	case x.isWord(to):
		x.storeLane(r, to)
	default:
		x.f.line("VMOVUPD %s, %s", x.name(r), x.address(to))
	}
}

func (x *x86) storeLane(r int, to location) { x.f.line("VMOVSD X%d, %s", r, x.address(to)) }
func (x *x86) move(from, to int)            { x.f.line("VMOVAPD %s, %s", x.name(from), x.name(to)) }
func (x *x86) prefetch(at location)         { x.f.line("PREFETCHT1 %s", x.address(at)) }

func (x *x86) compare(register string, value int) { x.f.line("CMPQ %s, $%d", register, value) }

func (x *x86) enter() string {
	if x.f.slots == 0 {
		return ""
	}
	return fmt.Sprintf("\tLEAQ %d(SP), DX\n\tANDQ $-%d, DX\n", 8*x.f.words+x.f.vectorBytes()-1, x.f.vectorBytes())
}

func (x *x86) beginLoop() {
	x.end = x.f.wordAddress(x.f.newWord())
	x.f.line("MOVQ n+0(FP), AX\n\tSHLQ $3, AX\n\tMOVQ AX, %s\n\tXORL AX, AX", x.end)
}

func (x *x86) endLoop() { x.f.line("CMPQ AX, %s\n\tJLT %s", x.end, x.f.loopLabel()) }
func (x *x86) leave()   { x.f.line("VZEROUPPER\n\tRET") }

// operand is the one operand of an instruction that may lie in memory.
type operand struct {
	register int // -1 if it does
	at       location
}

// operand settles where n will be read from.
func (x *x86) operand(a *allocator, n *node) operand {
	if a.holder(n) < 0 && !a.neededSoon(n) {
		return operand{-1, a.memory(n)}
	}
	return operand{register: a.register(n)}
}

// emit writes an instruction. Its address comes last, since it can take the one spare pointer.
func (x *x86) emit(mnemonic, leading string, from operand, registers ...int) {
	text := x.name(from.register)
	if from.register < 0 {
		if text = x.address(from.at); x.isWord(from.at) {
			mnemonic += ".BCST"
		}
	}
	x.f.line("%s %s%s, %s", mnemonic, leading, text, joined(registers, ", ", x.name))
}

// betterInMemory reports whether p rather than q should be in memory.
func betterInMemory(a *allocator, p, q *node) bool {
	return a.holder(p) < 0 && (a.holder(q) >= 0 || a.distance(p) > a.distance(q))
}

// arithmetic emits the operations that involve no mask, and comparisons.
func (x *x86) arithmetic(a *allocator, n *node) int {
	switch n.op {
	case opUniform, opLaneIndex:
		result := a.destination(n)
		if n.op == opUniform {
			x.f.line("VBROADCASTSD %s, %s", x.address(location{inRow, n.place}), x.name(result))
		} else {
			x.f.line("VMOVUPD laneIndex<>(SB), %s", x.name(result))
		}
		return result
	case opSqrt, opShift52, opRaise52:
		return x.unary(a, n, x86Mnemonic(n.op))
	case opSwap:
		if n.bits == 1 {
			return x.unary(a, n, "VPERMILPD $0x55,")
		}
		return x.unary(a, n, "VPERMPD $0x4e,")
	case opMulAdd, opMulSub, opNegMulAdd, opNegMulSub:
		return x.fused(a, n)
	case opEqual, opLess, opLessEqual:
		p, q, predicates := n.args[0], n.args[1], map[opcode]int{opLess: 17, opLessEqual: 18}
		if betterInMemory(a, p, q) {
			p, q, predicates = q, p, map[opcode]int{opLess: 30, opLessEqual: 29}
		}
		return x.binary(a, n, "VCMPPD", fmt.Sprintf("$%d, ", predicates[n.op]), p, q)
	default:
		return x.plain(a, n, x86Mnemonic(n.op), n.op.commutes())
	}
}

func (x *x86) unary(a *allocator, n *node, mnemonic string) int {
	from, result := a.register(n.args[0]), a.destination(n)
	x.f.line("%s %s, %s", mnemonic, x.name(from), x.name(result))
	return result
}

// plain emits an instruction on the first two operands.
func (x *x86) plain(a *allocator, n *node, mnemonic string, commutes bool) int {
	p, q := n.args[0], n.args[1]
	if commutes && betterInMemory(a, p, q) {
		p, q = q, p
	}
	return x.binary(a, n, mnemonic, "", p, q)
}

func (x *x86) binary(a *allocator, n *node, mnemonic, leading string, p, q *node) int {
	first, second, result := a.register(p), x.operand(a, q), a.destination(n)
	x.emit(mnemonic, leading, second, first, result)
	return result
}

// fused emits a multiply-add, which overwrites one of its three operands.
func (x *x86) fused(a *allocator, n *node) int {
	lost := a.cheapest(n.operands())
	// The digits of a form name the operands in the order a, b, c.
	form, p, q := "231", n.args[0], n.args[1]
	if lost < 2 {
		form, p, q = "213", n.args[1-lost], n.args[2]
	}
	if betterInMemory(a, p, q) {
		if p, q = q, p; lost < 2 {
			form = "132"
		}
	}
	first, second, result := a.register(p), x.operand(a, q), a.writable(n.args[lost])
	x.emit(x86Mnemonic(n.op)+form+"PD", "", second, first, result)
	return result
}
