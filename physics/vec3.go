package physics

import "rmhd/internal/vec"

// Vec3 is a vector in space.
type Vec3 [3]float64

func (a Vec3) plus(b Vec3) Vec3                 { return Vec3(vec.V(a).Plus(vec.V(b))) }
func (a Vec3) times(s float64) Vec3             { return Vec3(vec.V(a).Times(s)) }
func (a Vec3) dot(b Vec3) float64               { return vec.V(a).Dot(vec.V(b)) }
func (a Vec3) cross(b Vec3) Vec3                { return Vec3(vec.V(a).Cross(vec.V(b))) }
func (a Vec3) plusTimes(s float64, b Vec3) Vec3 { return Vec3(vec.V(a).PlusTimes(s, vec.V(b))) }
func plusDot(s float64, a, b Vec3) float64      { return vec.PlusDot(s, vec.V(a), vec.V(b)) }

func unitVector(axis int) Vec3 {
	var e Vec3
	e[axis] = 1
	return e
}
