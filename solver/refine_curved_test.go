package solver

import (
	"math"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// closedGrids has walls wherever it has no axis or centre.
func closedGrids(t *testing.T, initial StateFunc) map[string]Problem {
	unit, logarithmic := [3]float64{1, 1, 1}, func(s float64) float64 { return math.Exp(s) }
	grids := map[string]Problem{
		"cylinder 1D": gridded(t, decomp.Cylindrical, [3]int{48, 1, 1}, [3]float64{}, unit, initial),
		"sphere 1D":   gridded(t, decomp.Spherical, [3]int{40, 1, 1}, [3]float64{}, unit, initial, sinhMap),
		"cylinder":    gridded(t, decomp.Cylindrical, [3]int{24, 1, 24}, [3]float64{}, unit, initial, sinhMap, nil, wavyMap),
		"annulus":     gridded(t, decomp.Cylindrical, [3]int{16, 1, 24}, [3]float64{0.5}, unit, initial),
		"shell":       gridded(t, decomp.Spherical, [3]int{16, 32, 1}, [3]float64{0.4}, [3]float64{1, math.Pi, 1}, initial, logarithmic),
		"half a ball": gridded(t, decomp.Spherical, [3]int{24, 16, 1}, [3]float64{}, [3]float64{1, math.Pi / 2, 1}, initial),
		"ball":        gridded(t, decomp.Spherical, [3]int{24, 16, 1}, [3]float64{}, [3]float64{1, math.Pi, 1}, initial, sinhMap),
		"stretched":   gridded(t, decomp.Cartesian, [3]int{24, 16, 1}, [3]float64{}, unit, initial, sinhMap, wavyMap),
		"in 3D":       gridded(t, decomp.Cartesian, [3]int{16, 8, 16}, [3]float64{}, unit, initial, sinhMap, wavyMap, wavyMap),
	}
	half := grids["half a ball"]
	half.Boundaries[1][1] = halo.Equator
	grids["half a ball"] = half
	return grids
}

func levelsFor(p Problem) int {
	if p.Mesh.Cells[1] > 1 && p.Mesh.Cells[2] > 1 {
		return 1
	}
	return 2
}

func TestMovingLevelsConserveOnEveryGrid(t *testing.T) {
	inParallelUnlessShort(t)
	for name, p := range closedGrids(t, nil) {
		// The field vanishes on the walls, and as it should on an axis.
		p.Initial = func(s Site) physics.Primitive {
			at, bump := [3]float64{s.X, s.Y, s.Z}, 1.0
			for axis, x := range at {
				if at[axis] = 2 * math.Pi * (x - p.Mesh.Lower[axis]) / (p.Mesh.Upper[axis] - p.Mesh.Lower[axis]); p.Mesh.Active(axis) {
					bump *= math.Pow(math.Sin(at[axis]/2), 2)
				}
			}
			q := jagged(halo.Reflect, 0, 8).Initial(Site{X: at[0], Y: at[1], Z: at[2]})
			q.B = q.B.Times(2 * bump)
			return q
		}
		p.Project = true
		p = withTracers(withLevelsAt(p, levelsFor(p), scrambled(0.25)), speckles)
		t.Run(name, func(t *testing.T) {
			s := start(t, p, Options{})
			first, levels, dye := s.now, s.Levels(), tracerMass(t, s, 0)
			takeSteps(t, s, s.refined.Interval()+5)
			mass, energy := s.now.Mass/first.Mass-1, (s.now.Energy-s.now.EnergyAdded)/first.Energy-1
			t.Logf("%s: mass %.1g, energy %.1g with %.1g added, Div B %.1g, %d retries", name, mass, energy, s.now.EnergyAdded/first.Energy, s.now.DivB, s.now.Retries)
			if !(largest([]float64{mass, energy, s.now.DivB}) < 1e-13 && math.Abs(s.now.EnergyAdded) < 1e-4*first.Energy) || s.Levels().Equal(levels) {
				t.Fail()
			}
			if change := tracerMass(t, s, 0)/dye - 1; !(math.Abs(change) < 1e-13) {
				t.Errorf("the tracer's mass changes by %.1g", change)
			}
			if name == "shell" || name == "ball" {
				half := simulateLevels(t, p, 2, Options{Threads: 1}, 3, nil)
				simulateLevels(t, p, 3, Options{Threads: 2}, 3, half).requireSame(t, "restarted", simulateLevels(t, p, 1, Options{Threads: 1}, 6, nil))
			}
		})
	}
}

// departure returns departureOf after some changes of a mesh.
func departure(t *testing.T, p Problem) float64 {
	s := start(t, p, Options{})
	takeSteps(t, s, s.refined.Interval()+4)
	return departureOf(s)
}

// departureOf returns the largest of any variable from the initial state.
func departureOf(s *Solver) (worst float64) {
	eachLeaf(s, func(cell patch.Cell, q physics.Primitive) {
		want := s.problem.Initial(cell.Site(cell.At, 0))
		v, b := q.V.Minus(want.V), q.B.Minus(want.B)
		worst = max(worst, largest(v[:]), largest(b[:]), math.Abs(q.Rho-want.Rho), math.Abs(q.P-want.P))
	})
	return worst
}

func TestMovingLevelsLeaveAGasAtRestAlone(t *testing.T) {
	inParallelUnlessShort(t)
	for name, p := range closedGrids(t, nil) {
		axial := map[bool]float64{true: 1}[p.Mesh.Geometry == decomp.Cylindrical]
		p.Initial = func(Site) physics.Primitive { return state(1, 0, 0, 0, 0, 0, axial, 0.1) }
		if p.Boundaries[2] = [2]halo.Boundary{halo.Equator, halo.Equator}; name == "annulus" {
			p.Boundaries[0] = [2]halo.Boundary{halo.Inflow, halo.Outflow}
		}
		if off := departure(t, withLevelsAt(p, levelsFor(p), scrambled(0.25))); !(off < 1e-13) {
			t.Errorf("%s, with the axial field %g: off by %.1g", name, axial, off)
		}
	}
}

// One granule of the finest level brings the boundaries of two levels as close as they can be.
func TestNestedLevelsLeaveAnAxialFieldAlone(t *testing.T) {
	inParallelUnlessShort(t)
	for _, inner := range []float64{0, 0.5} {
		p := gridded(t, decomp.Cylindrical, [3]int{40, 1, 40}, [3]float64{inner}, [3]float64{1, 1, 1}, func(Site) physics.Primitive {
			return state(1, 0, 0, 0, 0, 0, 1, 0.1)
		})
		p.Boundaries[2] = [2]halo.Boundary{halo.Equator, halo.Equator}
		off := departure(t, withLevelsAt(p, 2, func(s Site) float64 {
			return map[bool]float64{true: 2}[s.Cell[0]>>(2+s.Level) == 3 && s.Cell[2]>>(2+s.Level) == 3]
		}))
		if !(off < 1e-10) {
			t.Errorf("from r = %g: off by %.1g", inner, off)
		}
	}
}

func TestMovingLevelsLeaveAUniformFieldInAStretchedBoxAlone(t *testing.T) {
	inParallelUnlessShort(t)
	for _, name := range []string{"stretched", "in 3D"} {
		for kind, b := range map[halo.Boundary]physics.Vec3{halo.Outflow: {0.6, -0.64, 0.48}, halo.Reflect: {1}} {
			p := closedGrids(t, func(Site) physics.Primitive { return physics.Primitive{Rho: 1, B: b, P: 0.1} })[name]
			p.Boundaries = [3][2]halo.Boundary{{halo.Outflow, halo.Inflow}, {kind, kind}, {kind, kind}}
			if off := departure(t, withLevelsAt(p, levelsFor(p), scrambled(0.25))); !(off < 1e-13) {
				t.Errorf("%s, %v: off by %.1g", name, kind, off)
			}
		}
	}
}

// The components vary, so the base alone is off by 5e-9 here.
func TestMovingLevelsLeaveAnAxialFieldOnASphereAlone(t *testing.T) {
	inParallelUnlessShort(t)
	for name, c := range map[string]struct {
		inner, end float64
		polar      int
		radial     func(float64) float64
	}{
		"shell":       {0.4, math.Pi, 64, nil},
		"logarithmic": {0.4, math.Pi, 64, math.Exp},
		"half a ball": {0, math.Pi / 2, 32, nil},
		"ball":        {0, math.Pi, 64, nil},
	} {
		p := gridded(t, decomp.Spherical, [3]int{24, c.polar, 1}, [3]float64{c.inner}, [3]float64{1, c.end, 1}, axialField, c.radial)
		if p.Boundaries[0][1], p.Background = halo.Outflow, axialField; c.inner > 0 {
			p.Boundaries[0][0] = halo.Inflow
		}
		if c.end < math.Pi {
			p.Boundaries[1][1] = halo.Equator
		}
		off := departure(t, withLevelsAt(p, 2, scrambled(0.15)))
		if t.Logf("%s: off by %.1g", name, off); !(off < 1e-8) {
			t.Fail()
		}
	}
}

func TestAMagnetisedStreamCrossesARefinedCentre(t *testing.T) {
	inParallelUnlessShort(t)
	// The field is not uniform, so that the faces carry it.
	p := wholeSphere(t, 24, 16, func(s Site) physics.Primitive {
		radius := s.X * math.Sin(s.Y)
		b := math.Cos(2 * radius)
		return physics.Primitive{Rho: 1, V: alongAxis(s, 0.3), B: alongAxis(s, 0.3*b), P: 0.1 - 0.045*b*b}
	})
	p.Boundaries[0][1], p.Project = halo.Inflow, true
	for name, level := range map[string]func(Site) bool{
		"fixed":  func(s Site) bool { return s.X < 0.2 && s.Y < 1 },
		"coming": func(s Site) bool { return s.X < 0.2 && s.Y < 1 && s.T > 0.03 },
		"going":  func(s Site) bool { return s.X < 0.2 && s.Y < 1 && s.T < 0.03 },
		"beside": func(s Site) bool { return s.X > 0.4 && s.X < 0.6 && s.Y < 1 },
	} {
		off := departureOf(runTo(t, withLevelsAt(p, 1, func(s Site) float64 { return map[bool]float64{true: 1}[level(s)] }), 0.1))
		if t.Logf("%s: off by %.2g", name, off); !(off < 0.02) { // as on one level
			t.Fail()
		}
	}
}

// The gas has a few ten-thousandths of the field's energy, and so shows any mismatch of that between the levels.
func TestLevelsLeaveAColdGasInAForceFreeFieldAlone(t *testing.T) {
	inParallelUnlessShort(t)
	column := gridded(t, decomp.Cylindrical, [3]int{32, 1, 16}, [3]float64{}, [3]float64{2, 1, 1}, func(s Site) physics.Primitive {
		return state(1, 0, 0, 0, 0, 2*math.J1(s.X), 2*math.J0(s.X), 1e-3)
	})
	column.Boundaries[0][1], column.Boundaries[2] = halo.Inflow, [2]halo.Boundary{halo.Periodic, halo.Periodic}
	star := gridded(t, decomp.Spherical, [3]int{24, 32, 1}, [3]float64{1}, [3]float64{math.E, math.Pi / 2, 1}, func(s Site) physics.Primitive {
		return physics.Primitive{Rho: 1, P: 1e-4, B: dipole(s)}
	}, math.Exp)
	star.Boundaries[0], star.Boundaries[1][1] = [2]halo.Boundary{halo.Conductor, halo.Outflow}, halo.Equator
	star.Background = star.Initial
	for name, c := range map[string]struct {
		Problem
		isRefined func(Site) bool
	}{
		"a boundary meets the axis":    {column, func(s Site) bool { return s.X < 0.3 && s.Z < 0.4 }},
		"a level leaves a conductor":   {star, func(s Site) bool { return s.X < 1.3 && s.T < 0.01 }},
		"a level comes to a conductor": {star, func(s Site) bool { return s.X < 1.3 && s.T > 0.01 }},
	} {
		p := withLevelsAt(c.Problem, 1, func(s Site) float64 { return map[bool]float64{true: 1}[c.isRefined(s)] })
		first, s := start(t, p, Options{}).now.Energy, runTo(t, p, 1)
		// A little leaves by the outer side.
		off, lost := departureOf(s), 1-(s.now.Energy-s.now.EnergyAdded)/first
		if t.Logf("%s: off by %.2g, and %.1g of the energy is lost", name, off, lost); !(off < 0.03 && math.Abs(lost) < 1e-6) {
			t.Fail()
		}
	}
}
