package stencil

import "math/big"

// Depth returns the k of an order. An ENO stencil may lie wholly on one side.
func Depth(order int) int {
	if order%2 == 0 {
		return order
	}
	return (order + 1) / 2
}

// New derives the stencil of an order from 1 to MaxOrder, in exact arithmetic.
func New(order int) *Stencil {
	s := &Stencil{Order: order, Depth: Depth(order)}
	k := s.Depth
	for j := range k {
		// Cell k-1 is at 0 and the face at 1/2; polynomials j and j+1 share k-1 cells.
		s.step[j] = rounded(newtonBasis(j+2-k, k-1).at(big.NewRat(1, 2)))
		if order%2 == 1 {
			s.linear[j] = float64(new(big.Int).Binomial(int64(order), int64(2*j)).Int64())
			s.deriveIndicator(j)
		}
	}
	return s
}

// deriveIndicator writes Σ ∫ (derivative of polynomial j)² over the cell as a
// sum of squares, by completing one square after another.
func (s *Stencil) deriveIndicator(j int) {
	n := s.Depth - 1
	var form [maxWENODepth - 1][maxWENODepth - 1]big.Rat
	for a := range n {
		for b := range n {
			p, q := newtonBasis(j-n, a+1), newtonBasis(j-n, b+1)
			for range n {
				p, q = p.derivative(), q.derivative()
				form[a][b].Add(&form[a][b], p.times(q).cellIntegral())
			}
		}
	}
	for l := range n {
		s.weight[j][l] = rounded(&form[l][l])
		for a := l + 1; a < n; a++ {
			ratio := new(big.Rat).Quo(&form[l][a], &form[l][l])
			s.mix[j][l][a] = rounded(ratio)
			for b := l + 1; b < n; b++ {
				form[a][b].Sub(&form[a][b], new(big.Rat).Mul(ratio, &form[l][b]))
			}
		}
	}
}

func rounded(r *big.Rat) float64 {
	f, _ := r.Float64() // the second result only says whether it is exact
	return f
}

// polynomial holds coefficients, from the constant term up.
type polynomial [2 * MaxDepth]big.Rat

// newtonBasis returns (x-first)(x-first-1)…/degree!, the polynomial that
// multiplies a forward difference.
func newtonBasis(first, degree int) *polynomial {
	p := new(polynomial)
	p[0].SetInt64(1)
	for i := range int64(degree) {
		factor := new(polynomial)
		factor[0].SetFrac64(-int64(first)-i, i+1)
		factor[1].SetFrac64(1, i+1)
		p = p.times(factor)
	}
	return p
}

func (p *polynomial) times(q *polynomial) *polynomial {
	product := new(polynomial)
	for i := range p {
		for j := range len(p) - i {
			product[i+j].Add(&product[i+j], new(big.Rat).Mul(&p[i], &q[j]))
		}
	}
	return product
}

func (p *polynomial) derivative() *polynomial {
	d := new(polynomial)
	for i := 1; i < len(p); i++ {
		d[i-1].Mul(&p[i], big.NewRat(int64(i), 1))
	}
	return d
}

func (p *polynomial) at(x *big.Rat) *big.Rat {
	value := new(big.Rat)
	for i := len(p) - 1; i >= 0; i-- {
		value.Add(value.Mul(value, x), &p[i])
	}
	return value
}

// cellIntegral integrates from -1/2 to 1/2.
func (p *polynomial) cellIntegral() *big.Rat {
	sum := new(big.Rat)
	for i := 0; i < len(p); i += 2 {
		sum.Add(sum, new(big.Rat).Mul(&p[i], big.NewRat(1, int64(i+1)<<i)))
	}
	return sum
}
