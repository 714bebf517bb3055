package main

// avx512 needs the F and DQ subsets. It keeps masks in K1 to K7, and constants
// and uniforms as single words, which its instructions broadcast.
type avx512 struct{ x86 }

func avx512Target() *target {
	return &target{
		name: "AVX512", architecture: "amd64", lanes: 8, registers: [files]int{32, 7}, broadcasts: true, anyOffset: true, general: x86Registers(),
		scarce: [files]int{26, 6}, issueCycles: 0.4, arithmeticCycles: 4,
		newBackEnd: func(f *function) backEnd { return &avx512{x86{f: f, prefix: "Z"}} },
	}
}

func (x *avx512) skipUnless(mask int) {
	x.f.line("KORTESTB %s, %[1]s\n\tJEQ %s", x.name(mask), x.f.nextLabel())
}

func (x *avx512) compute(a *allocator, n *node) int {
	switch {
	case n.op == opBoth || n.op == opEither || n.op == opSecondOnly:
		first, second, result := a.register(n.args[0]), a.register(n.args[1]), a.destination(n)
		mnemonic := map[opcode]string{opBoth: "KANDB", opEither: "KORB", opSecondOnly: "KANDNB"}[n.op]
		x.emit(mnemonic, "", operand{register: second}, first, result)
		return result
	case n.op == opBlend:
		return x.blend(a, n, a.register(n.args[2]), a.register(n.args[0]), x.operand(a, n.args[1]))
	case n.op == opDrop:
		return x.blend(a, n, a.register(n.args[0]), a.register(n.args[1]), operand{-1, a.constant(0)})
	case n.op == opKeep:
		condition, kept, result := a.register(n.args[0]), a.register(n.args[1]), a.destination(n)
		x.emit("VMOVAPD.Z", "", operand{register: kept}, condition, result)
		return result
	case n.op == opSwap && n.bits == 4:
		return x.binary(a, n, "VSHUFF64X2", "$0x4e, ", n.args[0], n.args[0])
	}
	return x.arithmetic(a, n)
}

func (x *avx512) blend(a *allocator, n *node, condition, no int, yes operand) int {
	result := a.destination(n)
	x.emit("VBLENDMPD", "", yes, no, condition, result)
	return result
}
