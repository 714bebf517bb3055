package exact

import (
	"cmp"
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/physics/riemann"
	"rmhd/solver"
)

// Line is the solution of a Riemann problem, placed on a problem's mesh.
type Line struct {
	*riemann.Solution
	// Origin is the position of the initial jump.
	Origin  float64
	axis    int
	problem solver.Problem
}

// SolveLine finds the two states and the jump in a problem's initial data, and solves it.
func SolveLine(p solver.Problem) (*Line, error) {
	if p.Mesh.Geometry != decomp.Cartesian {
		return nil, fmt.Errorf("%w: the mesh is %s, so its waves are not plane", riemann.ErrNotRiemann, p.Mesh.Geometry)
	}
	if p.Sources.Any() {
		return nil, fmt.Errorf("%w: a force or heating acts", riemann.ErrNotRiemann)
	}
	cells, err := Sample(p.Mesh, p.Initial, p.StartTime)
	if err != nil {
		return nil, err
	}
	line := &Line{axis: slices.Index(p.Mesh.Cells[:], len(cells)), problem: p}
	left, right := cells[0].Primitive, cells[len(cells)-1].Primitive
	first := slices.IndexFunc(cells, func(c riemann.Point) bool { return c.Primitive != left })
	if first < 0 {
		return nil, fmt.Errorf("%w: the initial state is uniform", riemann.ErrNotRiemann)
	}
	line.Origin = line.locateJump(first, left)
	for _, c := range cells[first:] {
		// A formula such as sign(x) may give a cell on the jump a state of its own.
		if c.Primitive != right && c.X != line.Origin {
			return nil, fmt.Errorf("%w: the initial data has a third state at %s = %g", riemann.ErrNotRiemann, decomp.AxisName(line.axis), c.X)
		}
	}
	tube := riemann.Tube{Gas: p.Gas(), Left: swap(left, line.axis), Right: swap(right, line.axis)}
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
		if l.problem.Initial(site(mesh, l.axis, owner, middle, l.problem.StartTime)) == left {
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
	t -= l.problem.StartTime
	waves, mesh := l.Waves(), l.problem.Mesh
	reached := [2]bool{l.Origin+waves[0].Head*t < mesh.Lower[l.axis], l.Origin+waves[len(waves)-1].Head*t > mesh.Upper[l.axis]}
	for end, boundary := range l.problem.Boundaries[l.axis] {
		outer := l.At(float64(2*end - 1))
		isAlong := outer.B[1] == 0 && outer.B[2] == 0
		mirrored, isMirror := map[halo.Boundary]bool{
			halo.Reflect:   outer.V[0] == 0 && (outer.B[0] == 0 || outer.V == physics.Vec3{} && isAlong),
			halo.Conductor: outer.V[0] == 0,
			halo.Equator:   outer.V[0] == 0 && isAlong,
		}[boundary]
		isBarred := boundary == halo.Diode && outer.V[0]*float64(1-2*end) > 0
		if t > 0 && (boundary == halo.Periodic || isBarred || isMirror && (reached[end] || !mirrored)) {
			return fmt.Errorf("%w: its %q boundary sends in waves of its own", riemann.ErrNotRiemann, boundary)
		}
	}
	return nil
}

// State is the solution as a solver.StateFunc.
func (l *Line) State(s solver.Site) physics.Primitive {
	return l.stateAt([3]float64{s.X, s.Y, s.Z}[l.axis], s.T-l.problem.StartTime)
}

// stateAt takes the time since the start.
func (l *Line) stateAt(x, t float64) physics.Primitive {
	if x == l.Origin && t == 0 {
		return swap(l.At(1), l.axis)
	}
	return swap(l.At((x-l.Origin)/t), l.axis)
}

// Profile returns the solution at the ends of the mesh, at its cell centres, on
// both sides of each wave and at enough points in each fan to interpolate linearly.
func (l *Line) Profile(t float64) []riemann.Point {
	t -= l.problem.StartTime
	mesh := l.problem.Mesh
	lower, upper := mesh.Lower[l.axis], mesh.Upper[l.axis]
	var points []riemann.Point
	edge := lower
	for _, p := range l.Outline() {
		// Waves that travel together must keep their order through round-off.
		if x := l.Origin + p.X*t; lower < x && x < upper {
			edge = max(edge, x)
			points = append(points, riemann.Point{X: edge, Primitive: swap(p.Primitive, l.axis)})
		}
	}
	if t == 0 {
		points = []riemann.Point{{X: l.Origin, Primitive: l.stateAt(lower, 0)}, {X: l.Origin, Primitive: l.stateAt(upper, 0)}}
	}
	outline := points
	points = slices.Grow(points, mesh.Cells[l.axis]+2)
	byX := func(p riemann.Point, x float64) int { return cmp.Compare(p.X, x) }
	for i := -1; i <= mesh.Cells[l.axis]; i++ {
		x := min(max(mesh.Center(l.axis, i), lower), upper)
		if _, listed := slices.BinarySearchFunc(outline, x, byX); !listed {
			points = append(points, riemann.Point{X: x, Primitive: l.stateAt(x, t)})
		}
	}
	slices.SortStableFunc(points, func(a, b riemann.Point) int { return byX(a, b.X) })
	return points
}
