package physics

// Vec3 is a vector in space.
type Vec3 [3]float64

func (a Vec3) plus(b Vec3) Vec3     { return Vec3{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }
func (a Vec3) times(s float64) Vec3 { return Vec3{a[0] * s, a[1] * s, a[2] * s} }
func (a Vec3) dot(b Vec3) float64   { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// plusTimes returns a + s b.
func (a Vec3) plusTimes(s float64, b Vec3) Vec3 {
	return Vec3{a[0] + s*b[0], a[1] + s*b[1], a[2] + s*b[2]}
}

// plusDot returns s + a·b, in one operation fewer than the plain sum.
func plusDot(s float64, a, b Vec3) float64 { return s + a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a Vec3) cross(b Vec3) Vec3 {
	return Vec3{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func unitVector(axis int) Vec3 {
	var e Vec3
	e[axis] = 1
	return e
}
