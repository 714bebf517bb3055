package riemann

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"rmhd/physics"
)

// state takes rho, v1, v2, v3, B1, B2, B3 and p.
func state(v ...float64) physics.Primitive {
	return physics.Primitive{Rho: v[0], V: physics.Vec3(v[1:4]), B: physics.Vec3(v[4:7]), P: v[7]}
}

func ideal(gamma float64) physics.Gas { return physics.Gas{Gamma: gamma} }

func components(s physics.Primitive) []float64 {
	return slices.Concat([]float64{s.Rho}, s.V[:], s.B[:], []float64{s.P})
}

func tubes() map[string]Tube {
	return map[string]Tube{
		"riemann-1":            {ideal(5. / 3), state(1.08, .4, .3, .2, 2, .3, .3, .95), state(1, -.45, -.2, .2, 2, -.7, .5, 1)},
		"riemann-2":            {ideal(5. / 3), state(1, 0, 0, 0, 5, 6, 6, 30), state(1, 0, 0, 0, 5, .7, .7, 1)},
		"riemann-3":            {ideal(5. / 3), state(1, 0, .3, .4, 1, 6, 2, 5), state(.9, 0, 0, 0, 1, 5, 2, 5.3)},
		"riemann-4":            {ideal(4. / 3), state(1, 0, 0, 0, 0, 2, 0, 10), state(.1, 0, 0, 0, 0, 0, 0, 1)},
		"balsara-1":            {ideal(2), state(1, 0, 0, 0, .5, 1, 0, 1), state(.125, 0, 0, 0, .5, -1, 0, .1)},
		"balsara-3":            {ideal(5. / 3), state(1, 0, 0, 0, 10, 7, 7, 1000), state(1, 0, 0, 0, 10, .7, .7, .1)},
		"balsara-4":            {ideal(5. / 3), state(1, .999, 0, 0, 10, 7, 7, .1), state(1, -.999, 0, 0, 10, -7, -7, .1)},
		"komissarov-1":         {ideal(4. / 3), state(1, 0, 0, 0, 1, 0, 0, 1000), state(.1, 0, 0, 0, 1, 0, 0, 1)},
		"komissarov-2":         {ideal(4. / 3), state(1, 0, 0, 0, 0, 20, 0, 30), state(.1, 0, 0, 0, 0, 0, 0, 1)},
		"komissarov collision": {ideal(4. / 3), state(1, 5/math.Sqrt(26), 0, 0, 10, 10, 0, 1), state(1, -5/math.Sqrt(26), 0, 0, 10, -10, 0, 1)},
		"shear without B1":     {ideal(5. / 3), state(1, .1, .3, .4, 0, 6, 2, 5), state(.01, .5, .4, .3, 0, 5, 20, 5000)},
		"hydro":                {ideal(5. / 3), state(10, 0, 0, 0, 0, 0, 0, 40./3), state(1, 0, 0, 0, 0, 0, 0, 1e-6)},
		"hydro with shear":     {ideal(5. / 3), state(1, 0, .9, 0, 0, 0, 0, 1000), state(1, 0, .99, 0, 0, 0, 0, .01)},
		"collision":            {ideal(4. / 3), state(1, .9999, 0, 0, 0, 0, 0, .01), state(1, -.9999, 0, 0, 0, 0, 0, .01)},
		"parting":              {ideal(4. / 3), state(1, -.9, 0, 0, .5, 1, 0, 1), state(1, .9, 0, 0, .5, 1, 0, 1)},
		"pressure ratio 1e12":  {ideal(5. / 3), state(1, 0, 0, 0, 10, 7, 7, 1e4), state(1, 0, 0, 0, 10, .7, .7, 1e-8)},
		"switch-on shock":      {ideal(5. / 3), state(1, 0, 0, 0, 2, 1, 0, 1), state(.2, 0, 0, 0, 2, 0, 0, .1)},
		"switch-on fan":        {ideal(5. / 3), state(1, 0, 0, 0, .5, 0, 0, 2), state(.5, 0, 0, 0, .5, 0, 1, .2)},
		"shear along B":        {ideal(5. / 3), state(1, 0, .3, 0, 1, 0, 0, 1), state(1, 0, 0, 0, 1, 0, 0, 1)},
		"lone contact":         {ideal(5. / 3), state(10, 0, .7, .2, 5, 1, .5, 1), state(1, 0, .7, .2, 5, 1, .5, 1)},
		"faint B1":             {ideal(5. / 3), state(1, 0, 0, 0, 1e-3, 1, 0, 1), state(.2, 0, 0, 0, 1e-3, .3, .5, .1)},
		"faint field":          {ideal(5. / 3), state(1, 0, 0, 0, 1e-4, 1e-4, 0, 1), state(.2, 0, 0, 0, 1e-4, 0, 1e-4, .1)},
		"Newtonian":            {ideal(5. / 3), state(1.08, 1.2e-4, 1e-6, .5e-4, .56e-4, 1e-4, .56e-4, .95e-8), state(1, 0, 0, 0, .56e-4, 1.13e-4, .56e-4, 1e-8)},
	}
}

