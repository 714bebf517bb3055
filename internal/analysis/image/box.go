package image

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"rmhd/decomp"
	"rmhd/physics/synchrotron"
)

// region lies between two values of each coordinate. A curved one goes all the way round the z axis.
type region struct {
	lower, upper [3]float64
	geometry     decomp.Geometry
}

func array(v r3.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

// reach returns how far the box extends along a unit vector.
func (b region) reach(direction r3.Vec) (farthest float64) {
	along := func(axis int, share float64) float64 { return max(share*b.lower[axis], share*b.upper[axis]) }
	outwards := math.Hypot(direction.X, direction.Y)
	switch b.geometry {
	case decomp.Cylindrical:
		return along(0, outwards) + along(2, direction.Z)
	case decomp.Spherical:
		theta := math.Atan2(outwards, direction.Z)
		return along(0, math.Cos(theta-min(max(theta, b.lower[1]), b.upper[1])))
	default:
		return along(0, direction.X) + along(1, direction.Y) + along(2, direction.Z)
	}
}

// outline returns the ends of the box along each axis of an observer's map.
func (b region) outline(o synchrotron.Observer) (ends [2][2]float64) {
	for i, direction := range []r3.Vec{o.Right, o.Up} {
		ends[i] = [2]float64{-b.reach(r3.Scale(-1, direction)), b.reach(direction)}
	}
	return ends
}

// across returns the length of the diagonal of the upright box that holds this one.
func (b region) across() (length float64) {
	for _, direction := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		length = math.Hypot(length, b.reach(direction)+b.reach(r3.Scale(-1, direction)))
	}
	return length
}

// holds counts a point on a face to only one of two boxes that touch.
func (b region) holds(p r3.Vec) bool {
	within := func(axis int, x float64) bool { return x >= b.lower[axis] && x < b.upper[axis] }
	switch b.geometry {
	case decomp.Cylindrical:
		return within(0, math.Hypot(p.X, p.Y)) && within(2, p.Z)
	case decomp.Spherical:
		theta := math.Atan2(math.Hypot(p.X, p.Y), p.Z)
		return within(0, r3.Norm(p)) && theta >= b.lower[1] && theta <= b.upper[1]
	default:
		return within(0, p.X) && within(1, p.Y) && within(2, p.Z)
	}
}

// crossings appends in order the distances at which a ray may enter or leave the box.
func (b region) crossings(list []float64, origin, direction r3.Vec) []float64 {
	plane := func(axis int, at float64) {
		if share := array(direction)[axis]; share != 0 {
			list = append(list, (at-array(origin)[axis])/share)
		}
	}
	// surface is where across (x² + y²) + along z² = constant.
	surface := func(across, along, constant float64) {
		dot := func(u, v r3.Vec) float64 { return across*(u.X*v.X+u.Y*v.Y) + along*u.Z*v.Z }
		list = appendRoots(list, dot(direction, direction), dot(origin, direction), dot(origin, origin)-constant)
	}
	for _, corner := range [2][3]float64{b.lower, b.upper} {
		switch b.geometry {
		case decomp.Cylindrical:
			surface(1, 0, corner[0]*corner[0])
			plane(2, corner[2])
		case decomp.Spherical:
			surface(1, 1, corner[0]*corner[0])
			if sin, cos := math.Sincos(corner[1]); math.Abs(cos) < 1e-6 {
				plane(2, 0)
			} else if sin > 1e-6 {
				surface(cos*cos, -sin*sin, 0)
			}
		default:
			for axis, at := range corner {
				plane(axis, at)
			}
		}
	}
	slices.Sort(list)
	return list
}

// appendRoots solves a s² + 2 b s + c = 0, in a form that also holds as a goes to 0.
func appendRoots(list []float64, a, b, c float64) []float64 {
	q := -b - math.Copysign(math.Sqrt(b*b-a*c), b)
	for _, root := range [2]float64{q / a, c / q} {
		if !math.IsNaN(root) && !math.IsInf(root, 0) {
			list = append(list, root)
		}
	}
	return list
}
