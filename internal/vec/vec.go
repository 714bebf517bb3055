// Package vec is the algebra of vectors in space, for formulas.
package vec

// V is a vector in space.
type V [3]float64

// Plus returns a + b.
func (a V) Plus(b V) V { return V{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }

// Minus returns a - b.
func (a V) Minus(b V) V { return V{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// Times returns s a.
func (a V) Times(s float64) V { return V{a[0] * s, a[1] * s, a[2] * s} }

// Each returns the products of the components.
func (a V) Each(b V) V { return V{a[0] * b[0], a[1] * b[1], a[2] * b[2]} }

// PlusTimes returns a + s b.
func (a V) PlusTimes(s float64, b V) V { return V{a[0] + s*b[0], a[1] + s*b[1], a[2] + s*b[2]} }

// Dot returns a·b.
func (a V) Dot(b V) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// PlusDot returns s + a·b, in one operation fewer than the plain sum.
func PlusDot(s float64, a, b V) float64 { return s + a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Cross returns a × b.
func (a V) Cross(b V) V {
	return V{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// PlusCross returns a + b × c, in fewer operations than the plain sum.
func (a V) PlusCross(b, c V) V {
	return V{a[0] + b[1]*c[2] - b[2]*c[1], a[1] + b[2]*c[0] - b[0]*c[2], a[2] + b[0]*c[1] - b[1]*c[0]}
}

// Rounded keeps a product that a is made of from fusing with a later sum.
func (a V) Rounded() V { return V{float64(a[0]), float64(a[1]), float64(a[2])} }
