package main

import "math"

// log is math.Log for positive normal numbers, to within two units in the last
// place. It splits x into 2^k m with m in [√½, √2), and takes ln m = 2 atanh s
// with s = (m-1)/(m+1). The coefficients are the minimax fit of Sun's fdlibm.
func (g *graph) log(x number) number {
	const (
		mantissa = 1<<52 - 1
		bias     = 1023
	)
	least := math.Float64bits(math.Sqrt2 / 2)
	shifted := g.apply(opAddInt, g.plain(x), g.pattern(math.Float64bits(1)-least))
	m := number{node: g.apply(opAddInt, g.apply(opAnd, shifted, g.pattern(mantissa)), g.pattern(least))}
	// An integer in the low bits of 2^52 reads as 2^52 plus that integer.
	k := number{node: g.apply(opOr, g.apply(opShift52, shifted), g.constant(0x1p52).node)}
	k = g.add(k, g.constant(-0x1p52-bias))

	s := g.div(g.add(m, g.constant(-1)), g.add(m, g.constant(1)))
	// Estrin's scheme pairs the terms, which shortens the chain of dependencies.
	var terms []number
	for _, c := range []float64{
		2, 6.666666666666735130e-01, 3.999999999940941908e-01, 2.857142874366239149e-01,
		2.222219843214978396e-01, 1.818357216161805012e-01, 1.531383769920937332e-01, 1.479819860511658591e-01,
	} {
		terms = append(terms, g.constant(c))
	}
	for power := g.mul(s, s); len(terms) > 1; power = g.mul(power, power) {
		for i := range len(terms) / 2 {
			terms[i] = g.add(terms[2*i], g.mul(terms[2*i+1], power))
		}
		terms = terms[:len(terms)/2]
	}
	return g.add(g.mul(k, g.constant(math.Ln2)), g.mul(s, terms[0]))
}
