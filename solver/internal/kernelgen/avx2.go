package main

// avx2 keeps a mask in a vector register, as lanes of all ones or all zeros.
type avx2 struct{ x86 }

func avx2Target() *target {
	return &target{
		name: "AVX2", architecture: "amd64", lanes: 4, registers: [files]int{16}, anyOffset: true, general: x86Registers(),
		scarce: [files]int{12}, issueCycles: 0.4, arithmeticCycles: 4,
		newBackEnd: func(f *function) backEnd { return &avx2{x86{f: f, prefix: "Y"}} },
	}
}

func (x *avx2) skipUnless(mask int) {
	x.f.line("VTESTPD %s, %[1]s\n\tJEQ %s", x.name(mask), x.f.nextLabel())
}

func (x *avx2) compute(a *allocator, n *node) int {
	switch n.op {
	case opBoth, opKeep:
		return x.plain(a, n, "VANDPD", true)
	case opEither:
		return x.plain(a, n, "VORPD", true)
	case opSecondOnly, opDrop:
		return x.plain(a, n, "VANDNPD", false)
	case opBlend:
		return x.binary(a, n, "VBLENDVPD", x.name(a.register(n.args[2]))+", ", n.args[0], n.args[1])
	default:
		return x.arithmetic(a, n)
	}
}
