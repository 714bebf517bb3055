package ct5flux

import (
	"unsafe"

	"rmhd/decomp/metric"
	"rmhd/physics"
)

// A mirror puts a kink into any gradient at a wall. These formulas allow for it: docs/sides.md, "Walls".
// They serve few cells, and so have no kernels. Their cells are counted from the wall.

// ProfileU is the place of u in a row of Profile.
const ProfileU = int(unsafe.Offsetof(Profile{}.U) / 8)

const (
	// WallCells is how many cells have a central flux that reaches past a wall.
	WallCells = 3
	// FitCells is how many tell of the profile there.
	FitCells = 4
)

// wallLine holds a variable in the latter.
type wallLine [FitCells]float64

// atWall returns the value of their cubic at the wall.
func (a wallLine) atWall() float64 { return (35*(a[0]-a[1]) + 21*a[2] - 5*a[3]) / 16 }

// curvature returns its second derivative there.
func (a wallLine) curvature() float64 {
	return 2.5*secondDifference(&a[0], &a[1], &a[2]) - 1.5*secondDifference(&a[1], &a[2], &a[3])
}

// slope returns that of the parabola through the first three. The bounds leave none beside a shock, nor in a smooth
// symmetric profile, where the cubic's has the other sign. That is only a bound, for as the slope it would be unstable.
func (a wallLine) slope() float64 {
	near, middle, far := a[1]-a[0], a[2]-a[1], a[3]-a[2]
	return minmod(2*near-middle, 2*minmod(3*(near-middle)+far, minmod(near, middle)))
}

// WallStencil is the cells around a face, from the wall's side of it on.
type WallStencil [2 * WallCells]float64

// Jump returns twice ⟪a⟫ for a variable that the mirror leaves even, at the face 1 or 2 cells from a wall.
func (a WallStencil) Jump(face int) float64 {
	first := WallCells - face
	slope := wallLine(a[first:]).slope()
	var line JumpStack
	for i := range a {
		if line[i] = &a[i]; i < first {
			a[i] -= float64(2*(first-i)-1) * slope
		}
	}
	return stackJump(line, 0)
}

// Loads describes a normal force in the cells at a wall. A load is a force times the cell's volume and β.
type Loads struct {
	force wallLine
	// A tangential field bears the load lever × ∂(hB), with the derivative by the index.
	field, lever [2]wallLine
}

// Set takes the force per volume in a cell. With a field, it must count away from the wall.
func (l *Loads) Set(cell int, force, volume, beta float64) { l.force[cell] = force * volume * beta }

// SetField takes the field in a cell, where that is even in the mirror across an axis, and the cell's scale factors.
func (l *Loads) SetField(cell, axis int, b, h physics.Vec3, volume, beta float64) {
	for i, k := range Tangents(axis) {
		l.field[i][cell], l.lever[i][cell] = h[k]*b[k], b[k]*volume*beta/(h[k]*h[axis])
	}
}

// Excess returns the share by which the force in a cell must grow. The central terms take
// the gradient that bears it across the kink, and so find it larger by that share.
func (l *Loads) Excess(cell int) float64 {
	load, curvature := l.force.atWall(), l.force.curvature()
	for i, lever := range l.lever {
		load += l.field[i].slope() * (lever[cell] - lever.atWall())
	}
	var missed, ifUniform float64
	weights := Derivative()
	for ghost, weight := range weights[cell:] {
		// A ghost cell lacks the integral of the load from itself to the cell that it shows.
		span := float64(2*ghost + 1)
		missed, ifUniform = missed+weight*span*(load+curvature*span*span/24), ifUniform+weight*span
	}
	// The bounds keep the force's sign, and spare a thin cell the load of a dense one.
	if ratio := missed / (ifUniform * l.force[cell]); ratio > 0 && l.force[cell] != 0 {
		return -ifUniform * min(ratio, 2)
	}
	return 0
}

// AddWallTurns adds the Excess of the centrifugal terms to the rate of one of the cells at a wall across an axis.
func AddWallTurns(axis, cell int, cells *[FitCells]Point, bends *[FitCells]physics.Vec3, factors *[FitCells]metric.Factors, rate *Rate) {
	for k, pair := range metric.Bends() {
		if pair[1] != axis {
			continue
		}
		var loads Loads
		for i := range cells {
			var alone Rate
			AddTurn(pair, bends[i][k], &cells[i], &alone)
			loads.Set(i, alone.Change[physics.Momentum+axis], factors[i].Volume, cells[i].Heat.Beta)
		}
		AddTurn(pair, loads.Excess(cell)*bends[cell][k], &cells[cell], rate)
	}
}