func mustSolve(t *testing.T, tube Tube) *Solution {
	t.Helper()
	s, err := tube.Solve(nil)
	if err != nil {
		t.Fatalf("%+v: %v", tube, err)
	}
	return s
}

// checkConservation integrates the outline over the light cone, whose content the outer fluxes decide.
func checkConservation(t *testing.T, tube Tube, s *Solution) {
	t.Helper()
	gas := tube.Gas
	points := slices.Concat([]Point{{-1, tube.Left}}, s.Outline(), []Point{{1, tube.Right}})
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
	return Tube{ideal(4./3 + r.Float64()/3), side(), side()}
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
		{"riemann-1", -0.6170, state(2.447108, -0.1330971, 0.2110687, 0.1750922, 2, 0.2662039, 0.5075126, 3.93734)},
		{"riemann-1", -0.5694, state(2.447108, -0.1214996, 0.1263821, 0.1158442, 2, -0.1181117, 0.2303371, 3.93734)},
		{"riemann-1", -0.2849, state(2.050266, -0.04548161, -0.1462022, 0.2147119, 2, -1.174951, 0.5857331, 2.93178)},
		{"riemann-1", 0.1592, state(1.883411, -0.04548161, -0.1462022, 0.2147119, 2, -1.174951, 0.5857331, 2.93178)},
		{"riemann-1", 0.3869, state(1.642173, -0.1128934, -0.04611694, 0.1600186, 2, -1.42867, 0.7323487, 2.331721)},
		{"riemann-1", 0.5521, state(1.642173, -0.1154243, -0.08536367, 0.1027479, 2, -1.272399, 0.9468181, 2.331721)},
		{"riemann-1", -0.56858797, state(2.44654, -0.1213509, 0.1254774, 0.1161534, 2, -0.1221178, 0.2316429, 3.935819)}, // in a fan
		{"riemann-2", -0.2612, state(0.430022, 0.6343735, -0.09979736, -0.09979736, 5, 3.045163, 3.045163, 7.349747)},
		{"riemann-2", 0.4020, state(0.3829771, 0.6769814, -0.05566135, -0.05566135, 5, 3.205198, 3.205198, 6.059117)},
		{"riemann-2", 0.7841, state(2.827724, 0.6769814, -0.05566135, -0.05566135, 5, 3.205198, 3.205198, 6.059117)},
		{"riemann-2", 0.9242, state(1.582078, 0.468849, -0.253768, -0.253768, 5, 3.970853, 3.970853, 2.253836)},
		{"riemann-2", -0.90942419, state(0.9896326, 0.009494382, -0.0008282125, -0.0008282125, 5, 5.933565, 5.933565, 29.48342)}, // in a fan
		{"riemann-3", -0.5108, state(0.9219201, 0.06231597, 0.3049696, 0.419338, 1, 5.622396, 1.892229, 4.36642)},
		{"riemann-3", -0.0991, state(0.9219201, 0.07108677, 0.366961, 0.242792, 1, 5.690825, 0.8497859, 4.36642)},
		{"riemann-3", -0.0225, state(1.262759, 0.03885751, 0.114717, 0.2053162, 1, 5.13015, 0.767616, 7.400932)},
		{"riemann-3", 0.0913, state(1.099171, 0.03885751, 0.114717, 0.2053162, 1, 5.13015, 0.767616, 7.400932)},
		{"riemann-3", 0.1527, state(0.9129791, 0.01604302, -0.04995865, 0.1804244, 1, 5.503273, 0.825417, 5.428)},
		{"riemann-3", 0.5497, state(0.9129791, 0.01341495, -0.0006598996, -0.0002639599, 1, 5.073278, 2.029311, 5.428)},
		{"riemann-3", -0.92069136, state(0.9964007, 0.002791938, 0.3002564, 0.4008817, 1, 5.982144, 1.99491, 4.970042)}, // in a fan
		{"riemann-4", 0.1689, state(0.4143247, 0.489967, 0, 0, 0, 0.9505683, 0, 3.088785)},
		{"riemann-4", 0.6249, state(0.2454003, 0.489967, 0, 0, 0, 0, 0, 3.432115)},
		{"riemann-4", -0.61571725, state(0.9882265, 0.007348004, 0, 0, 0, 1.976506, 0, 9.843329)}, // in a fan
		{"balsara-3", 0.5314, state(0.1380877, 0.9246249, -0.03512476, -0.03512476, 10, 2.238004, 2.238004, 36.89139)},
		{"balsara-3", 0.8318, state(0.09799319, 0.9529018, 0.04366325, 0.04366325, 10, 4.669721, 4.669721, 20.82859)},
		{"balsara-3", 0.9671, state(10.10339, 0.9529018, 0.04366325, 0.04366325, 10, 4.669721, 4.669721, 20.82859)},
		{"balsara-3", 0.9881, state(1.217571, 0.4670596, -0.426964, -0.426964, 10, 9.408909, 9.408909, 0.1741068)},
		{"balsara-3", -0.82043232, state(0.9863174, 0.01135357, -0.0001544263, -0.0001544263, 10, 6.902814, 6.902814, 977.2998)}, // in a fan
	} {
		if got := mustSolve(t, tubes()[c.tube]).At(c.speed); !(relativeDifference(got, c.want) <= 1e-5) {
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
		got := mustSolve(t, Tube{tube.Gas, scale(tube.Left, factor), scale(tube.Right, factor)}).At(0.2)
		if d := relativeDifference(scale(got, 1/factor), want); !(d <= 1e-8) {
			t.Errorf("factor %g changes the solution by %g", factor, d)
		}
	}
}

