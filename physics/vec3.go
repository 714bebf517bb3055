package physics

// Vec3 is a vector in space.
type Vec3 [3]float64

// Plus returns a + b.
func (a Vec3) Plus(b Vec3) Vec3 { return Vec3{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }

// Minus returns a - b.
func (a Vec3) Minus(b Vec3) Vec3 { return Vec3{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// Times returns s a.
func (a Vec3) Times(s float64) Vec3 { return Vec3{a[0] * s, a[1] * s, a[2] * s} }

// Each returns the products of the components.
func (a Vec3) Each(b Vec3) Vec3 { return Vec3{a[0] * b[0], a[1] * b[1], a[2] * b[2]} }

// PlusTimes returns a + s b.
func (a Vec3) PlusTimes(s float64, b Vec3) Vec3 {
	return Vec3{a[0] + s*b[0], a[1] + s*b[1], a[2] + s*b[2]}
}

// Dot returns a·b.
func (a Vec3) Dot(b Vec3) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// PlusDot returns s + a·b, in one operation fewer than the plain sum.
func PlusDot(s float64, a, b Vec3) float64 { return s + a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Cross returns a × b.
func (a Vec3) Cross(b Vec3) Vec3 {
	return Vec3{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// PlusCross returns a + b × c, in fewer operations than the plain sum.
func (a Vec3) PlusCross(b, c Vec3) Vec3 {
	return Vec3{a[0] + b[1]*c[2] - b[2]*c[1], a[1] + b[2]*c[0] - b[0]*c[2], a[2] + b[0]*c[1] - b[1]*c[0]}
}

// Rounded keeps a product that a is made of from fusing with a later sum.
func (a Vec3) Rounded() Vec3 { return Vec3{float64(a[0]), float64(a[1]), float64(a[2])} }

func unitVector(axis int) Vec3 {
	var e Vec3
	e[axis] = 1
	return e
}
