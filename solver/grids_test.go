package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// gridded returns a CT5 problem between walls, with an axis wherever the mesh has one.
func gridded(t testing.TB, g decomp.Geometry, cells [3]int, lower, upper [3]float64, initial StateFunc, maps ...func(float64) float64) Problem {
	t.Helper()
	mesh, err := decomp.Mesh{Cells: cells, Lower: lower, Upper: upper}.WithGeometry(g)
	for axis, position := range maps {
		if err == nil && position != nil && mesh.Active(axis) {
			mesh, err = mesh.Stretched(axis, position)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	p := Problem{Mesh: mesh, Gamma: 5.0 / 3, Initial: initial, SteadyInitial: true, Scheme: Scheme{Name: CT5}}
	for axis := range 3 {
		for side := range 2 {
			if p.Boundaries[axis][side] = halo.Reflect; mesh.OnAxis(axis, side) {
				p.Boundaries[axis][side] = halo.Axis
			}
		}
	}
	return p
}

func scattered(s Site) physics.Primitive {
	r := rand.New(rand.NewPCG(uint64(s.Cell[0]+1000*s.Cell[1]), uint64(s.Cell[2])))
	x := func(size float64) float64 { return size * (2*r.Float64() - 1) }
	return state(math.Exp(x(1)), x(0.4), x(0.4), x(0.4), x(1), x(1), x(1), math.Exp(x(1)))
}

func sinhMap(s float64) float64 { return math.Sinh(1.5 * s) }
func wavyMap(s float64) float64 { return s + 0.03*math.Sin(2*math.Pi*s) }

func everyGrid(t testing.TB, initial StateFunc) map[string]Problem {
	unit, ball := [3]float64{1, 1, 1}, [3]float64{1, math.Pi, 1}
	grids := map[string]Problem{
		"cylinder 1D":  gridded(t, decomp.Cylindrical, [3]int{150, 1, 1}, [3]float64{}, unit, initial),
		"sphere 1D":    gridded(t, decomp.Spherical, [3]int{21, 1, 1}, [3]float64{}, unit, initial, sinhMap),
		"cylinder":     gridded(t, decomp.Cylindrical, [3]int{14, 1, 17}, [3]float64{}, unit, initial, sinhMap, nil, wavyMap),
		"ball":         gridded(t, decomp.Spherical, [3]int{13, 12, 1}, [3]float64{}, ball, initial),
		"shell":        gridded(t, decomp.Spherical, [3]int{12, 11, 1}, [3]float64{1}, [3]float64{3, math.Pi / 2, 1}, initial, math.Exp, wavyMap),
		"stretched 3D": gridded(t, decomp.Cartesian, [3]int{11, 10, 12}, [3]float64{}, unit, initial, sinhMap, wavyMap, math.Exp),
		"y and z":      gridded(t, decomp.Cartesian, [3]int{1, 10, 12}, [3]float64{}, unit, initial, nil, sinhMap, wavyMap),
	}
	for name, axis := range map[string]int{"cylinder": 2, "y and z": 2} {
		p := grids[name]
		p.Boundaries[axis] = [2]halo.Boundary{halo.Periodic, halo.Periodic}
		grids[name] = p
	}
	shell := grids["shell"]
	shell.Boundaries[1][1] = halo.Equator
	grids["shell"] = shell
	return grids
}

func takeSteps(t testing.TB, s *Solver, steps int) {
	t.Helper()
	for range steps {
		if err := s.Step(math.Inf(1)); err != nil {
			t.Fatal(err)
		}
	}
}

func largestDifference(a, b []float64) (most float64) {
	for i := range a {
		most = max(most, math.Abs(a[i]-b[i]))
	}
	return most
}

func TestEveryGridConservesAndDestroysNoEntropy(t *testing.T) {
	for name, p := range everyGrid(t, scattered) {
		for _, p.Law = range []physics.GasLaw{physics.IdealGas, physics.TaubMathews} {
			p.Stepping.CFL = 0.5
			s := start(t, p, Options{})
			r, before, divB := s.EntropyRates(), s.Diagnostics(), field(t, s, "divb")
			if !(math.Abs(r.Change+r.Production) < 1e-13*r.Scale && r.Outflow == 0 && slices.Min(field(t, s, "entropy_production")) >= 0) {
				t.Errorf("%s: %+v", name, r)
			}
			takeSteps(t, s, 4)
			after := s.Diagnostics()
			mass, energy := after.Mass/before.Mass-1, (after.Energy-after.EnergyAdded)/before.Energy-1
			moved := largestDifference(field(t, s, "divb"), divB) / largestDifference(divB, make([]float64, len(divB)))
			if !(math.Abs(mass) < 1e-14 && math.Abs(energy) < 1e-14 && moved < 1e-13) {
				t.Errorf("%s: mass changes by %.2g, energy by %.2g, div B by %.2g", name, mass, energy, moved)
			}
		}
	}
}

func TestEveryGridCountsTheEnergyThatItAdds(t *testing.T) {
	coldInAStrongField := func(s Site) physics.Primitive {
		phase := 9 * (s.X + s.Y + s.Z)
		return state(1, 0.6*math.Sin(phase), 0.6*math.Cos(phase), 0.3, 0, 12*math.Sin(phase), 10, 1e-6)
	}
	hasAdded := map[decomp.Geometry]bool{}
	for name, p := range everyGrid(t, coldInAStrongField) {
		s := start(t, p, Options{})
		before := s.Diagnostics()
		takeSteps(t, s, 4)
		after := s.Diagnostics()
		gained, counted := after.Energy/before.Energy-1, after.EnergyAdded/before.Energy
		if !(math.Abs(counted-gained) < 1e-14) {
			t.Errorf("%s: the energy gains %.6g of itself, and %.6g is counted", name, gained, counted)
		}
		if gained > 1e-10 {
			hasAdded[p.Mesh.Geometry] = true
		}
	}
	if len(hasAdded) < 3 {
		t.Errorf("the state is too tame: it needs energy only on %v", hasAdded)
	}
}

func TestEveryGridHasTheSameBitsOnAnyRanks(t *testing.T) {
	for name, p := range everyGrid(t, scattered) {
		p.Boundaries[0][1] = halo.Inflow
		want := simulate(t, p, 1, Options{Threads: 1}, 2, nil)
		for _, ranks := range []int{3, 8} {
			simulate(t, p, ranks, Options{Threads: 2}, 2, nil).requireSame(t, fmt.Sprint(name, ranks), want)
		}
	}
}

func TestVolumesAreTrue(t *testing.T) {
	grids := everyGrid(t, func(Site) physics.Primitive { return state(1, 0, 0, 0, 0, 0, 0, 1) })
	for name, want := range map[string]float64{
		"cylinder 1D": math.Pi, "sphere 1D": 4 * math.Pi / 3, "cylinder": math.Pi, "ball": 4 * math.Pi / 3, "shell": 2 * math.Pi * 26 / 3, "stretched 3D": 1,
	} {
		if got := start(t, grids[name], Options{}).Diagnostics().Mass; !(math.Abs(got/want-1) < 5e-3) {
			t.Errorf("%s: the volume is %v, want %v", name, got, want)
		}
	}
}

func TestGasAtRestInAnAxialFieldStaysSo(t *testing.T) {
	for name, p := range everyGrid(t, nil) {
		strength := 3.0
		if p.Mesh.Geometry == decomp.Spherical {
			strength = 0
		}
		p.Initial = func(Site) physics.Primitive { return state(1, 0, 0, 0, 0, 0, strength, 1) }
		if worst := worstError(t, p, 0.5, anywhere); !(worst < 1e-13) {
			t.Errorf("%s: off by %.2g", name, worst)
		}
	}
}

func anywhere(Site) bool { return true }

// The steady flows below are exact solutions.

// pinch is a column that its toroidal field holds.
func pinch(s Site) physics.Primitive {
	r2 := s.X * s.X
	return state(1, 0, 0, 0, 0, s.X/(1+r2), 0.3, 0.1+0.5/((1+r2)*(1+r2)))
}

// column is an isothermal gas that rotates: p = ρ = exp(∫ h u²/r dr).
func column(s Site) physics.Primitive {
	const enthalpy, spin = 3.5, 0.8
	u := spin * s.X / math.Sqrt(1+s.X*s.X)
	p := math.Pow(1+s.X*s.X, enthalpy*spin*spin/2)
	return state(p, 0, u/math.Sqrt(1+u*u), 0, 0, 0, 0, p)
}

// wind is a hot radial flow with a split monopole's field, which it does not feel.
func wind(s Site) physics.Primitive {
	const u0, p0, gamma = 2.0, 0.2, 5.0 / 3
	bernoulli := (1 + 2.5*p0) * math.Sqrt(1+u0*u0)
	u, rho := 3.0, 0.0
	for range 200 {
		rho = u0 / (u * s.X * s.X)
		lorentz := bernoulli / (1 + 2.5*p0*math.Pow(rho, gamma-1))
		u = math.Sqrt(lorentz*lorentz - 1)
	}
	return state(rho, u/math.Sqrt(1+u*u), 0, 0, 1/(s.X*s.X), 0, 0, p0*math.Pow(rho, gamma))
}

// worstError returns the largest error of any variable in the cells that where selects.
func worstError(t testing.TB, p Problem, end float64, where func(Site) bool) (worst float64) {
	s := runTo(t, p, end)
	for i := range s.Block().CellCount() {
		at := decomp.Unflatten(i, s.Block().Size)
		if site, cell := s.problem.Mesh.Site(at, end), cellAt(s, at); where(site) {
			got, want := s.problem.Gas().Primitive(&cell), p.Initial(site)
			worst = max(worst, math.Abs(got.Rho-want.Rho), math.Abs(got.P-want.P), largestDifference(got.V[:], want.V[:]), largestDifference(got.B[:], want.B[:]))
		}
	}
	return worst
}

func TestOrderOnCurvedGrids(t *testing.T) {
	radial := func(g decomp.Geometry, from float64, flow StateFunc, position func(float64) float64) func(int) Problem {
		return func(n int) Problem {
			p := gridded(t, g, [3]int{n, 1, 1}, [3]float64{from}, [3]float64{3, 1, 1}, flow, position)
			if p.Boundaries[0][1] = halo.Inflow; from > 0 {
				p.Boundaries[0][0] = halo.Inflow
			}
			return p
		}
	}
	for name, c := range map[string]struct {
		build func(n int) Problem
		where func(Site) bool
		cells int
		order float64
	}{
		"pinch, beside the axis":  {radial(decomp.Cylindrical, 0, pinch, nil), anywhere, 96, 2},
		"column, beside the axis": {radial(decomp.Cylindrical, 0, column, sinhMap), anywhere, 96, 2},
		"pinch":                   {radial(decomp.Cylindrical, 0, pinch, sinhMap), func(s Site) bool { return s.X > 1 }, 48, 5},
		"column":                  {radial(decomp.Cylindrical, 0, column, nil), func(s Site) bool { return s.X > 1 }, 48, 5},
		"wind":                    {radial(decomp.Spherical, 1, wind, math.Exp), anywhere, 24, 5},
		"wind from pole to pole": {func(n int) Problem {
			p := gridded(t, decomp.Spherical, [3]int{n, n / 2, 1}, [3]float64{1}, [3]float64{3, math.Pi, 1}, wind, math.Exp)
			p.Boundaries[0] = [2]halo.Boundary{halo.Inflow, halo.Inflow}
			return p
		}, anywhere, 24, 5},
		"dipole between four inflow sides": {func(n int) Problem {
			p := gridded(t, decomp.Spherical, [3]int{n, n, 1}, [3]float64{1, 0.7}, [3]float64{2, 1.9, 1}, withField(dipole), nil)
			p.Boundaries[0], p.Boundaries[1] = [2]halo.Boundary{halo.Inflow, halo.Inflow}, [2]halo.Boundary{halo.Inflow, halo.Inflow}
			return p
		}, anywhere, 24, 5},
	} {
		coarse, fine := worstError(t, c.build(c.cells), 0.3, c.where), worstError(t, c.build(2*c.cells), 0.3, c.where)
		order := math.Log2(coarse / fine)
		t.Logf("%s: %.2g on %d cells, order %.1f", name, fine, 2*c.cells, order)
		if !(order > c.order-0.2) {
			t.Errorf("%s: order %.2f, from %.2g to %.2g", name, order, coarse, fine)
		}
	}
}

func TestWaveOnAStretchedGridIsOfFifthOrder(t *testing.T) {
	failure := func(n int) float64 {
		wave := alfvenWave(n)
		p := gridded(t, decomp.Cartesian, [3]int{n, 1, 1}, [3]float64{}, [3]float64{1, 1, 1}, wave.Initial, wavyMap)
		p.Boundaries, p.Stepping.CFL = wave.Boundaries, 0.4
		return runTo(t, p, 0.3).Errors(p.Initial)["v2"].L1
	}
	if coarse, fine := failure(32), failure(64); !(math.Log2(coarse/fine) > 4.8) {
		t.Errorf("the error goes from %.2g to %.2g", coarse, fine)
	}
}

func TestBadGridsAreRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*Problem){
		"cylindrical mesh needs the scheme CT5, not ES5": func(p *Problem) { p.Scheme.Name = "ES5" },
		`lies on the axis, so it must be "axis"`:         func(p *Problem) { p.Boundaries[0][0] = halo.Reflect },
		"upper x boundary cannot be an axis":             func(p *Problem) { p.Boundaries[0][1] = halo.Axis },
		"1 cell in phi":                                  func(p *Problem) { p.Mesh.Cells[1] = 4 },
		"belongs to another mesh":                        func(p *Problem) { p.Mesh.Cells[0]++ },
	} {
		p := everyGrid(t, scattered)["cylinder"]
		spoil(&p)
		if _, err := New(p, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
