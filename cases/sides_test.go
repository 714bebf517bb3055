package cases_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/internal/testing/effort"
	"rmhd/io/casefile"
	"rmhd/solver"
)

// ended is a run of a case in testdata/sides.
type ended struct {
	*testing.T
	*solver.Solver
	c     *casefile.Case
	start solver.Diagnostics
}

// forEach runs a case once for each line of overrides.
func forEach(t *testing.T, name string, lines []string, check func(ended)) {
	for _, line := range lines {
		t.Run(name+" "+line, func(t *testing.T) {
			t.Parallel()
			c := load(t, filepath.Join("testdata", "sides", name+".toml"), strings.Fields(line)...)
			s, start := run(t, c)
			if divB := s.Diagnostics().DivB; !(divB < 1e-12) {
				t.Errorf("Div B is %g", divB)
			}
			check(ended{t, s, c, start})
		})
	}
}

// sample is a cell, with its fields by name.
type sample struct {
	solver.Site
	of map[string]float64
}

func (e ended) cells(where func(solver.Site) bool) (cells []sample) {
	mesh := e.c.Problem.Mesh
	for cell := range (decomp.Block{Size: mesh.Cells}).Cells() {
		if site := mesh.Site(cell, 0); where == nil || where(site) {
			cells = append(cells, sample{site, map[string]float64{}})
		}
	}
	values := make([]float64, mesh.CellCount())
	for _, name := range strings.Fields("rho p v1 v2 v3 B1 B2 B3") {
		if err := e.Field(name, values); err != nil {
			e.Fatal(err)
		}
		for _, s := range cells {
			s.of[name] = values[decomp.Flatten(s.Cell, mesh.Cells)]
		}
	}
	return cells
}

// require holds the largest of some misses below a bound.
func (e ended) require(what string, bound float64, where func(solver.Site) bool, miss func(sample) float64) {
	e.Helper()
	var misses []float64
	for _, s := range e.cells(where) {
		misses = append(misses, math.Abs(miss(s)))
	}
	worst := slices.Max(misses)
	if e.Logf("%s is off by %.2g", what, worst); !(worst < bound) {
		e.Errorf("that is above %g", bound)
	}
}

func atLowerX(s solver.Site) bool { return s.Cell[0] == 0 }

func TestAnInflowKeepsTheFluxThroughIt(t *testing.T) {
	forEach(t, "stream", []string{"", "mesh.map.x=exp(s) initial.v1=0.95 initial.B3=0.2"}, func(e ended) {
		e.require("B1", 0.03, atLowerX, func(s sample) float64 { return s.of["B1"]/e.c.Problem.Initial(s.Site).B[0] - 1 })
	})
	forEach(t, "monopole", []string{"", "params.b=14.2 params.omega=0.5"}, func(e ended) {
		miss := func(s sample) float64 { return s.of["B1"]/e.c.Problem.Initial(s.Site).B[0] - 1 }
		e.require("the flux away from the sheet", 0.05, func(s solver.Site) bool { return atLowerX(s) && s.Y < 1.2 }, miss)
		e.require("the polarity", 1, atLowerX, miss)
	})
}

// The field of this loop has a kink, and all of it comes in through the side. Nothing may stay behind there.
func TestAnInflowChangesItsFluxAsItsElectricFieldDemands(t *testing.T) {
	effort.Long(t)
	const loop = "boundary.y=periodic initial.p=0.1 initial.B1=0 initial.A3=0.01*max(0.4-hypot(x+0.8-0.9*t,y),0) time.end=3.5"
	forEach(t, "stream", []string{loop}, func(e ended) {
		e.require("B1, over the loop's,", 0.02, nil, func(s sample) float64 { return s.of["B1"] / 0.01 })
	})
}

