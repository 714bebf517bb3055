package main

import "math"

// log is math.Log for positive normal numbers, to within four units in the last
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
	// Processors differ in the bits of a NaN, so those must not become a number: 0 x keeps it one.
	k = number{node: g.apply(opMulAdd, g.pattern(0), x.node, g.plain(k))}

	s := g.div(g.add(m, g.constant(-1)), g.add(m, g.constant(1)))
	series := g.polynomial(g.mul(s, s), 2, 6.666666666666735130e-01, 3.999999999940941908e-01, 2.857142874366239149e-01,
		2.222219843214978396e-01, 1.818357216161805012e-01, 1.531383769920937332e-01, 1.479819860511658591e-01)
	return g.add(g.mul(k, g.constant(math.Ln2)), g.mul(s, series))
}

// exp is math.Exp for |x| < 700, to within four units in the last place. It
// splits x into k ln 2 + r with |r| ≤ ln 2/2, and sums Taylor's series of r.
func (g *graph) exp(x number) number {
	const (
		// Adding this rounds to an integer, and leaves its biased exponent in the low bits.
		rounder = 0x1.8p52 + 1023
		ln2High = 0x1.62e42feep-1 // few enough bits that k times it is exact
		terms   = 14
	)
	biased := g.add(g.mul(x, g.constant(math.Log2E)), g.constant(rounder))
	k := g.add(biased, g.constant(-rounder))
	r := g.add(g.add(x, g.mul(k, g.constant(-ln2High))), g.mul(k, g.constant(ln2High-math.Ln2)))
	coefficients := []float64{1}
	for n := 1; n < terms; n++ {
		coefficients = append(coefficients, coefficients[n-1]/float64(n))
	}
	return g.mul(g.polynomial(r, coefficients...), number{node: g.apply(opRaise52, g.plain(biased))})
}

// polynomial takes Estrin's scheme, which pairs the terms and so shortens the
// chain of dependencies.
func (g *graph) polynomial(x number, coefficients ...float64) number {
	var terms []number
	for _, c := range coefficients {
		terms = append(terms, g.constant(c))
	}
	for power := x; len(terms) > 1; power = g.mul(power, power) {
		if len(terms)%2 == 1 {
			terms = append(terms, g.constant(0))
		}
		for i := range len(terms) / 2 {
			terms[i] = g.add(terms[2*i], g.mul(terms[2*i+1], power))
		}
		terms = terms[:len(terms)/2]
	}
	return terms[0]
}
