package solver

import (
	"fmt"
	"math"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// sidedProblems has each kind of side that gives edges or faces, or continues a background.
func sidedProblems(t *testing.T) map[string]Problem {
	problems := map[string]Problem{}
	for _, cells := range [][]int{{30}, {19, 1, 14}, {1, 13, 16}, {9, 11, 8}} {
		for _, kinds := range [][2]halo.Boundary{{halo.Conductor, halo.Diode}, {halo.Inflow, halo.Conductor}} {
			p := withTracers(ripples(halo.Outflow, cells...), speckles)
			p.Boundaries, p.Background = [3][2]halo.Boundary{kinds, {halo.Equator, kinds[1]}, {kinds[1], kinds[0]}}, p.Initial
			problems[fmt.Sprint(kinds, cells)] = p
		}
	}
	star := gridded(t, decomp.Spherical, [3]int{14, 20, 1}, [3]float64{1}, [3]float64{2, math.Pi, 1}, withField(dipole))
	star.Boundaries[0], star.Background = [2]halo.Boundary{halo.Conductor, halo.Outflow}, star.Initial
	star.Inlets[0][0].State = func(s Site) physics.Primitive {
		return state(1, 0.1, 0.1*math.Sin(2*s.Y), 0.3*math.Sin(s.Y), 0, 0, 0, 0.1)
	}
	problems["a star"] = star

	jet := withTracers(box(-3, 3, halo.Diode, 4.0/3, func(Site) physics.Primitive { return state(1, 0, 0, 0, 0.1, 0, 0, 0.01) }, 7, 20, 22), speckles)
	jet.Inlets[0][0] = Inlet{
		Where: func(s Site) bool { return math.Hypot(s.Y-s.T, s.Z) < 1.2 },
		State: func(s Site) physics.Primitive { return state(0.1, 0.9, 0, 0, 0.1, -0.2*s.Z, 0.2*(s.Y-s.T), 0.01) },
	}
	problems["a round nozzle"] = jet
	return problems
}

func TestSidesGiveTheSameBitsOnAnyPatches(t *testing.T) {
	for name, p := range sidedProblems(t) {
		if !testing.Short() || name == "a round nozzle" {
			requireSameOnAnyPatches(t, name, p, 2)
		}
	}
}

func TestSidesMakeNoDivergenceAndAllocateNothing(t *testing.T) {
	for name, p := range sidedProblems(t) {
		p.Project = true
		s := start(t, p, Options{Threads: 2})
		takeSteps(t, s, 3)
		// The limiter allocates when it first acts, and a nozzle that moves when its size changes.
		n := testing.AllocsPerRun(2, func() { takeSteps(t, s, 1) })
		if d := s.Diagnostics(); n != 0 && d.TotalLimited+d.Retries == 0 && name != "a round nozzle" {
			t.Errorf("%s: %v allocations in a step", name, n)
		}
		if divB := s.Diagnostics().DivB; p.Mesh.CellCount() > 30 && !(divB < 1e-13) {
			t.Errorf("%s: Div B is %g", name, divB)
		}
	}
}

// A surface that slides along itself takes its flux with it. After a period the field is as it was.
func TestASlidingConductorCarriesItsFlux(t *testing.T) {
	const speed = 0.5
	p := withCT5(box(0, 1, halo.Periodic, 4.0/3, func(s Site) physics.Primitive {
		field := 1 + 0.3*math.Sin(2*math.Pi*s.Y)
		return state(1, 0, speed, 0, field, 0, 0, 1-0.5*field*field*(1-speed*speed))
	}, 12, 32))
	p.Boundaries[0], p.SteadyInitial = [2]halo.Boundary{halo.Conductor, halo.Conductor}, true
	for _, end := range []float64{0.5 / speed, 1 / speed} {
		moved := func(s Site) physics.Primitive {
			s.Y -= speed * end
			return p.Initial(s)
		}
		if off := runTo(t, p, end).Errors(moved)["B1"].L2; !(off < 1e-4) {
			t.Errorf("at t = %g, B1 is off by %.2g", end, off)
		}
	}
}
