package main

import "fmt"

// neon keeps a mask in a vector register, and reads no operand from memory. R2 holds
// the length of a row in bytes, R3 points to the slots of the frame and R4 to the constants.
// Go's assembler lacks most of its arithmetic, which is therefore written as words.
type neon struct{ f *function }

func neonTarget() *target {
	general := generalRegisters{move: "MOVD", add: "ADD", jumpIfEqual: "BEQ", stack: "(8+%d)(RSP)", offset: "R0", spare: "R1"}
	for r := 5; r <= 26; r++ {
		if r != 18 { // which belongs to the operating system
			general.pointers = append(general.pointers, fmt.Sprint("R", r))
		}
	}
	return &target{
		name: "NEON", architecture: "arm64", lanes: 2, registers: [files]int{32}, general: general,
		scarce: [files]int{24}, issueCycles: 0.3, arithmeticCycles: 3,
		newBackEnd: func(f *function) backEnd { return neon{f} },
	}
}

// encoding returns the word of an instruction on two doubles, with all its registers 0.
func encoding(mnemonic string) uint32 {
	return map[string]uint32{
		"fadd": 0x4e60d400, "fsub": 0x4ee0d400, "fmul": 0x6e60dc00, "fdiv": 0x6e60fc00, "fmla": 0x4e60cc00, "fmls": 0x4ee0cc00,
		"fsqrt": 0x6ee1f800, "fneg": 0x6ee0f800, "fabs": 0x4ee0f800, "fcmeq": 0x4e60e400, "fcmge": 0x6e60e400, "fcmgt": 0x6ee0e400,
		"and": 0x4e201c00, "bic": 0x4e601c00, "orr": 0x4ea01c00, "eor": 0x6e201c00, "add": 0x4ee08400,
		"bsl": 0x6e601c00, "bit": 0x6ea01c00, "bif": 0x6ee01c00,
	}[mnemonic]
}

// word emits an instruction on a destination and one or two sources.
func (x neon) word(mnemonic string, registers ...int) int {
	word := encoding(mnemonic)
	for i, r := range registers {
		word |= uint32(r) << [...]int{0, 5, 16}[i]
	}
	x.f.line("WORD $0x%08x // %s %s", word, mnemonic, joined(registers, ", ", func(r int) string { return fmt.Sprint("v", r) }))
	return registers[0]
}

func (x neon) address(at location) string {
	base := map[area]string{inSlot: "R3", inPool: "R4"}[at.area]
	if at.area == inRow {
		var needsOffset, loaded bool
		if base, needsOffset, loaded = x.f.base(at.stream); needsOffset && loaded {
			x.f.addWord("R0", base)
		}
	}
	return fmt.Sprintf("%d(%s)", at.offset, base)
}

func (x neon) load(r int, from location)    { x.f.line("FMOVQ %s, F%d", x.address(from), r) }
func (x neon) store(r int, to location)     { x.f.line("FMOVQ F%d, %s", r, x.address(to)) }
func (x neon) storeLane(r int, to location) { x.f.line("FMOVD F%d, %s", r, x.address(to)) }
func (x neon) move(from, to int)            { x.f.line("VMOV V%d.B16, V%d.B16", from, to) }
func (x neon) prefetch(at location)         { x.f.line("PRFM %s, PLDL2KEEP", x.address(at)) }

func (x neon) skipUnless(mask int) {
	x.f.line("VMOV V%d.D[0], R1\n\tCBNZ R1, 3(PC)\n\tVMOV V%[1]d.D[1], R1\n\tCBZ R1, %s", mask, x.f.nextLabel())
	x.f.spare = nil
}

func (x neon) compare(register string, value int) { x.f.line("CMP $%d, %s", value, register) }

func (x neon) enter() (code string) {
	if x.f.slots > 0 {
		code = fmt.Sprintf("\tADD $%d, RSP, R3\n", (8+8*x.f.words+15)/16*16)
	}
	if x.f.usesPool {
		code += fmt.Sprintf("\tMOVD $%s(SB), R4\n", x.f.file.pool())
	}
	return code
}

func (x neon) beginLoop() { x.f.line("MOVD n+0(FP), R2\n\tLSL $3, R2\n\tMOVD ZR, R0") }
func (x neon) endLoop()   { x.f.line("CMP R2, R0\n\tBLT %s", x.f.loopLabel()) }
func (x neon) leave()     { x.f.line("RET") }

