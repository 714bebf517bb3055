package bench

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"rmhd/internal/platform/vector"
	"rmhd/io/casefile"
	"rmhd/solver"
)

const (
	standard = "orszag-tang scheme.name=CT5 time.cfl=auto mesh.cells=256,256 "
	cube     = standard + "mesh.lower=[0,0,0] mesh.upper=[2*pi,2*pi,2*pi] boundary.z=periodic initial.v3=0.05*sin(z) "
	shell    = standard + "boundary.x=outflow boundary.y=outflow initial.B1=0 initial.B2=0 initial.B3=sin(2*x) mesh.lower=[3,0.5] mesh.upper=[9,2.5] "
)

// BenchmarkRatios reports the cost per cell and stage of a case over that of Orszag-Tang
// with CT5 on 256 x 256 cells. The two take steps in turn, so a busy host slows both alike.
func BenchmarkRatios(b *testing.B) {
	for _, c := range []struct {
		name, line string
		// from is the time at which the case has become typical.
		from float64
	}{
		{"ES5", standard + "scheme.name=ES5", 0},
		{"128x128", standard + "mesh.cells=128,128", 0},
		{"512x512", standard + "mesh.cells=512,512", 0},
		{"2048x2048", standard + "mesh.cells=2048,2048", 0},
		{"32x32x32", cube + "mesh.cells=32,32,32", 0},
		{"64x64x64", cube + "mesh.cells=64,64,64", 0},
		{"128x128x128", cube + "mesh.cells=128,128,128", 0},
		{"blast", "blast scheme.name=CT5 time.cfl=auto mesh.cells=256,256 params.B0=20", 1.5},
		{"jet", "jet mesh.cells=384,192", 20},
		{"taub-mathews", standard + "physics.eos=taub-mathews", 0},
		{"tracer", standard + "physics.tracers=dye initial.dye=sin(x)", 0},
		{"sharp-tracer", standard + "physics.tracers=dye initial.dye=x<2", 0},
		{"force", standard + "source.f2=0.1*rho*sin(x)", 0},
		{"cooling", standard + "source.heating=-0.01*p", 0},
		{"integral", standard + "history.heat=p", 0},
		{"stretched", shell + "mesh.map.x=sinh(s) mesh.map.y=sinh(s)", 0},
		{"cylindrical", shell + "mesh.geometry=cylindrical mesh.cells=256,1,256 mesh.lower=[0,0,0] mesh.upper=[6,1,6] " +
			"boundary.x=axis,outflow boundary.z=outflow initial.v1=-A*sin(z)*sin(x) initial.v2=0 mesh.map.x=sinh(s)", 0},
		{"spherical", shell + "mesh.geometry=spherical mesh.map.x=log", 0},
	} {
		b.Run(c.name, func(b *testing.B) {
			base, other := started(b, standard, 0), started(b, c.line, c.from)
			var costs, ratios []float64
			for b.Loop() {
				costs = append(costs, timedStep(b, base))
				ratios = append(ratios, timedStep(b, other)/costs[len(costs)-1])
			}
			b.ReportMetric(median(costs), "standard-ns/cell-stage")
			b.ReportMetric(median(ratios), "x-standard")
		})
	}
}

// started returns a solver that has taken at least one step, and has passed the time.
func started(b *testing.B, line string, from float64) *solver.Solver {
	words := strings.Fields(line)
	c, err := casefile.Load(words[0], words[1:]...)
	if err != nil {
		b.Fatal(err)
	}
	s, err := solver.New(c.Problem, solver.Options{Threads: 1, Vector: vector.Asked()})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(s.Close)
	for s.Diagnostics().Time <= from {
		timedStep(b, s)
	}
	return s
}

// timedStep returns nanoseconds per cell and stage.
func timedStep(b *testing.B, s *solver.Solver) float64 {
	stages, began := s.Diagnostics().Stages, time.Now()
	if err := s.Step(math.Inf(1)); err != nil {
		b.Fatal(err)
	}
	return float64(time.Since(began)) / float64((s.Diagnostics().Stages-stages)*s.Layout().Mesh.CellCount())
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