func TestANozzleKeepsTheFluxThatThreadsIt(t *testing.T) {
	const round = "mesh.cells=[28,28,6] mesh.upper=[3,3,1.2] time.end=8 "
	lines := []string{round + "inflow.z_lower.B1=-0.3*y inflow.z_lower.B2=0.3*x", "time.end=8 inflow.z_lower.B3=0"}
	for _, side := range []string{"equator", "outflow", "diode", "reflect", "inflow"} {
		lines = append(lines, "time.end=8 boundary.z="+side+",diode")
		if effort.Choose(side == "equator" || side == "diode", true) {
			lines = append(lines, round+"time.end=4 boundary.z="+side+",diode")
		}
	}
	forEach(t, "beam", lines, func(e ended) {
		mouth, mean := e.cells(func(s solver.Site) bool { return s.Cell[2] == 0 && math.Hypot(s.X, s.Y) < 1 }), 0.0
		for _, s := range mouth {
			mean += s.of["B3"] / float64(len(mouth))
		}
		if e.Logf("B3 is %.4g over the nozzle", mean); !(math.Abs(mean/0.1-1) < 0.03) {
			e.Error("it was 0.1")
		}
	})
}

func TestAFastNozzleGivesItsMassHoweverLightItIs(t *testing.T) {
	lines := []string{"", "params.eta=1e-4", "params.eta=1e-8", "params.eta=1e-4 initial.p=10", "params.eta=1e-4 boundary.z=diode"}
	forEach(t, "beam", lines, func(e ended) {
		const area = 2 * 6
		want := area * 5 * e.c.Problem.Inlets[2][0].State(solver.Site{}).Rho * e.c.End
		ambient, beam := e.Integrals()[0]-e.start.Mass, e.Integrals()[1]
		if !(math.Abs(beam/want-1) < 0.03 && ambient < 1e-10) {
			e.Errorf("the beam has the mass %g, not %g, and the medium has gained %g", beam, want, ambient)
		}
	})
}

func TestADiodeLetsNoGasIn(t *testing.T) {
	const pushed = "boundary.x=diode source=auto initial.rho=1 initial.p=0.1 time.end=2 "
	forEach(t, "atmosphere", []string{pushed + "initial.v1=x<2?0.5:-0.5 initial.B2=0.5"}, func(e ended) {
		if change := e.Diagnostics().Mass/e.start.Mass - 1; !(change < 1e-14) {
			e.Errorf("the mass has grown by %g", change)
		}
	})
	forEach(t, "atmosphere", []string{pushed + "initial.v1=x<2?-0.5:0.5 time.end=1"}, func(e ended) {
		if lost := e.start.Mass - e.Diagnostics().Mass; !(math.Abs(lost*math.Sqrt(0.75)-1) < 1e-6) {
			e.Errorf("the mass %g has left", lost)
		}
	})
}

func TestAConductorCarriesTheFeetOfTheField(t *testing.T) {
	forEach(t, "feet", []string{"", "initial.B1=14 inflow.x_lower.v2=0.5*tanh(20*t)",
		"mesh.cells=[100,6] mesh.lower=[0,0] mesh.upper=[1,0.1] boundary.y=periodic",
		"mesh.cells=[40,6,6] mesh.lower=[0,0,0] mesh.upper=[1,0.2,0.2] boundary.y=periodic boundary.z=periodic inflow.x_lower.v3=0.01",
	}, func(e ended) {
		surface := e.c.Problem.Inlets[0][0].State(solver.Site{T: e.c.End}).V[1]
		e.require("the speed of the feet", 0.01, func(s solver.Site) bool { return s.X < 0.2 }, func(s sample) float64 {
			return (s.of["v2"]-s.of["v1"]*s.of["B2"]/s.of["B1"])/surface - 1
		})
	})
}