func (x neon) compute(a *allocator, n *node) int {
	p, q := n.args[0], n.args[1]
	switch n.op {
	case opUniform:
		result := a.destination(n)
		x.f.line("FMOVD %s, F%d\n\tVDUP V%[2]d.D[0], V%[2]d.D2", x.address(location{inRow, n.place}), result)
		return result
	case opLaneIndex:
		result := a.destination(n)
		x.f.line("MOVD $laneIndex<>(SB), R2\n\tFMOVQ (R2), F%d", result)
		return result
	case opShift52, opRaise52, opSwap:
		from, result := a.register(p), a.destination(n)
		x.f.line(map[opcode]string{
			opShift52: "VUSHR $52, V%d.D2, V%d.D2", opRaise52: "VSHL $52, V%d.D2, V%d.D2", opSwap: "VEXT $8, V%d.B16, V%[1]d.B16, V%d.B16",
		}[n.op], from, result)
		return result
	case opMax, opMin:
		// fmax and fmin treat NaN and zeros otherwise.
		first, second, result := a.register(p), a.register(q), a.vacate(vectorFile)
		if n.op == opMax {
			x.word("fcmgt", result, first, second)
		} else {
			x.word("fcmgt", result, second, first)
		}
		return x.word("bsl", result, first, second)
	case opMulAdd, opMulSub, opNegMulAdd, opNegMulSub:
		return x.fused(a, n)
	case opBlend:
		return x.blend(a, n)
	case opSqrt:
		return x.plain(a, n, "fsqrt", p)
	case opLess, opLessEqual, opSecondOnly, opDrop:
		return x.plain(a, n, map[opcode]string{opLess: "fcmgt", opLessEqual: "fcmge", opSecondOnly: "bic", opDrop: "bic"}[n.op], q, p)
	default:
		return x.binary(a, n)
	}
}

func (x neon) binary(a *allocator, n *node) int {
	for i, arg := range n.operands() {
		switch {
		case arg.op == opConst && n.op == opAnd && arg.bits == signBit-1:
			return x.plain(a, n, "fabs", n.args[1-i])
		case arg.op == opConst && n.op == opXor && arg.bits == signBit:
			return x.plain(a, n, "fneg", n.args[1-i])
		}
	}
	return x.plain(a, n, map[opcode]string{
		opAdd: "fadd", opSub: "fsub", opMul: "fmul", opDiv: "fdiv", opEqual: "fcmeq", opAddInt: "add",
		opAnd: "and", opBoth: "and", opKeep: "and", opOr: "orr", opEither: "orr", opXor: "eor",
	}[n.op], n.operands()...)
}

// plain emits an instruction that overwrites none of its operands.
func (x neon) plain(a *allocator, n *node, mnemonic string, operands ...*node) int {
	registers := []int{0}
	for _, operand := range operands {
		registers = append(registers, a.register(operand))
	}
	registers[0] = a.destination(n)
	return x.word(mnemonic, registers...)
}

// fused adds a product to, or takes it from, c or -c. Negating the result instead would flip a zero.
func (x neon) fused(a *allocator, n *node) int {
	first, second, addend := a.register(n.args[0]), a.register(n.args[1]), n.args[2]
	var result int
	if n.op == opMulSub || n.op == opNegMulSub {
		from := a.register(addend)
		if result = from; !a.dying(addend) || from == first || from == second {
			result = a.vacate(vectorFile)
		}
		x.word("fneg", result, from)
	} else {
		result = a.writable(addend)
	}
	if n.op == opMulAdd || n.op == opMulSub {
		return x.word("fmla", result, first, second)
	}
	return x.word("fmls", result, first, second)
}

// blend has an instruction for each operand that it might overwrite.
func (x neon) blend(a *allocator, n *node) int {
	no, yes, condition := a.register(n.args[0]), a.register(n.args[1]), a.register(n.args[2])
	lost := a.cheapest(n.operands())
	switch result := a.writable(n.args[lost]); lost {
	case 0:
		return x.word("bit", result, yes, condition)
	case 1:
		return x.word("bif", result, no, condition)
	default:
		return x.word("bsl", result, yes, no)
	}
}
