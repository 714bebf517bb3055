package solver

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// asymmetry returns the largest relative difference of ρ between mirror images along an axis.
func asymmetry(t *testing.T, s *Solver, axis int) (worst float64) {
	rho, n := field(t, s, "rho"), s.problem.Mesh.Cells
	for i := range rho {
		at := [3]int{i % n[0], i / n[0] % n[1], i / n[0] / n[1]}
		at[axis] = n[axis] - 1 - at[axis]
		worst = max(worst, math.Abs(rho[at[0]+n[0]*(at[1]+n[1]*at[2])]/rho[i]-1))
	}
	return worst
}

// spunWind blows along a monopole whose star begins to turn. Its inflow side leaves a steady kink in the first cells.
func spunWind(t *testing.T) Problem {
	p := gridded(t, decomp.Spherical, [3]int{32, 48, 1}, [3]float64{1}, [3]float64{3.16, math.Pi, 1}, func(s Site) physics.Primitive {
		r, v := s.X, math.Sqrt(0.5)
		spin := 0.3 * r * math.Sin(s.Y) * math.Tanh(s.T)
		return state(0.02/(r*r), v, 0, spin*(1-v), 1/(r*r), 0, -spin/(r*r), 2e-4*math.Pow(r, -8.0/3))
	}, func(s float64) float64 { return math.Pow(3.16, s) })
	p.Gamma, p.SteadyInitial, p.Boundaries[0] = 4.0/3, false, [2]halo.Boundary{halo.Inflow, halo.Outflow}
	return p
}

func TestWindStaysSymmetricAtTheLongestStep(t *testing.T) {
	p := spunWind(t)
	p.Stepping.CFL = 1.75
	if got := asymmetry(t, runTo(t, p, 12), 1); !(got < 1e-10) {
		t.Errorf("the hemispheres differ by %.2g", got)
	}
}

func TestMirrorImagesRoundAlikeOnAnyMesh(t *testing.T) {
	hot := func(isInside bool, b physics.Vec3) physics.Primitive {
		if isInside {
			return physics.Primitive{Rho: 1e-2, P: 1, B: b}
		}
		return physics.Primitive{Rho: 1e-4, P: 5e-4, B: b}
	}
	alongZ := func(s Site) physics.Primitive { return hot(math.Hypot(s.X, s.Z) < 1.1, physics.Vec3{0, 0, 1}) }
	ring := func(s Site) physics.Primitive {
		return hot(math.Hypot(s.X-1, s.X*math.Cos(s.Y)) < 0.7, physics.Vec3{0, 0, 0.3})
	}
	monopole := func(s Site) physics.Primitive {
		return hot(ring(s).P == 1, physics.Vec3{1 / (s.X * s.X)})
	}
	lower, upper, ball := [3]float64{0, 0, -3}, [3]float64{3, 1, 3}, [3]float64{3, math.Pi, 1}
	even := func(s float64) float64 { return math.Sinh(2*s - 1) }
	for name, p := range map[string]Problem{
		"cylinder":           gridded(t, decomp.Cylindrical, [3]int{16, 1, 32}, lower, upper, alongZ),
		"stretched cylinder": gridded(t, decomp.Cylindrical, [3]int{16, 1, 31}, lower, upper, alongZ, sinhMap, nil, even),
		"stretched plane":    gridded(t, decomp.Cartesian, [3]int{16, 1, 32}, lower, upper, alongZ, sinhMap, nil, even),
		"shell":              gridded(t, decomp.Spherical, [3]int{16, 25, 1}, [3]float64{0.5}, ball, monopole),
		"stretched shell":    gridded(t, decomp.Spherical, [3]int{16, 24, 1}, [3]float64{0.5}, ball, monopole, math.Exp, wavyMap),
		"ball":               gridded(t, decomp.Spherical, [3]int{12, 16, 1}, [3]float64{}, ball, ring),
	} {
		axis := 2
		if p.Mesh.Active(1) {
			axis = 1
		}
		if got := asymmetry(t, runTo(t, p, 2), axis); got != 0 {
			t.Errorf("%s: mirror images differ by %.2g", name, got)
		}
	}
}

// noiseGrowth returns the factor by which seeded noise in v has grown after some steps.
func noiseGrowth(t *testing.T, p Problem, steps int) float64 {
	const size = 1e-9
	noisy := p
	noisy.Initial = func(s Site) physics.Primitive {
		w := p.Initial(s)
		if s.Cell[0] >= 0 && s.Cell[0] < p.Mesh.Cells[0] {
			w.V = w.V.PlusTimes(size, scattered(s).V)
		}
		return w
	}
	distance := func(a, b *Solver) (sum float64) {
		for _, name := range []string{"v1", "v2", "v3"} {
			sum = math.Hypot(sum, floats.Distance(field(t, a, name), field(t, b, name), 2))
		}
		return sum
	}
	calm := start(t, p, Options{})
	atFirst := distance(calm, start(t, noisy, Options{}))
	takeSteps(t, calm, steps)
	return distance(calm, runTo(t, noisy, calm.now.Time)) / atFirst
}

