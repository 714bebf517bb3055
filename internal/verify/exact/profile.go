package riemann

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/machine"
	"rmhd/physics"
	"rmhd/solver"
)

// ErrNotRiemann says that a case is not two constant states on a line.
var ErrNotRiemann = errors.New("not a Riemann problem")

// Point is the state at a position along the line.
type Point struct {
	X float64
	physics.Primitive
}

// Profile returns the exact solution of a one-dimensional problem at time t, as
// a piecewise-linear profile in which X repeats at each jump. It samples exact
// if that is not nil, and otherwise solves the Riemann problem.
func Profile(p solver.Problem, exact solver.StateFunc, t float64) ([]Point, error) {
	if exact != nil {
		const smooth = 1000 // enough points for a curve, however coarse the mesh
		axis, err := lineAxis(p.Mesh)
		if err != nil {
			return nil, err
		}
		if !p.Mesh.Stretch[axis].IsSet() { // a stretch places only its own cells
			p.Mesh.Cells[axis] *= (smooth + p.Mesh.Cells[axis] - 1) / p.Mesh.Cells[axis]
		}
		return Sample(p.Mesh, exact, t)
	}
	line, err := SolveLine(p)
	if err != nil {
		return nil, err
	}
	if err := line.Holds(t); err != nil {
		return nil, err
	}
	return line.Profile(t), nil
}

const pointBytes = 9 * 8

// Sample returns a state at the cell centres of a one-dimensional mesh.
func Sample(mesh decomp.Mesh, state solver.StateFunc, t float64) ([]Point, error) {
	axis, err := lineAxis(mesh)
	if err != nil {
		return nil, err
	}
	// Finding the jump takes one list of points, and the profile a second.
	task := fmt.Sprintf("the exact solution on %d cells", mesh.Cells[axis])
	if err := machine.NodeMemory().Require(task, 2*pointBytes*int64(mesh.Cells[axis])); err != nil {
		return nil, fmt.Errorf("%w: take fewer cells", err)
	}
	points := make([]Point, mesh.Cells[axis])
	for i := range points {
		x := mesh.Center(axis, i)
		points[i] = Point{x, state(site(mesh, axis, i, x, t))}
	}
	return points, nil
}

func lineAxis(mesh decomp.Mesh) (int, error) {
	axis := slices.Index(mesh.Cells[:], mesh.CellCount())
	if axis < 0 {
		return 0, fmt.Errorf("%w: the mesh is not one-dimensional", ErrNotRiemann)
	}
	return axis, nil
}

func site(mesh decomp.Mesh, axis, cell int, x, t float64) solver.Site {
	s := solver.Site{T: t}
	at := [3]float64{mesh.Center(0, 0), mesh.Center(1, 0), mesh.Center(2, 0)}
	s.Cell[axis], at[axis] = cell, x
	s.X, s.Y, s.Z = at[0], at[1], at[2]
	return s
}

// Line is the solution of a Riemann problem, placed on a problem's mesh.
type Line struct {
	*Solution
	// Origin is the position of the initial jump.
	Origin  float64
	axis    int
	problem solver.Problem
}

// SolveLine finds the two states and the jump in a problem's initial data, and solves it.
func SolveLine(p solver.Problem) (*Line, error) {
	if p.Mesh.Geometry != decomp.Cartesian {
		return nil, fmt.Errorf("%w: the mesh is %s, so its waves are not plane", ErrNotRiemann, p.Mesh.Geometry)
	}
	if p.Sources.Force != nil || p.Sources.Heating != nil {
		return nil, fmt.Errorf("%w: a force or heating acts", ErrNotRiemann)
	}
	cells, err := Sample(p.Mesh, p.Initial, 0)
	if err != nil {
		return nil, err
	}
	line := &Line{axis: slices.Index(p.Mesh.Cells[:], len(cells)), problem: p}
	left, right := cells[0].Primitive, cells[len(cells)-1].Primitive
	first := slices.IndexFunc(cells, func(c Point) bool { return c.Primitive != left })
	if first < 0 {
		return nil, fmt.Errorf("%w: the initial state is uniform", ErrNotRiemann)
	}
	line.Origin = line.locateJump(first, left)
	for _, c := range cells[first:] {
		// A formula such as sign(x) may give a cell on the jump a state of its own.
		if c.Primitive != right && c.X != line.Origin {
			return nil, fmt.Errorf("%w: the initial data has a third state at %s = %g", ErrNotRiemann, decomp.AxisName(line.axis), c.X)
		}
	}
	tube := Tube{Gas: p.Gas(), Left: swap(left, line.axis), Right: swap(right, line.axis)}
	line.Solution, err = tube.Solve(coarseRun)
	return line, err
}

