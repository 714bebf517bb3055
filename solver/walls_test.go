package solver

import (
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/testing/effort"
	"rmhd/physics"
)

func height(s Site, axis int) float64 { return [3]float64{s.X, s.Y, s.Z}[axis] }

// pulled adds a force along an axis, with an acceleration that depends on the height.
func pulled(p Problem, axis int, acceleration func(float64) float64) Problem {
	p.Sources.Force = perCell(func(at Site, gas physics.Primitive) (f physics.Vec3) {
		f[axis] = gas.Rho * gas.Lorentz() * acceleration(height(at, axis))
		return f
	})
	return p
}

const coolness = 0.01

func gravity(float64) float64 { return -coolness }

// strata is a gas at rest, at a height above the floor.
type strata func(z float64) physics.Primitive

func isothermal(z float64) physics.Primitive {
	return physics.Primitive{Rho: math.Exp(-z), P: coolness * math.Exp(-z)}
}

func polytrope(index float64) strata {
	return func(z float64) physics.Primitive {
		warmth := 1 - z/(index+1)
		rho := math.Pow(warmth, index)
		return physics.Primitive{Rho: rho, P: coolness * rho * warmth}
	}
}

func inField(b physics.Vec3) strata {
	return func(z float64) physics.Primitive {
		gas := isothermal(z)
		gas.B = b
		return gas
	}
}

// heldByField gives a share of the pressure to a field along one direction.
func heldByField(direction int, share float64) strata {
	return func(z float64) physics.Primitive {
		gas := isothermal(z)
		gas.B[direction], gas.P = math.Sqrt(2*share*gas.P), (1-share)*gas.P
		return gas
	}
}

// atmosphere stands between walls along an axis, from 1 to 1 + depth.
func atmosphere(t testing.TB, g decomp.Geometry, cells [3]int, axis int, depth float64, gas strata,
	maps ...func(float64) float64,
) Problem {
	upper := [3]float64{2, 2, 2}
	upper[axis] = 1 + depth
	p := gridded(t, g, cells, [3]float64{1, 1, 1}, upper, func(s Site) physics.Primitive { return gas(height(s, axis) - 1) }, maps...)
	for across := range 3 {
		if across != axis && g == decomp.Cartesian {
			p.Boundaries[across] = [2]halo.Boundary{halo.Periodic, halo.Periodic}
		}
	}
	return pulled(p, axis, gravity)
}

func betweenEquators(p Problem, axis int) Problem {
	p.Boundaries[axis] = [2]halo.Boundary{halo.Equator, halo.Equator}
	return p
}

func withTaubMathews(p Problem) Problem {
	p.Law = physics.TaubMathews
	return p
}

// drift returns the largest relative change of ρ, p, p/ρ and the size of B since the start.
func drift(s *Solver) (worst float64) {
	for at := range s.Block().Cells() {
		cell := cellAt(s, at)
		got, want := s.problem.Gas().Primitive(&cell), s.problem.Initial(s.problem.Mesh.Site(at, 0))
		changes := []float64{got.Rho/want.Rho - 1, got.P/want.P - 1, got.P/got.Rho/(want.P/want.Rho) - 1}
		if b2 := want.B.Dot(want.B); b2 > 0 {
			changes = append(changes, math.Sqrt(got.B.Dot(got.B)/b2)-1)
		}
		worst = max(worst, largest(changes))
	}
	return worst
}

