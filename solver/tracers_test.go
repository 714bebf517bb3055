package solver

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

func withTracers(p Problem, initial ...func(Site) float64) Problem {
	p.Scheme.Name, p.Tracers = CT5, nil
	for i, f := range initial {
		p.Tracers = append(p.Tracers, Tracer{Name: fmt.Sprint("dye", i), Initial: f})
	}
	return p
}

func speckles(s Site) float64 { return float64((s.Cell[0]/3 + s.Cell[1]/2 + s.Cell[2]/3) % 2) }

// heldIntegrals makes Solver.Integrals give the mass of each tracer.
func heldIntegrals(p Problem) Problem {
	names := p.ValueNames()
	rho, lorentz, first := slices.Index(names, "rho"), slices.Index(names, "lorentz"), len(names)-len(p.Tracers)
	p.Integrals, p.Integrands = len(p.Tracers), func() CellFunc {
		return func(cells *Cells, dst [][]float64) {
			for k := range dst {
				for i := range dst[k] {
					dst[k][i] = cells.Values[rho][i] * cells.Values[lorentz][i] * cells.Values[first+k][i]
				}
			}
		}
	}
	return p
}

func TestTracersAreConservedBoundedAndPassive(t *testing.T) {
	problems := everyGrid(t, scattered)
	problems["vortex"], problems["3D"], problems["x and z"] = orszagTang(24, 20), ripples(halo.Reflect, 9, 8, 10), ripples(halo.Periodic, 12, 1, 9)
	violent := blast(0.1, 32, 32)
	violent.Boundaries = problems["vortex"].Boundaries
	problems["blast"] = violent
	for name, plain := range problems {
		p := heldIntegrals(withTracers(plain, speckles, func(Site) float64 { return 0.3 }, func(s Site) float64 { return -5 + math.Sin(3*s.X+s.Z) }))
		s, without := start(t, p, Options{}), start(t, withTracers(plain), Options{})
		before := slices.Clone(s.Integrals())
		for range 15 {
			takeSteps(t, s, 1)
			takeSteps(t, without, 1)
			mass, held := make([]float64, p.Mesh.CellCount()), make([]float64, p.Mesh.CellCount())
			for k, tracer := range p.Tracers {
				if s.State("D", mass) != nil || s.State("D_"+tracer.Name, held) != nil {
					t.Fatal("no state")
				}
				for i := range held {
					if y, within := held[i]/mass[i], s.now.TracerRange[k]; !(y > within[0]-1e-12 && y < within[1]+1e-12) {
						t.Fatalf("%s: %s is %v, outside %v", name, tracer.Name, y, within)
					}
				}
			}
		}
		for k, total := range s.Integrals() {
			if !(math.Abs(total/before[k]-1) < 1e-13) {
				t.Errorf("%s: tracer %d changes by %.2g", name, k, total/before[k]-1)
			}
		}
		if constant := field(t, s, "dye1"); slices.Min(constant) != 0.3 || slices.Max(constant) != 0.3 || s.now.TracerRange[0] != [2]float64{0, 1} {
			t.Errorf("%s: a constant goes from %v to %v, and the ranges are %v", name, slices.Min(constant), slices.Max(constant), s.now.TracerRange)
		}
		for _, variable := range FieldNames() {
			if !slices.Equal(field(t, s, variable), field(t, without, variable)) {
				t.Errorf("%s: the tracers change %s", name, variable)
			}
		}
	}
}

// The flux of mass varies with the density, which a plain upwind value would follow only to second order.
func TestTracerIsOfFifthOrderInsideItsRange(t *testing.T) {
	phase := func(s Site) float64 { return 2 * math.Pi * (s.X + s.Y - 0.2*s.T) }
	smooth := func(s Site) float64 { return math.Cos(phase(s) + 1) }
	failure := func(n int) float64 {
		p := withTracers(box(0, 1, halo.Periodic, 1.5, func(s Site) physics.Primitive {
			return state(1+0.5*math.Sin(phase(s)), 0.5, -0.3, 0, 0, 0, 0, 1)
		}, n, n), smooth)
		s := start(t, p, Options{})
		s.now.TracerRange[0] = [2]float64{-2, 2}
		for s.now.Time < 0.5 {
			if err := s.Step(0.5); err != nil {
				t.Fatal(err)
			}
		}
		norms, err := s.TracerError("dye0", smooth)
		if err != nil {
			t.Fatal(err)
		}
		return norms.L1
	}
	if coarse, fine := failure(32), failure(64); !(math.Log2(coarse/fine) > 4.8) {
		t.Errorf("the error goes from %.2g to %.2g", coarse, fine)
	}
}

func TestTracerKeepsAnEdgeAsSharpAsAContact(t *testing.T) {
	slab := func(s Site) float64 { return math.Floor(2 * math.Mod(s.X-0.99*s.T+2, 1)) }
	p := withTracers(box(0, 1, halo.Periodic, 1.5, func(s Site) physics.Primitive { return state(1+slab(s), 0.99, 0, 0, 0, 0, 0, 0.01) }, 200), slab)
	s := runTo(t, p, 1/0.99)
	norms, err := s.TracerError("dye0", slab)
	if contact := s.Errors(p.Initial)["rho"].L1; err != nil || !(norms.L1 < 1.2*contact) {
		t.Errorf("the error is %.3g, and %.3g in the density; %v", norms.L1, contact, err)
	}
}

func TestTracerComesInWithItsInletOnAnyRanks(t *testing.T) {
	p := withTracers(box(-1, 1, halo.Outflow, 5.0/3, func(Site) physics.Primitive { return state(10, 0, 0, 0, 0, 0, 0, 0.01) }, 17, 20), nil, speckles)
	p.Inlets[0][0] = Inlet{
		State: func(Site) physics.Primitive { return state(0.1, 0.99, 0, 0, 0, 0, 0.2, 0.01) },
		Where: func(s Site) bool { return s.Y > 0.2 },
	}
	p.Tracers[0].Inlets[0][0] = func(s Site) float64 { return 1 + s.T }
	p = heldIntegrals(p)
	want, half := simulate(t, p, 1, Options{Threads: 1}, 12, nil), simulate(t, p, 12, Options{Threads: 2}, 6, nil)
	simulate(t, p, 5, Options{Threads: 3}, 6, half).requireSame(t, "restarted", want)
	end := want.history[12]
	nozzle, far := want.bits["dye0"][decomp.Flatten([3]int{0, 17}, p.Mesh.Cells)], want.bits["dye0"][16]
	if end.TracerRange[0] != [2]float64{0, 1 + end.Time} || !(math.Float64frombits(nozzle) > 0.5 && math.Float64frombits(far) < 1e-6) {
		t.Errorf("the range is %v; the tracer is %v at the nozzle and %v far from it", end.TracerRange[0], math.Float64frombits(nozzle), math.Float64frombits(far))
	}
}

func TestBadTracersAreRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*Problem){
		"a tracer needs the scheme CT5": func(p *Problem) { p.Scheme.Name = "ES5" },
		`cannot be named "rho"`:         func(p *Problem) { p.Tracers[1].Name = "rho" },
		`cannot be named "dye0"`:        func(p *Problem) { p.Tracers[1].Name = "dye0" },
		"17 tracers":                    func(p *Problem) { p.Tracers = make([]Tracer, 17) },
		"x = 0.05: dye1 is NaN":         func(p *Problem) { p.Tracers[1].Initial = func(s Site) float64 { return math.Sqrt(-s.X) } },
	} {
		p := withTracers(rp2(10), nil, nil)
		spoil(&p)
		if _, err := New(p, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
