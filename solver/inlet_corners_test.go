package solver

import (
	"math"
	"slices"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
)

func TestInflowSidesKeepTheOrderWhereTheyMeet(t *testing.T) {
	inflow := [2]halo.Boundary{halo.Inflow, halo.Inflow}
	wave := func(normal physics.Vec3, cells ...int) Problem {
		p := planeWave(physics.IdealGas, normal, circularWave(physics.IdealGas), cells...)
		p.Boundaries = [3][2]halo.Boundary{inflow, inflow, inflow}
		return p
	}
	requireFifthOrder(t, "2D", "v2", 0.01, func(n int) Problem { return wave(physics.Vec3{0.6, 0.8}, 24*n, 30*n) })
	requireFifthOrder(t, "2D, with states of their own", "v2", 0.01, func(n int) Problem {
		p := wave(physics.Vec3{0.6, 0.8}, 24*n, 30*n)
		p.Inlets[0][0].State, p.Inlets[0][1].State, p.Inlets[1][1].State = p.Initial, p.Initial, p.Initial
		p.Boundaries[0][0], p.Boundaries[1][1] = halo.Outflow, halo.Reflect
		return p
	})
	if !testing.Short() {
		requireFifthOrder(t, "3D", "v2", 0.01, func(n int) Problem { return wave(physics.Vec3{7.0 / 11, 6.0 / 11, 6.0 / 11}, 16*n, 20*n, 18*n) })
	}
}

func TestInletNeedNotBeValidInACorner(t *testing.T) {
	medium := state(1, 0.1, 0.2, 0, 0.5, 0.3, 0, 1)
	notInCorner := func(s Site, value float64) float64 {
		if s.X < 0 && s.Y < 0 {
			return math.NaN()
		}
		return value
	}
	gas := withCT5(box(0, 1, halo.Inflow, 5.0/3, func(s Site) physics.Primitive {
		p := medium
		p.Rho = notInCorner(s, p.Rho)
		return p
	}, 12, 12))
	dyed := withCT5(box(0, 1, halo.Inflow, 5.0/3, func(Site) physics.Primitive { return medium }, 12, 12))
	dyed.Tracers = []Tracer{{Name: "dye", Initial: func(s Site) float64 { return notInCorner(s, 1) }}}
	for name, p := range map[string]Problem{"rho": gas, "dye": dyed} {
		values := field(t, runTo(t, p, 0.2), name)
		if least, most := slices.Min(values), slices.Max(values); !(least > 1-1e-13 && most < 1+1e-13) {
			t.Errorf("%s runs from %v to %v, and should have stayed 1", name, least, most)
		}
	}
}

func TestCornerOfUnlikeInletsDoesNotDependOnTheAxes(t *testing.T) {
	const cells = 16
	turned := func(axis int, p physics.Primitive) StateFunc {
		p.V[0], p.V[axis], p.B[0], p.B[axis] = p.V[axis], p.V[0], p.B[axis], p.B[0]
		return func(Site) physics.Primitive { return p }
	}
	kinds := []struct {
		name  string
		side  halo.Boundary
		beam  physics.Primitive
		where func(Site) bool
	}{
		{name: "inflow", side: halo.Inflow},
		{"nozzle", halo.Outflow, state(0.1, 0.6, 0.3, 0, 0.5, 0.3, 1, 1), func(s Site) bool { return s.X+s.Y < 0.5 }},
		{"whole side", halo.Inflow, state(2, 0.2, 0.5, 0, 0.5, 0.3, -1, 2), nil},
	}
	for i, first := range kinds {
		for j := range i {
			var pressure [2][]float64
			for axis := range pressure {
				p := withCT5(box(0, 1, halo.Outflow, 5.0/3, turned(axis, state(1, 0, 0, 0, 0.5, 0.3, 0, 1)), cells, cells))
				for across, k := range map[int]int{axis: i, 1 - axis: j} {
					if p.Boundaries[across][0] = kinds[k].side; kinds[k].beam.Rho > 0 {
						p.Inlets[across][0] = Inlet{State: turned(axis, kinds[k].beam), Where: kinds[k].where}
					}
				}
				pressure[axis] = field(t, runTo(t, p, 0.2), "p")
			}
			worst := 0.0
			for k, p := range pressure[0] {
				worst = max(worst, math.Abs(pressure[1][k%cells*cells+k/cells]/p-1))
			}
			if !(worst < 1e-10) {
				t.Errorf("%s beside %s: exchanging x and y changes p by %.1e of itself", first.name, kinds[j].name, worst)
			}
		}
	}
}