func TestAConductorAtRestLetsNothingThrough(t *testing.T) {
	const box = "mesh.cells=[20,20] mesh.lower=[0,0] mesh.upper=[1,1] boundary.x=conductor boundary.y=conductor inflow.x_lower=auto " +
		"initial.B1=1 initial.B2=0.5 initial.p=0.1+0.2*exp(-50*hypot(x-0.4,y-0.5)^2) time.end=3"
	forEach(t, "feet", []string{box}, func(e ended) {
		mass, energy := e.Diagnostics().Mass/e.start.Mass-1, e.Diagnostics().Energy/e.start.Energy-1
		if e.Logf("the mass changes by %.2g, and the energy by %.2g", mass, energy); !(math.Abs(mass) < 1e-14 && math.Abs(energy) < 1e-4) {
			e.Fail()
		}
	})
}

// Michel (1973) has B_φ = -Ω r sin θ B_r where the gas counts for nothing. Beside the axis, where B_φ vanishes, it counts.
func TestARotatingMonopoleFindsMichelsSolution(t *testing.T) {
	const star = "boundary.x=conductor,outflow boundary.y=axis,reflect params.b=20 "
	forEach(t, "monopole", []string{star + "params.omega=0.5", star + "params.omega=0.3 initial.v1=0.2 mesh.upper=[25,pi/2] mesh.cells=[64,16]"}, func(e ended) {
		surface := e.c.Problem.Initial(solver.Site{X: 0.5, Y: math.Pi / 2}).V[2] / 0.5
		inner := func(s solver.Site) bool { return s.X < 3 }
		e.require("the lines' rate of turning", 0.03, inner, func(s sample) float64 {
			return (s.of["v3"]-s.of["v1"]*s.of["B3"]/s.of["B1"])/(surface*s.X*math.Sin(s.Y)) - 1
		})
		e.require("the toroidal field", 0.05, func(s solver.Site) bool { return inner(s) && s.Y > 0.4 }, func(s sample) float64 {
			return s.of["B3"]/(-surface*s.X*math.Sin(s.Y)*s.of["B1"]) - 1
		})
	})
}

func TestOpenEndsAndConductorsLeaveAnEquilibriumAlone(t *testing.T) {
	stays := func(e ended) {
		e.require("p", 2e-3, nil, func(s sample) float64 { return s.of["p"]/e.c.Problem.Initial(s.Site).P - 1 })
	}
	forEach(t, "dipole", []string{"", "boundary.x=conductor,diode"}, stays)
	forEach(t, "atmosphere", []string{
		"", "boundary.x=reflect,diode", "boundary.x=outflow", "boundary.x=conductor",
		"initial.rho=(1-x/7)^1.5 initial.p=0.028*(1-x/7)^2.5", "initial.p=0.005*exp(-x) initial.B2=0.1*exp(-x/2)",
		// An isothermal column in rigid rotation.
		"source=auto mesh.geometry=cylindrical mesh.upper=1 boundary.x=axis,outflow time.end=300 " +
			"initial.rho=(1-r^2/4)^-6.25 initial.p=0.1*(1-r^2/4)^-6.25 initial.v2=r/2",
		// A pinch.
		"source=auto mesh.geometry=cylindrical mesh.upper=1 boundary.x=axis,outflow time.end=50 initial.rho=1 initial.p=1.5-r^2 initial.B2=r",
	}, stays)
}

// A gradient that nothing bears must not be continued: it would drive the gas for ever.
func TestAnOpenEndContinuesNoWave(t *testing.T) {
	const gas = "source=auto boundary.x=outflow initial.rho=1 initial.p=1 time.end=20 "
	forEach(t, "atmosphere", []string{
		gas + "initial.p=1+0.1*x", gas + "initial.v1=0.1*sin(3*x)", gas + "initial.B1=1 initial.v2=0.1*sin(3*x)",
		gas + "initial.v1=0.3 initial.rho=1+0.3*sin(3*x)", gas + "initial.B1=1 initial.B2=0.3*sin(x)",
	}, func(e ended) {
		plain := *e.c
		plain.Problem.Background = nil
		if s, _ := run(e.T, &plain); s.Diagnostics() != e.Diagnostics() {
			e.Errorf("it ends with %+v, and with plain copies with %+v", e.Diagnostics(), s.Diagnostics())
		}
	})
}
