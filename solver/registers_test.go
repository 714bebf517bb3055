package solver

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// The nozzle moves by several cells in a step, so its ghost cells and edges differ at each stage.
func TestFailedStepLeavesNoTrace(t *testing.T) {
	const step = 0.125
	for _, integrator := range IntegratorNames() {
		for _, failsAfter := range []float64{0.1, 0.55, 0.9, 0.99} {
			p, brokenFrom := withTracers(threadedNozzle(24, 1, 0, 0), speckles), math.Inf(1)
			p.Stepping = Stepping{Integrator: integrator, FixedStep: step}
			beam := p.Inlets[1][0].State
			p.Inlets[1][0].Where = func(s Site) bool { return math.Abs(s.X+2-8*s.T) < 1 }
			p.Inlets[1][0].State = func(s Site) physics.Primitive {
				if s.T > brokenFrom {
					return physics.Primitive{}
				}
				return beam(s)
			}
			want, s := runTo(t, p, 4*step), runTo(t, p, 3*step)
			if brokenFrom = (3 + failsAfter) * step; s.Step(4*step) == nil {
				t.Fatal("an inflow of nothing was accepted")
			}
			brokenFrom = math.Inf(1)
			if err := s.Step(4 * step); err != nil {
				t.Fatal(err)
			}
			for _, name := range p.FieldNames() {
				if !slices.Equal(field(t, s, name), field(t, want, name)) {
					t.Fatalf("%s, after a failure at %g of the step: %s differs", integrator, failsAfter, name)
				}
			}
		}
	}
}

func TestMemoryEstimateBoundsTheAllocation(t *testing.T) {
	for _, integrator := range IntegratorNames() {
		p := withTracers(ripples(halo.Periodic, 64, 64, 64), speckles)
		p.Stepping.Integrator = integrator
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		layout := start(t, p, Options{Threads: 1}).Layout()
		runtime.ReadMemStats(&after)
		// The estimate also holds what only hard flows need.
		if got, bound := float64(after.TotalAlloc-before.TotalAlloc), float64(p.MemoryBytes(layout, 1)); got > bound || got < 0.7*bound {
			t.Errorf("%s: %.3g bytes were allocated, and %.3g estimated", integrator, got, bound)
		}
	}
}

func TestMemoryEstimateBoundsWhatAThreadAdds(t *testing.T) {
	loaded := func(cells [3]int) Problem {
		p := gridded(t, decomp.Cartesian, cells, [3]float64{}, [3]float64{1, 1, 1}, scattered, wavyMap)
		return withTracers(p, slices.Repeat([]func(Site) float64{speckles}, MaxTracers)...)
	}
	eigen := ripples(halo.Periodic, 128, 32)
	eigen.Scheme = Scheme{Name: "ES7", Basis: "eigen"}
	for name, p := range map[string]Problem{"2D": loaded([3]int{128, 64, 1}), "tall": loaded([3]int{8, 4096, 1}), "3D": loaded([3]int{128, 2, 256}), "ES7": eigen} {
		var got, bound [2]float64
		for i := range got {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			layout := start(t, p, Options{Threads: 1 + i}).Layout()
			runtime.ReadMemStats(&after)
			if got[i], bound[i] = float64(after.TotalAlloc-before.TotalAlloc), float64(p.MemoryBytes(layout, 1+i)); got[i] > bound[i] {
				t.Errorf("%s: %d threads allocate %.3g bytes, and %.3g are estimated", name, 1+i, got[i], bound[i])
			}
		}
		if added, allowed := got[1]-got[0], bound[1]-bound[0]; !(added > 0.5*allowed && added <= allowed) {
			t.Errorf("%s: a thread allocates %.3g bytes, and %.3g are estimated", name, added, allowed)
		}
	}
}
