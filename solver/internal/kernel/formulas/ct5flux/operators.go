package ct5flux

import "rmhd/decomp/metric"

// The operators along one axis. Each takes its points in rising order, and adds
// them in pairs from both ends, so that mirror images round alike.

// Reach is how far the widest operator reaches to each side.
const Reach = 5

// Stack is how many places along y or z a kernel with a wide stencil takes at once. They share most of
// what it loads, and the loads are its cost. A taller stack would make the scheme keep too much in cache.
const Stack = 3

// Line is the points of that operator.
type Line [2*Reach + 1]float64

// interpolate is J, from centres to faces or from faces to centres.
func interpolate(a [6]*float64) float64 {
	return metric.JFar*(*a[0]+*a[5]) + metric.JMiddle*(*a[1]+*a[4]) + metric.JNear*(*a[2]+*a[3])
}

// interpolateWeighted is J with a factor for each of its weights.
func interpolateWeighted(factors [6]float64, a [6]*float64) float64 {
	var weighted [6]float64
	var line [6]*float64
	for i := range line {
		weighted[i], line[i] = float64(factors[i]**a[i]), &weighted[i]
	}
	return interpolate(line)
}

// Smoothing returns the weights of M = IJ, from the middle outwards.
func Smoothing() [Reach + 1]float64 {
	return [...]float64{60858.0 / 86400, 19636.0 / 86400, -8648.0 / 86400, 1953.0 / 86400, -181.0 / 86400, 11.0 / 86400}
}

// Smooth is M.
func (a Line) Smooth() float64 {
	weights := Smoothing()
	sum := weights[0] * a[Reach]
	for r := 1; r <= Reach; r++ {
		sum += weights[r] * (a[Reach+r] + a[Reach-r])
	}
	return sum
}

// Derivative returns the weights of δI, from the middle outwards.
func Derivative() [3]float64 { return [...]float64{3.0 / 4, -3.0 / 20, 1.0 / 60} }

// Slope is the sixth-order derivative D, given 1/Δx.
func (a Line) Slope(over float64) float64 {
	sum := 0.0
	for r, weight := range Derivative() {
		sum += weight * over * (a[Reach+1+r] - a[Reach-1-r])
	}
	return sum
}

// ToCorner takes six centres, each with a weight, to the corner between the middle
// two: by δ if differentiate is set, and otherwise by J. It adds the result to a base.
//
//kernel:rows
func ToCorner(differentiate bool, over float64, weights [6]float64, a [6]*float64, base, corner *float64) {
	if differentiate {
		*corner = *base + over*(float64(weights[3]**a[3])-float64(weights[2]**a[2]))
	} else {
		*corner = *base + float64(interpolateWeighted(weights, a))
	}
}
