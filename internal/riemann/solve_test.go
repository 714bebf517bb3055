package riemann

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"rmhd/physics"
)

// state takes rho, v1, v2, v3, B1, B2, B3 and p.
func state(v ...float64) physics.Primitive {
	return physics.Primitive{Rho: v[0], V: physics.Vec3(v[1:4]), B: physics.Vec3(v[4:7]), P: v[7]}
}

func components(s physics.Primitive) []float64 {
	return slices.Concat([]float64{s.Rho}, s.V[:], s.B[:], []float64{s.P})
}

func tubes() map[string]Tube {
	return map[string]Tube{
		"riemann-1":            {5. / 3, state(1.08, .4, .3, .2, 2, .3, .3, .95), state(1, -.45, -.2, .2, 2, -.7, .5, 1)},
		"riemann-2":            {5. / 3, state(1, 0, 0, 0, 5, 6, 6, 30), state(1, 0, 0, 0, 5, .7, .7, 1)},
		"riemann-3":            {5. / 3, state(1, 0, .3, .4, 1, 6, 2, 5), state(.9, 0, 0, 0, 1, 5, 2, 5.3)},
		"riemann-4":            {4. / 3, state(1, 0, 0, 0, 0, 2, 0, 10), state(.1, 0, 0, 0, 0, 0, 0, 1)},
		"balsara-1":            {2, state(1, 0, 0, 0, .5, 1, 0, 1), state(.125, 0, 0, 0, .5, -1, 0, .1)},
		"balsara-3":            {5. / 3, state(1, 0, 0, 0, 10, 7, 7, 1000), state(1, 0, 0, 0, 10, .7, .7, .1)},
		"balsara-4":            {5. / 3, state(1, .999, 0, 0, 10, 7, 7, .1), state(1, -.999, 0, 0, 10, -7, -7, .1)},
		"komissarov-1":         {4. / 3, state(1, 0, 0, 0, 1, 0, 0, 1000), state(.1, 0, 0, 0, 1, 0, 0, 1)},
		"komissarov-2":         {4. / 3, state(1, 0, 0, 0, 0, 20, 0, 30), state(.1, 0, 0, 0, 0, 0, 0, 1)},
		"komissarov collision": {4. / 3, state(1, 5/math.Sqrt(26), 0, 0, 10, 10, 0, 1), state(1, -5/math.Sqrt(26), 0, 0, 10, -10, 0, 1)},
		"shear without B1":     {5. / 3, state(1, .1, .3, .4, 0, 6, 2, 5), state(.01, .5, .4, .3, 0, 5, 20, 5000)},
		"hydro":                {5. / 3, state(10, 0, 0, 0, 0, 0, 0, 40./3), state(1, 0, 0, 0, 0, 0, 0, 1e-6)},
		"hydro with shear":     {5. / 3, state(1, 0, .9, 0, 0, 0, 0, 1000), state(1, 0, .99, 0, 0, 0, 0, .01)},
		"collision":            {4. / 3, state(1, .9999, 0, 0, 0, 0, 0, .01), state(1, -.9999, 0, 0, 0, 0, 0, .01)},
		"parting":              {4. / 3, state(1, -.9, 0, 0, .5, 1, 0, 1), state(1, .9, 0, 0, .5, 1, 0, 1)},
		"pressure ratio 1e12":  {5. / 3, state(1, 0, 0, 0, 10, 7, 7, 1e4), state(1, 0, 0, 0, 10, .7, .7, 1e-8)},
		"switch-on shock":      {5. / 3, state(1, 0, 0, 0, 2, 1, 0, 1), state(.2, 0, 0, 0, 2, 0, 0, .1)},
		"switch-on fan":        {5. / 3, state(1, 0, 0, 0, .5, 0, 0, 2), state(.5, 0, 0, 0, .5, 0, 1, .2)},
		"shear along B":        {5. / 3, state(1, 0, .3, 0, 1, 0, 0, 1), state(1, 0, 0, 0, 1, 0, 0, 1)},
		"lone contact":         {5. / 3, state(10, 0, .7, .2, 5, 1, .5, 1), state(1, 0, .7, .2, 5, 1, .5, 1)},
		"faint B1":             {5. / 3, state(1, 0, 0, 0, 1e-3, 1, 0, 1), state(.2, 0, 0, 0, 1e-3, .3, .5, .1)},
		"faint field":          {5. / 3, state(1, 0, 0, 0, 1e-4, 1e-4, 0, 1), state(.2, 0, 0, 0, 1e-4, 0, 1e-4, .1)},
		"Newtonian":            {5. / 3, state(1.08, 1.2e-4, 1e-6, .5e-4, .56e-4, 1e-4, .56e-4, .95e-8), state(1, 0, 0, 0, .56e-4, 1.13e-4, .56e-4, 1e-8)},
	}
}

func mustSolve(t *testing.T, tube Tube) *Solution {
	t.Helper()
	s, err := tube.Solve(coarseRun)
	if err != nil {
		t.Fatalf("%+v: %v", tube, err)
	}
	return s
}

