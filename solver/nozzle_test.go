package solver

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// A supersonic stream brings in ρu times the area of its nozzle.
func TestNozzleInEachSideDeliversItsMass(t *testing.T) {
	const n, end, speed = 40, 0.4, 0.9
	thin := func(Site) physics.Primitive { return state(0.01, 0, 0, 0, 0, 0, 0, 0.001) }
	ring := gridded(t, decomp.Cylindrical, [3]int{n, 1, n}, [3]float64{1, 0, 1}, [3]float64{2, 1, 2}, thin, sinhMap, nil, wavyMap)
	wedge := gridded(t, decomp.Spherical, [3]int{n, n, 1}, [3]float64{1, 1}, [3]float64{2, 2, 1}, thin, math.Exp)
	for _, closed := range []Problem{ring, wedge} {
		second := 3 - closed.Mesh.Geometry.Azimuth()
		for k := range 4 {
			p, axis, along, side := closed, k/2*second, (1-k/2)*second, k%2
			p.Law = []physics.GasLaw{physics.IdealGas, physics.TaubMathews}[side]
			stream := state(1, 0, 0, 0, 0, 0, 0, 0.001)
			stream.V[axis] = speed * float64(1-2*side)
			p.Inlets[axis][side] = Inlet{Steady: true, Where: func(s Site) bool { return s.Cell[along] >= n/4 && s.Cell[along] < 3*n/4 },
				State: func(Site) physics.Primitive { return stream }}
			p.Tracers = []Tracer{{Name: "stream"}}
			p.Tracers[0].Inlets[axis][side] = func(Site) float64 { return 1 }

			at, from, to := float64(1+side), p.Mesh.Face(along, n/4), p.Mesh.Face(along, 3*n/4)
			area := math.Pi * map[[2]int]float64{
				{0, 2}: 2 * at * (to - from), {2, 0}: to*to - from*from,
				{0, 1}: 2 * at * at * (math.Cos(from) - math.Cos(to)), {1, 0}: math.Sin(at) * (to*to - from*from),
			}[[2]int{axis, along}]
			// The first moments, in which the side is a jump, are left out.
			mass := func(until float64) float64 { return runTo(t, heldIntegrals(p), until).Integrals()[0] }
			got, want := mass(end)-mass(end/2), area*end/2*speed/math.Sqrt(1-speed*speed)
			if !(math.Abs(got/want-1) < 0.02) {
				t.Errorf("%s, axis %d, side %d: the mass that came in is %.4g, want %.4g", p.Mesh.Geometry, axis, side, got, want)
			}
		}
	}
}

func TestNozzleKeepsTheFieldThatThreadsIt(t *testing.T) {
	const n, bz = 24, 0.1
	p := gridded(t, decomp.Cylindrical, [3]int{n, 1, n}, [3]float64{}, [3]float64{3, 1, 3}, func(Site) physics.Primitive { return state(10, 0, 0, 0, 0, 0, bz, 0.01) })
	p.Boundaries[0][1], p.Boundaries[2] = halo.Outflow, [2]halo.Boundary{halo.Outflow, halo.Outflow}
	p.Inlets[2][0] = Inlet{Steady: true, Where: func(s Site) bool { return s.X < 1 },
		State: func(Site) physics.Primitive { return state(0.1, 0, 0, 0.99, 0, 0, bz, 0.01) }}
	for _, p.Boundaries[2][0] = range []halo.Boundary{halo.Outflow, halo.Equator, halo.Reflect} {
		beam := field(t, runTo(t, p, 25), "B3")[4*n:][:n/3]
		if !(slices.Max(beam) < 1.5*bz && slices.Min(beam) > 0.8*bz) {
			t.Errorf("%s: across the beam B3 is %.2g, and it was %g", p.Boundaries[2][0], beam, bz)
		}
	}
}

// threadedNozzle has a beam along the field, through the middle of one side of a square in the plane of two axes.
func threadedNozzle(n, axis, side, across int) Problem {
	medium, beam, cells := physics.Primitive{Rho: 10, P: 0.01}, physics.Primitive{Rho: 0.1, P: 0.01}, [3]int{1, 1, 1}
	medium.B[axis], beam.B[axis], beam.V[axis], cells[axis], cells[across] = 0.1, 0.1, 0.9*float64(1-2*side), n, n
	p := box(-4, 4, halo.Outflow, 5.0/3, func(Site) physics.Primitive { return medium }, cells[:]...)
	p.Scheme.Name = CT5
	p.Inlets[axis][side] = Inlet{State: func(Site) physics.Primitive { return beam },
		Where: func(s Site) bool { return math.Abs([3]float64{s.X, s.Y, s.Z}[across]) < 1 }}
	return p
}

func TestNozzleHoldsTheFieldAlikeInEverySide(t *testing.T) {
	const n, end = 24, 4
	var want []float64
	for _, axes := range [][2]int{{1, 0}, {0, 1}, {2, 1}, {0, 2}} {
		for side := range 2 {
			p, name := threadedNozzle(n, axes[0], side, axes[1]), fmt.Sprint("axes ", axes, ", side ", side)
			s := runTo(t, p, end)
			got := field(t, s, fmt.Sprint("B", axes[0]+1))
			if want == nil {
				want = got
			}
			off := relativeDistance(n*n, func(k int) (float64, float64) {
				depth, along := k/n+side*(n-1-2*(k/n)), k%n
				if axes[0] < axes[1] {
					depth, along = along, depth
				}
				return got[n*depth+along], want[k]
			})
			if divB := s.Diagnostics().DivB; !(off < 1e-9 && divB < 1e-13) {
				t.Errorf("%s: the field differs by %.2g from that of the first side, and Div B is %.2g", name, off, divB)
			}
			simulate(t, p, 64, Options{Threads: 1}, 2, nil).requireSame(t, name, simulate(t, p, 1, Options{Threads: 1}, 2, nil))
		}
	}
}

// The limiter computes parts of a stage again, and they must fit the rest.
func TestMovingNozzleKeepsItsEdgesWhileAStageIsLimited(t *testing.T) {
	const steps = 12
	p := threadedNozzle(48, 1, 0, 0)
	p.Inlets[1][0] = Inlet{
		State: func(Site) physics.Primitive { return state(10, 0, 0.999, 0, 0, 0.1, 0, 0.01) },
		Where: func(s Site) bool { return math.Abs(s.X+2-2*s.T) < 1 },
	}
	one := simulate(t, p, 1, Options{Threads: 1}, steps, nil)
	if end := one.history[steps]; end.TotalLimited == 0 || !(end.DivB < 1e-13) {
		t.Errorf("%d cells were limited, and Div B is %.2g", end.TotalLimited, end.DivB)
	}
	simulate(t, p, 6, Options{Threads: 1}, steps, nil).requireSame(t, "6 ranks", one)
}