func atmospheres(t testing.TB) map[string]Problem {
	flat := func(depth float64, gas strata, maps ...func(float64) float64) Problem {
		return atmosphere(t, decomp.Cartesian, [3]int{64, 1, 1}, 0, depth, gas, maps...)
	}
	upright := func(cells [3]int, axis int, gas strata) Problem {
		return atmosphere(t, decomp.Cartesian, cells, axis, 2, gas)
	}
	// The tension of this field pulls inwards, so its gas needs less gravity.
	hooped := atmosphere(t, decomp.Cylindrical, [3]int{64, 1, 1}, 0, 3, heldByField(1, 0.3), sinhMap)
	return map[string]Problem{
		"isothermal":             flat(5, isothermal),
		"Taub-Mathews":           withTaubMathews(flat(5, isothermal)),
		"adiabatic":              flat(1.5, polytrope(1.5)),
		"polytrope":              flat(2.5, polytrope(3)),
		"stretched":              flat(4, isothermal, sinhMap),
		"cylinder":               atmosphere(t, decomp.Cylindrical, [3]int{64, 1, 1}, 0, 3, isothermal),
		"sphere":                 atmosphere(t, decomp.Spherical, [3]int{64, 1, 1}, 0, 3, isothermal, math.Exp),
		"field along the wall":   flat(5, inField(physics.Vec3{0, 0.1, 0.2})),
		"field across it":        betweenEquators(flat(5, inField(physics.Vec3{0.3})), 0),
		"held by a field":        flat(5, heldByField(1, 0.5)),
		"held in a cylinder":     pulled(hooped, 0, func(r float64) float64 { return coolness * (0.6/r - 1) }),
		"held mostly by a field": flat(5, heldByField(2, 0.9)),
		"along y":                upright([3]int{2, 32, 1}, 1, heldByField(0, 0.2)),
		"along z":                upright([3]int{2, 2, 32}, 2, heldByField(1, 0.2)),
		"along z, with no x":     upright([3]int{1, 2, 32}, 2, heldByField(0, 0.2)),
		"along y alone":          upright([3]int{1, 32, 1}, 1, isothermal),
	}
}

// spinning is an isothermal column in rigid rotation. Its field is uniform along the axis, or that of a current on it.
func spinning(t testing.TB, g decomp.Geometry, cells [3]int, lower, upper [3]float64, axial, toroidal float64) Problem {
	const spin, warmth, enthalpy = 0.5, 0.1, 1.4
	p := gridded(t, g, cells, lower, upper, func(s Site) (gas physics.Primitive) {
		r, phi := s.X, g.Azimuth()
		if g == decomp.Spherical {
			r *= math.Sin(s.Y)
		}
		v := spin * r
		gas.Rho = math.Pow(1-v*v, -enthalpy/(2*warmth))
		// The electric force asks for an axial field that grows as γ².
		gas.P, gas.V[phi], gas.B[phi], gas.B[3-phi] = warmth*gas.Rho, v, toroidal/r, axial/(1-v*v)
		return gas
	})
	p.Gamma, p.Integrals = 4.0/3, 1
	p.Integrands = perCell(func(at Site, gas physics.Primitive) physics.Vec3 {
		if g == decomp.Spherical {
			at.X *= math.Sin(at.Y)
		}
		return physics.Vec3{at.X * p.Gas().Conserved(gas)[physics.Momentum+g.Azimuth()]}
	})
	return p
}

func columns(t testing.TB) map[string]Problem {
	column := func(from, axial, toroidal float64) Problem {
		return spinning(t, decomp.Cylindrical, [3]int{64, 1, 1}, [3]float64{from}, [3]float64{1, 1, 1}, axial, toroidal)
	}
	return map[string]Problem{
		"column": column(0, 0, 0), "axial field": column(0, 1, 0), "toroidal field": column(0.3, 0, 0.3),
		"wedge": spinning(t, decomp.Spherical, [3]int{16, 16, 1}, [3]float64{0.6, 0.6}, [3]float64{1, 1.2, 1}, 0, 0),
	}
}

func TestWallsBearAnAtmosphere(t *testing.T) {
	for name, p := range atmospheres(t) {
		end := effort.Choose(200.0, 800.0)
		if p.Mesh.Cells[0] < 64 || testing.Short() {
			end = 50
		} else if name == "isothermal" || name == "polytrope" {
			end = 800
		}
		worst := drift(runTo(t, p, end))
		if t.Logf("%s: %.2g at t = %g", name, worst, end); !(worst < 1e-3) {
			t.Errorf("%s: the atmosphere changes by %.2g", name, worst)
		}
	}
}

func TestWallsBearARotatingColumn(t *testing.T) {
	for name, p := range columns(t) {
		end := 126.0
		if p.Mesh.Active(1) || testing.Short() {
			end = 10
		}
		s := runTo(t, p, end)
		worst, lost := drift(s), 1-s.Integrals()[0]/start(t, p, Options{}).Integrals()[0]
		if t.Logf("%s: %.2g, angular momentum %.2g at t = %g", name, worst, lost, end); !(worst < 1e-3 && math.Abs(lost) < 1e-4) {
			t.Errorf("%s: the gas changes by %.2g, and loses %.2g of its angular momentum", name, worst, lost)
		}
	}
}