func TestVacuumIsRefused(t *testing.T) {
	tube := Tube{ideal(5. / 3), state(1, -.99, 0, 0, 0, 0, 0, .01), state(1, .99, 0, 0, 0, 0, 0, .01)}
	if _, err := tube.Solve(nil); !errors.Is(err, errNoSolution) {
		t.Errorf("got %v, want errNoSolution", err)
	}
}

func TestCheckCatchesAWrongState(t *testing.T) {
	s := mustSolve(t, tubes()["riemann-1"])
	s.Right[0].Behind.P *= 1.001
	if s.check() == nil {
		t.Error("a pressure that is 0.1% off passed")
	}
}

// The file holds a run on 200 cells. The tests of internal/verify/exact hold the solver to it.
func TestCoarseRunGivesAGuessThatConverges(t *testing.T) {
	tube := tubes()["riemann-1"]
	text, err := os.ReadFile("testdata/coarse-riemann-1.txt")
	if err != nil {
		t.Fatal(err)
	}
	var profile []Point
	for line := range strings.Lines(string(text)) {
		var p Point
		if _, err := fmt.Sscan(line, &p.X, &p.Rho, &p.V[0], &p.V[1], &p.V[2], &p.B[0], &p.B[1], &p.B[2], &p.P); err != nil {
			t.Fatal(err)
		}
		profile = append(profile, p)
	}
	s := newSearch(tube)
	guess := s.fit(profile)
	found, norm := solveSystem(s.mismatch(s.left, s.right), guess, goal)
	if !(norm <= 1e-10) {
		t.Fatalf("the mismatch stays at %g", norm)
	}
	for k := range found {
		if !(math.Abs(found[k]-guess[k]) <= 0.1) {
			t.Errorf("the guess %.3f is far from the strengths %.3f", guess, found)
		}
	}
}