func TestNoiseDoesNotGrowWithAStepATenthLongerThanTheDefault(t *testing.T) {
	stream := state(1, 0.7, 0.4, 0.1, 2, 1, -1, 0.1)
	flows := everyGrid(t, func(Site) physics.Primitive { return state(1, 0, 0, 0, 0, 0, 0, 1) })
	flows["stream"] = withCT5(box(0, 1, halo.Periodic, 5.0/3, func(Site) physics.Primitive { return stream }, 16, 10))
	flows["column"] = gridded(t, decomp.Cylindrical, [3]int{12, 1, 12}, [3]float64{}, [3]float64{1, 1, 1}, func(Site) physics.Primitive {
		return state(1, 0, 0, 0.5, 0, 0, 30, 1)
	})
	column := flows["column"]
	column.Boundaries[2] = [2]halo.Boundary{halo.Periodic, halo.Periodic}
	flows["column"] = column
	for name, p := range flows {
		usual, _ := Stepping{}.WithDefaults(p.Scheme, p.Mesh)
		p.Stepping.CFL = 1.1 * usual.CFL
		if got := noiseGrowth(t, p, 150); !(got < 1) {
			t.Errorf("%s: noise grows by a factor of %.2g", name, got)
		}
	}
}

// The lines of this dipole bend by up to 11° from cell to cell, and its b² is 10⁴ times the gas's ρh.
func TestGasStaysAtRestInAStrongBentField(t *testing.T) {
	p := gridded(t, decomp.Spherical, [3]int{24, 16, 1}, [3]float64{1}, [3]float64{4, math.Pi / 2, 1}, func(s Site) physics.Primitive {
		sin, cos := math.Sincos(s.Y)
		return physics.Primitive{Rho: 1, P: 0.1, B: physics.Vec3{2 * cos, sin}.Times(60 / (s.X * s.X * s.X))}
	}, func(s float64) float64 { return math.Pow(4, s) })
	p.Gamma, p.Boundaries[0], p.Boundaries[1][1] = 4.0/3, [2]halo.Boundary{halo.Inflow, halo.Inflow}, halo.Equator
	if got := largest(field(t, runTo(t, p, 3), "p")); !(got < 0.101) {
		t.Errorf("p has risen from 0.1 to %g", got)
	}
}

func TestAUniformFieldHoldsBesideAnOpenSideThatIsFewCellsFromTheCentre(t *testing.T) {
	for _, cells := range []float64{3, 3.5, 5, 7} {
		p := gridded(t, decomp.Spherical, [3]int{12, 16, 1}, [3]float64{cells}, [3]float64{cells + 12, math.Pi, 1}, func(s Site) physics.Primitive {
			return state(1, 0, 0, 0, math.Cos(s.Y), -math.Sin(s.Y), 0, 0.1)
		})
		p.Boundaries[0] = [2]halo.Boundary{halo.Inflow, halo.Outflow}
		if got := largest(field(t, runTo(t, p, 10), "rho")) - 1; !(got < 1e-4) {
			t.Errorf("%g cells from the centre: rho rises by %.2g", cells, got)
		}
	}
}

// On a sphere even a uniform field turns from cell to cell. So strong a one only guides the gas, whatever its strength.
func TestABlastOnASphereStaysCalmInARigidField(t *testing.T) {
	blast := func(strength float64) *Solver {
		p := gridded(t, decomp.Spherical, [3]int{48, 64, 1}, [3]float64{0.7}, [3]float64{4, math.Pi, 1}, func(s Site) physics.Primitive {
			sin, cos := math.Sincos(s.Y)
			inside := min(1, max(0, (1-math.Hypot(s.X*sin-1.5, s.X*cos))/0.2))
			return state(1e-4+1e-2*inside, 0, 0, 0, strength*cos, -strength*sin, 0, 5e-4+inside)
		})
		p.Gamma, p.Boundaries[0] = 4.0/3, [2]halo.Boundary{halo.Outflow, halo.Outflow}
		return runTo(t, p, 1)
	}
	strong, stronger := blast(20), blast(100)
	a, b := field(t, strong, "p"), field(t, stronger, "p")
	change := floats.Distance(a, b, 1) / floats.Norm(a, 1)
	t.Logf("p changes by %.2g", change)
	if d := stronger.now; !(change < 0.1 && d.TotalLimited == 0 && d.EnergyAdded == 0) {
		t.Errorf("%d cells were limited, and %.2g of energy added", d.TotalLimited, d.EnergyAdded)
	}
}