func TestAnAtmosphereSettlesOnAWall(t *testing.T) {
	p := atmosphere(t, decomp.Cartesian, [3]int{32, 1, 1}, 0, 2, func(float64) physics.Primitive { return isothermal(0) })
	p.Sources.Force = perCell(func(_ Site, gas physics.Primitive) physics.Vec3 {
		const drag = 0.2
		return physics.Vec3{gas.Rho * (-coolness - drag*gas.V[0])}
	})
	settled, later := runTo(t, p, 400), runTo(t, p, 800)
	moved, speed := largestDifference(field(t, settled, "rho"), field(t, later, "rho")), largest(field(t, later, "v1"))
	if t.Logf("ρ moves by %.2g, at a speed of %.2g", moved, speed); !(moved < 1e-3 && speed < 1e-5) {
		t.Errorf("ρ still changes by %.2g, and the gas moves at %.2g", moved, speed)
	}
}

// blastsInBoxes have walls all round, gravity at a slant, and a field whose pressure is a thousand times the gas's.
func blastsInBoxes(t testing.TB) map[string]Problem {
	boxed := func(g decomp.Geometry, cells [3]int, maps ...func(float64) float64) Problem {
		p := gridded(t, g, cells, [3]float64{1, 1, 1}, [3]float64{2, 2, 2}, func(s Site) physics.Primitive {
			gas := state(1, 0, 0, 0, 0, 0, 0, 0.002)
			if gas.B[2] = 2; g == decomp.Cylindrical {
				gas.B[1], gas.V[1] = 1/s.X, 0.2
			}
			if max(s.Cell[0], s.Cell[1], s.Cell[2]) < 5 && s.Cell[0]+s.Cell[1]+s.Cell[2] > 1 {
				gas.P = 2
			}
			return gas
		}, maps...)
		p.Sources.Force = perCell(func(_ Site, gas physics.Primitive) physics.Vec3 {
			return physics.Vec3{-0.02, 0.01, -0.01}.Times(gas.Rho)
		})
		return heldIntegrals(withTracers(betweenEquators(p, 2), speckles))
	}
	return map[string]Problem{
		"1D": boxed(decomp.Cartesian, [3]int{140, 1, 1}), "x and y": boxed(decomp.Cartesian, [3]int{20, 17, 1}),
		"y and z": boxed(decomp.Cartesian, [3]int{1, 14, 17}, nil, sinhMap), "3D": boxed(decomp.Cartesian, [3]int{11, 10, 9}),
		"cylinder": boxed(decomp.Cylindrical, [3]int{16, 1, 15}, sinhMap),
		"wedge":    withTaubMathews(boxed(decomp.Spherical, [3]int{15, 16, 1})),
	}
}

