package riemann

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"rmhd/physics"
)

// fanState holds ln ρ, the spatial four-velocity, B2 and B3.
type fanState [6]float64

func (y fanState) plus(c float64, slope fanState) fanState {
	floats.AddScaled(y[:], c, slope[:])
	return y
}

// fan is a rarefaction: an integral curve of one family's eigenvector. Its
// parameter is the length in ln ρ and in the relative transverse field, so it
// stays regular where a wave changes only one of the two.
type fan struct {
	ahead  fluid
	family Family
	side   float64
	nodes  []fanNode
	// pressure is the isentrope of the state ahead.
	pressure func(compression float64) float64
	// normalField is what the results carry: the search leaves out one that exerts no force.
	normalField float64
}

type fanNode struct {
	length float64
	y      fanState
	tangent
}

// tangent is the direction in which a state expands, per unit length.
type tangent struct {
	slope fanState
	speed float64
	// pressure and field are the slopes of the logarithms of the total
	// pressure and of the transverse field.
	pressure, field float64
}

func expansion(f *fluid, family Family, side float64) tangent {
	w := f.front(f.magnetosonicSpeed(family, side))
	stiffness := f.stiffness()
	// Two linearised jump conditions each give the direction. Take the one
	// that does not vanish at the nearer degeneracy.
	dTau, dField := w.alpha, -1.0
	if math.Abs(w.alpha)/f.volume() < math.Abs(1-stiffness/w.j2) {
		dTau, dField = w.chi, stiffness-w.j2
	}
	dRho := -stiffness * dTau / f.bulkModulus()
	norm := math.Abs(dRho)
	if f.b2 > 0 {
		norm = math.Hypot(dRho, dField*math.Sqrt(w.chi/f.b2))
	}
	norm = math.Copysign(norm, dTau)
	dTau, dField, dRho = dTau/norm, dField/norm, dRho/norm

	du := f.u.times(-dRho).plus(dField, w.deflection(f.volume()))
	dv := du.plus(-du[0]/f.u[0], f.u).times(1 / f.u[0])
	slope := fanState{dRho, du[1], du[2], du[3]}
	for k := 1; k < 3; k++ {
		slope[3+k] = (f.B[0]*dv[k+1] - f.B[k]*dv[1]) / (f.V[0] - w.speed)
	}
	return tangent{slope: slope, speed: w.speed, pressure: -w.j2 * dTau / f.totalPressure(), field: dField}
}

func (f *fan) state(y fanState) physics.Primitive {
	compression := math.Exp(y[0])
	return physics.Primitive{
		Rho: f.ahead.Rho * compression,
		V:   vec4{0, y[1], y[2], y[3]}.velocity(),
		B:   physics.Vec3{f.ahead.B[0], y[4], y[5]},
		P:   f.pressure(compression),
	}
}

func (f *fan) tangent(y fanState) tangent {
	state := newFluid(f.state(y), f.ahead.gas)
	return expansion(&state, f.family, f.side)
}

// advance takes one classical Runge-Kutta step.
func (f *fan) advance(from fanNode, h float64) fanNode {
	k2 := f.tangent(from.y.plus(h/2, from.slope)).slope
	k3 := f.tangent(from.y.plus(h/2, k2)).slope
	k4 := f.tangent(from.y.plus(h, k3)).slope
	y := from.y.plus(h/6, from.slope).plus(h/3, k2).plus(h/3, k3).plus(h/6, k4)
	return fanNode{length: from.length + h, y: y, tangent: f.tangent(y)}
}

// difference measures two nearby states against the size of their velocity and field.
func (f *fan) difference(a, b fanState) float64 {
	d := a.plus(-1, b)
	velocity := floats.Norm(d[1:4], 2) / (floats.Norm(a[1:4], 2) + math.Abs(f.nodes[0].speed-f.ahead.V[0]))
	field := math.Hypot(d[4], d[5]) / (math.Hypot(a[4], a[5]) + math.Abs(f.ahead.B[0]) + math.SmallestNonzeroFloat64)
	return math.Abs(d[0]) + velocity + field
}

const (
	fanTolerance = 1e-9 // of the error estimate of one step
	fanAttempts  = 600
)

// rarefaction follows the curve for the given length, with step doubling, or
// until the transverse field is gone. It returns the length that it covered,
// which is NaN if the curve cannot be followed.
func rarefaction(ahead *fluid, family Family, side float64, start tangent, length float64) (Wave, float64) {
	node := fanNode{y: fanState{0, ahead.u[1], ahead.u[2], ahead.u[3], ahead.B[1], ahead.B[2]}, tangent: start}
	f := &fan{ahead: *ahead, family: family, side: side, nodes: []fanNode{node}, pressure: ahead.isentrope()}
	step := 0.05
	for range fanAttempts {
		untilSwitchOff := 1 / max(0, -node.field)
		if node.length == length || untilSwitchOff < fanTolerance {
			return Wave{Family: family, Head: start.speed, Tail: node.speed, Ahead: ahead.Primitive, Behind: f.state(node.y), fan: f}, node.length
		}
		left := length - node.length
		h := min(step, left, 0.9*untilSwitchOff)
		half := f.advance(node, h/2)
		next := f.advance(half, h/2)
		estimate := f.difference(next.y, f.advance(node, h).y)
		if !(estimate <= fanTolerance) {
			step = h / 3
			continue
		}
		if h == left {
			next.length = length
		}
		node, f.nodes = next, append(f.nodes, half, next)
		step = h * min(3, 0.8*math.Pow(fanTolerance/estimate, 0.2))
	}
	return Wave{}, math.NaN()
}

func (f *fan) point(node fanNode) Point {
	p := Point{X: node.speed, Primitive: f.state(node.y)}
	p.B[0] = f.normalField
	return p
}

// at returns the state inside the fan whose characteristic has the given speed.
func (f *fan) at(speed float64) physics.Primitive {
	i := sort.Search(len(f.nodes)-2, func(i int) bool { return f.side*(f.nodes[i+1].speed-speed) <= 0 })
	from := f.nodes[i]
	h := findRoot(func(h float64) float64 { return f.side * (speed - f.advance(from, h).speed) }, 0, f.nodes[i+1].length-from.length)
	return f.point(f.advance(from, h)).Primitive
}

// samples returns about count states, evenly spread along the curve, with their speeds as X.
func (f *fan) samples(count int) []Point {
	var points []Point
	total := f.nodes[len(f.nodes)-1].length
	for i, from := range f.nodes[:len(f.nodes)-1] {
		width := f.nodes[i+1].length - from.length
		parts := math.Ceil(float64(count) * width / total)
		for k := 0.0; k < parts; k++ {
			points = append(points, f.point(f.advance(from, width*k/parts)))
		}
	}
	return points
}