// locateJump bisects the initial data between the first cell that is not in the
// left state and the one before. Data that only knows cells jumps at their face.
func (l *Line) locateJump(cell int, left physics.Primitive) float64 {
	mesh := l.problem.Mesh
	lower, upper := mesh.Center(l.axis, cell-1), mesh.Center(l.axis, cell)
	face, resolution := (lower+upper)/2, 1e-9*(upper-lower)
	for range 64 {
		middle, owner := (lower+upper)/2, cell
		if middle < face {
			owner--
		}
		if l.problem.Initial(site(mesh, l.axis, owner, middle, 0)) == left {
			lower = middle
		} else {
			upper = middle
		}
	}
	for _, round := range []float64{0, mesh.Center(l.axis, cell), face} {
		if lower-resolution <= round && round <= upper+resolution {
			return round
		}
	}
	return upper
}

// swap exchanges the x components with those along the axis.
func swap(s physics.Primitive, axis int) physics.Primitive {
	s.V[0], s.V[axis] = s.V[axis], s.V[0]
	s.B[0], s.B[axis] = s.B[axis], s.B[0]
	return s
}

// Holds reports whether the boundaries leave the solution on an unbounded line
// undisturbed until time t. Open ones are taken to let the waves out.
func (l *Line) Holds(t float64) error {
	waves, mesh := l.Waves(), l.problem.Mesh
	reached := [2]bool{l.Origin+waves[0].Head*t < mesh.Lower[l.axis], l.Origin+waves[len(waves)-1].Head*t > mesh.Upper[l.axis]}
	for end, boundary := range l.problem.Boundaries[l.axis] {
		outer := l.At(float64(2*end - 1))
		isAlong := outer.B[1] == 0 && outer.B[2] == 0
		mirrored, isMirror := map[halo.Boundary]bool{
			halo.Reflect: outer.V[0] == 0 && (outer.B[0] == 0 || outer.V == physics.Vec3{} && isAlong),
			halo.Equator: outer.V[0] == 0 && isAlong,
		}[boundary]
		if t > 0 && (boundary == halo.Periodic || isMirror && (reached[end] || !mirrored)) {
			return fmt.Errorf("%w: its %q boundary sends in waves of its own", ErrNotRiemann, boundary)
		}
	}
	return nil
}

// State is the solution as a solver.StateFunc.
func (l *Line) State(s solver.Site) physics.Primitive {
	return l.stateAt([3]float64{s.X, s.Y, s.Z}[l.axis], s.T)
}

func (l *Line) stateAt(x, t float64) physics.Primitive {
	if x == l.Origin && t == 0 {
		return swap(l.At(1), l.axis)
	}
	return swap(l.At((x-l.Origin)/t), l.axis)
}

// fanPoints makes linear interpolation inside a fan good to about 1e-6.
const fanPoints = 1000

// Profile returns the solution at the ends of the mesh, at its cell centres, on
// both sides of each wave and at enough points in each fan to interpolate linearly.
func (l *Line) Profile(t float64) []Point {
	mesh := l.problem.Mesh
	lower, upper := mesh.Lower[l.axis], mesh.Upper[l.axis]
	var points []Point
	edge := lower
	for _, p := range l.outline() {
		// Waves that travel together must keep their order through round-off.
		if x := l.Origin + p.X*t; lower < x && x < upper {
			edge = max(edge, x)
			points = append(points, Point{edge, swap(p.Primitive, l.axis)})
		}
	}
	if t == 0 {
		points = []Point{{l.Origin, l.stateAt(lower, 0)}, {l.Origin, l.stateAt(upper, 0)}}
	}
	outline := points
	points = slices.Grow(points, mesh.Cells[l.axis]+2)
	byX := func(p Point, x float64) int { return cmp.Compare(p.X, x) }
	for i := -1; i <= mesh.Cells[l.axis]; i++ {
		x := min(max(mesh.Center(l.axis, i), lower), upper)
		if _, listed := slices.BinarySearchFunc(outline, x, byX); !listed {
			points = append(points, Point{x, l.stateAt(x, t)})
		}
	}
	slices.SortStableFunc(points, func(a, b Point) int { return byX(a, b.X) })
	return points
}

// outline lists the edges of the waves and the insides of the fans from left to right, at t = 1.
func (s *Solution) outline() []Point {
	var points []Point
	for i, w := range s.Waves() {
		own := []Point{{w.Head, w.Ahead}}
		if w.fan != nil {
			own = append(own, w.fan.samples(fanPoints)[1:]...)
		}
		own = append(own, Point{w.Tail, w.Behind})
		if i > len(s.Left) {
			slices.Reverse(own)
		}
		points = append(points, own...)
	}
	return points
}