func TestNothingCrossesAWallThatBearsAForce(t *testing.T) {
	for name, p := range blastsInBoxes(t) {
		s := start(t, p, Options{})
		before, dye := s.Diagnostics(), s.Integrals()[0]
		takeSteps(t, s, 60)
		after, r := s.Diagnostics(), s.EntropyRates()
		errors := []float64{
			after.Mass/before.Mass - 1, (after.Energy-after.EnergyAdded-after.SourceEnergy)/before.Energy - 1,
			s.Integrals()[0]/dye - 1, after.DivB,
		}
		if t.Logf("%s: %.2g", name, errors); !(largest(errors) < 1e-13) {
			t.Errorf("%s: mass, energy, the tracer and div B are off by %.2g", name, errors)
		}
		if !(math.Abs(r.Change+r.Production) < 1e-12*r.Scale && slices.Min(field(t, s, "entropy_production")) >= 0) {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestWallsThatBearAForceReflectAShockAsWell(t *testing.T) {
	// The ripples behind one fast shock vary with any small change, so the speeds count together.
	var plain, bearing float64
	for _, speed := range []float64{0.1, 0.3, 0.6, 0.9, 0.99, 0.999, 0.99999} {
		p := withCT5(box(0, 1, halo.Inflow, 4.0/3, func(Site) physics.Primitive { return state(1, -speed, 0, 0, 0, 0, 0, 1e-6) }, 100))
		p.Boundaries[0][0] = halo.Reflect
		// The cold stream comes to rest at this density.
		want := 4/math.Sqrt(1-speed*speed) + 3
		miss := func(p Problem) float64 {
			rho := field(t, runTo(t, p, 0.3/(speed/3)), "rho")
			return relativeDistance(10, func(i int) (float64, float64) { return rho[i], want })
		}
		plain, bearing = plain+miss(p), bearing+miss(pulled(p, 0, func(float64) float64 { return 0 }))
	}
	if t.Logf("%.3g times the error at a plain mirror", bearing/plain); !(bearing < 1.05*plain) {
		t.Errorf("ρ is off by %.3g beside the wall, but by %.3g beside a plain mirror", bearing, plain)
	}
}

func TestHalfADiscMatchesTheWhole(t *testing.T) {
	pulse := func(s Site) physics.Primitive {
		rho, bump := math.Exp(-2*s.X*s.X), math.Exp(-20*s.X*s.X)
		return state(rho, 0, 0.1*bump, 0, 0, 0, 0.3*rho, 0.1*rho*(1+0.2*bump))
	}
	disc := func(from float64, cells int) []float64 {
		p := gridded(t, decomp.Cartesian, [3]int{cells, 1, 1}, [3]float64{from}, [3]float64{1, 1, 1}, pulse)
		return field(t, runTo(t, pulled(p, 0, func(z float64) float64 { return -0.4 * z }), 1), "rho")
	}
	// The difference must be small beside the error of the whole, which a finer mesh shows.
	for _, n := range []int{32, 64} {
		whole, fine := disc(-1, 2*n)[n:], disc(-1, 6*n)[3*n:]
		differs, errs := largestDifference(disc(0, n), whole), 0.0
		for i := range n / 2 {
			errs = max(errs, math.Abs(whole[i]-fine[3*i+1]))
		}
		if t.Logf("%d cells: %.2g, with an error of %.2g", n, differs, errs); !(differs < 0.1*errs) {
			t.Errorf("%d cells: the half differs by %.2g from the whole, whose error is %.2g", n, differs, errs)
		}
	}
}

// withNozzle lets a slow stream in through the first cells of the floor.
func withNozzle(p Problem, axis int) Problem {
	beam := isothermal(0)
	beam.V[axis] = 0.01
	p.Inlets[axis][0] = Inlet{State: func(Site) physics.Primitive { return beam }, Where: func(s Site) bool { return s.Cell[1-axis] < 3 }}
	return p
}

func TestAWallBearsAnAtmosphereBesideANozzle(t *testing.T) {
	for axis := range 2 {
		cells := [3]int{40, 40, 1}
		cells[axis] = 12
		p := withNozzle(atmosphere(t, decomp.Cartesian, cells, axis, 1, isothermal), axis)
		// The stream's waves cannot reach the middle of the floor in a step.
		s, far := start(t, p, Options{}), [3]int{20, 20, 0}
		far[axis] = 0
		takeSteps(t, s, 1)
		if pull := cellAt(s, far).U[physics.Momentum+axis] / (coolness * s.now.Time); !(math.Abs(pull) < 1e-3) {
			t.Errorf("axis %d: the first cell falls with %.2g of gravity", axis, pull)
		}
	}
}

func TestWallsGiveTheSameBitsOnAnyPatches(t *testing.T) {
	problems := blastsInBoxes(t)
	for name, p := range problems {
		p.Initial = scattered
		problems[name] = p
	}
	strips := problems["3D"]
	strips.Mesh.Cells = [3]int{40, 24, 6}
	problems["strips"], problems["a nozzle"] = strips, withNozzle(problems["x and y"], 1)
	if testing.Short() {
		problems = map[string]Problem{"wedge": problems["wedge"]}
	}
	for name, p := range problems {
		requireSameOnAnyPatches(t, name, p, 2)
	}
}

func TestWallsAllocateNothing(t *testing.T) {
	p := blastsInBoxes(t)["wedge"]
	p.Initial = func(s Site) physics.Primitive { return isothermal(s.X) }
	s := start(t, p, Options{})
	takeSteps(t, s, 2)
	if n := testing.AllocsPerRun(3, func() { takeSteps(t, s, 1) }); n != 0 {
		t.Errorf("%v allocations in a step", n)
	}
}