// checkConservation integrates the outline over the light cone, whose content the outer fluxes decide.
func checkConservation(t *testing.T, tube Tube, s *Solution) {
	t.Helper()
	gas := physics.Gas{Gamma: tube.Gamma}
	points := slices.Concat([]Point{{-1, tube.Left}}, s.outline(), []Point{{1, tube.Right}})
	var content physics.State
	for i, to := range points[1:] {
		a, b := gas.Conserved(points[i].Primitive), gas.Conserved(to.Primitive)
		for k := range content {
			content[k] += (a[k] + b[k]) / 2 * (to.X - points[i].X)
		}
	}
	left, right := gas.Conserved(tube.Left), gas.Conserved(tube.Right)
	in, out := gas.Flux(tube.Left, 0), gas.Flux(tube.Right, 0)
	for k, got := range content {
		want, scale := left[k]+right[k]+in[k]-out[k], left[7]+right[7]
		if k == 0 {
			scale = left[0] + right[0]
		} else if 4 <= k && k < 7 {
			scale = math.Sqrt(scale)
		}
		if !(math.Abs(got-want) <= 1e-5*scale) {
			t.Errorf("%+v: component %d integrates to %g, want %g", tube, k, got, want)
		}
	}
}

func TestTubesConserve(t *testing.T) {
	for name, tube := range tubes() {
		t.Run(name, func(t *testing.T) { checkConservation(t, tube, mustSolve(t, tube)) })
	}
}

func randomTube(r *rand.Rand) Tube {
	normal := 4*r.Float64() - 2
	side := func() physics.Primitive {
		u := vec4{0, r.NormFloat64() / 2, r.NormFloat64() / 2, r.NormFloat64() / 2}
		return physics.Primitive{
			Rho: math.Exp(r.NormFloat64()), V: u.velocity(),
			B: physics.Vec3{normal, r.NormFloat64(), r.NormFloat64()}, P: math.Exp(1.5 * r.NormFloat64()),
		}
	}
	return Tube{4./3 + r.Float64()/3, side(), side()}
}

func TestRandomTubesConserve(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		tube := randomTube(r)
		checkConservation(t, tube, mustSolve(t, tube))
	}
}

// The states are those of the solver of Giacomazzo and Rezzolla, J. Fluid Mech. 562, 223 (2006).
func TestPlateaus(t *testing.T) {
	for _, c := range []struct {
		tube  string
		speed float64
		want  physics.Primitive
	}{
		{"riemann-1", 0.2, state(1.88341116, -0.0454816112, -0.14620217, 0.214711909, 2, -1.17495078, 0.585733108, 2.93178035)},
		{"riemann-2", 0.8, state(2.82772358, 0.676981436, -0.0556613524, -0.0556613524, 5, 3.20519849, 3.20519849, 6.05911693)},
		{"riemann-3", -0.1, state(0.921920081, 0.0710867667, 0.366960956, 0.242791978, 1, 5.69082546, 0.849785904, 4.36641955)},
		{"riemann-4", 0.6, state(0.245400317, 0.489966984, 0, 0, 0, 0, 0, 3.43211519)},
		{"balsara-3", 0.97, state(10.1033898, 0.952901757, 0.0436632509, 0.0436632509, 10, 4.66972139, 4.66972139, 20.8285873)},
	} {
		if got := mustSolve(t, tubes()[c.tube]).At(c.speed); relativeDifference(got, c.want) > 1e-5 {
			t.Errorf("%s: got %+v, want %+v", c.tube, got, c.want)
		}
	}
}

// relativeDifference is the largest over the components; it is absolute for those below 1e-3.
func relativeDifference(got, want physics.Primitive) (worst float64) {
	for k, w := range components(want) {
		worst = max(worst, math.Abs(components(got)[k]-w)/max(math.Abs(w), 1e-3))
	}
	return worst
}

func TestWavePatterns(t *testing.T) {
	for name, want := range map[string][]string{
		"riemann-2":    {"fast rarefaction", "slow rarefaction", "contact discontinuity", "slow shock", "fast shock"},
		"komissarov-1": {"fast rarefaction", "contact discontinuity", "fast shock"},
		"lone contact": {"contact discontinuity"},
	} {
		var got []string
		for _, w := range mustSolve(t, tubes()[name]).Waves() {
			got = append(got, w.Name())
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestUnitsOfDensityDoNotMatter(t *testing.T) {
	tube := tubes()["riemann-1"]
	want := mustSolve(t, tube).At(0.2)
	for _, factor := range []float64{1e-24, 1e12} {
		scale := func(s physics.Primitive, c float64) physics.Primitive {
			root := math.Sqrt(c)
			return physics.Primitive{Rho: c * s.Rho, V: s.V, B: physics.Vec3{root * s.B[0], root * s.B[1], root * s.B[2]}, P: c * s.P}
		}
		got := mustSolve(t, Tube{tube.Gamma, scale(tube.Left, factor), scale(tube.Right, factor)}).At(0.2)
		if d := relativeDifference(scale(got, 1/factor), want); d > 1e-8 {
			t.Errorf("factor %g changes the solution by %g", factor, d)
		}
	}
}

func TestVacuumIsRefused(t *testing.T) {
	tube := Tube{5. / 3, state(1, -.99, 0, 0, 0, 0, 0, .01), state(1, .99, 0, 0, 0, 0, 0, .01)}
	if _, err := tube.Solve(nil); !errors.Is(err, ErrNoSolution) {
		t.Errorf("got %v, want ErrNoSolution", err)
	}
}

func TestCheckCatchesAWrongState(t *testing.T) {
	s := mustSolve(t, tubes()["riemann-1"])
	s.Right[0].Behind.P *= 1.001
	if s.check() == nil {
		t.Error("a pressure that is 0.1% off passed")
	}
}
