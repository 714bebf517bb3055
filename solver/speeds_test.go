package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/stage"
)

// speedOfStep returns the speed that the next step on the unit box follows.
func speedOfStep(t *testing.T, s *Solver) float64 {
	t.Helper()
	if err := s.Step(math.Inf(1)); err != nil {
		t.Fatal(err)
	}
	return s.problem.Stepping.CFL / float64(s.problem.Mesh.Cells[0]) / s.Diagnostics().Dt
}

// The gas is so cold that its waves move with it. One half flows along x, and the other obliquely.
func TestStepFollowsTheWavesOfOneCell(t *testing.T) {
	for _, c := range []struct {
		scheme       string
		v1, v2, want float64
	}{
		{CT5, 0.5, -0.55, 1.1 * 1.05}, {CT5, 0.1, 0.5, 1.75 * 0.6}, {CT5, 0, 0.7, 1.75 * 0.7}, {"ES5", 0.5, 0.55, 0.6 + 0.55},
	} {
		p := box(0, 1, halo.Periodic, 5.0/3, func(s Site) physics.Primitive {
			if s.X < 0.5 {
				return state(1, 0.6, 0, 0, 0, 0, 0, 1e-8)
			}
			return state(1, c.v1, c.v2, 0, 0, 0, 0, 1e-8)
		}, 16, 16)
		p.Scheme.Name, p.Stepping.CFL = c.scheme, 0.5
		if got := speedOfStep(t, start(t, p, Options{})); !(math.Abs(got-c.want) < 1e-3) {
			t.Errorf("%+v: the step follows a speed of %g", c, got)
		}
	}
}

func TestStepOfAGasAtRestFollowsItsSound(t *testing.T) {
	sound := math.Sqrt(5.0 / 3 / 3.5)
	for dims, want := range map[int]float64{1: 1, 2: 2, 3: 3} {
		p := box(0, 1, halo.Periodic, 5.0/3, func(Site) physics.Primitive { return state(1, 0, 0, 0, 0, 0, 0, 1) }, slices.Repeat([]int{8}, dims)...)
		p.Scheme.Name = CT5
		plain, limited := start(t, p, Options{}), start(t, p, Options{})
		warmed := start(t, heated(p, func(physics.Primitive) float64 { return 1e-3 }), Options{})
		limited.now.Limited = 1
		got := []float64{speedOfStep(t, plain) / sound, speedOfStep(t, limited) / sound, speedOfStep(t, warmed) / sound}
		if wanted := []float64{want, float64(dims), float64(dims)}; !floats.EqualApprox(got, wanted, 1e-12) {
			t.Errorf("in %dD the step follows %v times the speed of sound, want %v", dims, got, wanted)
		}
	}
}

// In the gas's frame sound has ω = c|k|. The Diagonal must be the largest ω of any wave with |k| ≤ 1/Δx along each axis.
func TestDiagonalRateIsTheHighestFrequencyOfSound(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 3))
	draw := func() physics.Vec3 {
		return physics.Vec3{2*random.Float64() - 1, 2*random.Float64() - 1, 2*random.Float64() - 1}
	}
	for range 200 {
		v, paces, p := draw().Times(0.57), draw().Plus(physics.Vec3{1.1, 1.1, 1.1}), math.Exp(5*draw()[0])
		c2, lorentz2 := 5.0/3*p/(1+2.5*p), 1/(1-v.Dot(v))
		frequency := func(k physics.Vec3) float64 {
			// This solves γ²(1 - c²)(ω - k·v)² = c²(k² - ω²).
			inertia, drift := lorentz2*(1-c2), k.Dot(v)
			return (inertia*math.Abs(drift) + math.Sqrt(c2*(k.Dot(k)*(inertia+c2)-inertia*drift*drift))) / (inertia + c2)
		}
		highest := 0.0
		for i := range 5 * 5 * 5 {
			highest = max(highest, frequency(paces.Each(physics.Vec3{float64(i%5 - 2), float64(i/5%5 - 2), float64(i/25 - 2)}).Times(0.5)))
		}
		got := stage.WaveRates(physics.Gas{Gamma: 5.0 / 3}, 3, paces, state(1, v[0], v[1], v[2], 0, 0, 0, p)).Diagonal
		if !(math.Abs(got/highest-1) < 1e-12) {
			t.Fatalf("v = %v, p = %g, 1/Δx = %v: the rate is %g, want %g", v, p, paces, got, highest)
		}
	}
}

// The longest fixed step that is accepted must be stable. Noise has all the waves of the mesh.
func TestNoiseDiesAtTheLongestFixedStep(t *testing.T) {
	if testing.Short() {
		t.Skip("many runs")
	}
	for _, integrator := range IntegratorNames() {
		for _, cells := range [][]int{{64}, {16, 16}, {8, 8, 8}} {
			for _, w := range []physics.Primitive{state(1, 0, 0, 0, 0, 0, 0, 10), state(1, 0.5, -0.5, 0.5, 0, 0, 0, 1e-3), state(1, 0.3, 0.2, 0, 2, 1, -1, 0.1)} {
				const noise = 1e-6
				p := box(0, 1, halo.Periodic, 5.0/3, func(s Site) physics.Primitive {
					noisy := w
					noisy.P *= 1 + noise*math.Sin(1e4*(s.X*s.X+math.Pi*s.Y*s.Y+math.E*s.Z*s.Z+s.X*s.Y))
					return noisy
				}, cells...)
				p.Scheme.Name, p.Stepping.Integrator = CT5, integrator
				s := start(t, p, Options{})
				p.Stepping.FixedStep = 0.999 * s.pace.lastingCFL / s.pace.rule.Critical(s.waves.Rates)
				s = runTo(t, p, 100*p.Stepping.FixedStep)
				if pressure := field(t, s, "p"); !(slices.Max(pressure)-slices.Min(pressure) < 2*noise*w.P) || s.now.Retries > 0 {
					t.Errorf("%s on %v cells, %+v: p ranges from %v to %v, after %d retries", integrator, cells, w, slices.Min(pressure), slices.Max(pressure), s.now.Retries)
				}
			}
		}
	}
}

func TestRefusalOfAFixedStepOffersOneThatIsAccepted(t *testing.T) {
	for n := 8; n < 24; n++ {
		p := orszagTang(n, n)
		p.Scheme.Name, p.Stepping.FixedStep = CT5, 10
		_, err := New(p, Options{})
		_, offered, _ := strings.Cut(fmt.Sprint(err), "or a step of ")
		if p.Stepping.FixedStep, err = strconv.ParseFloat(offered, 64); err != nil {
			t.Fatal(err)
		}
		start(t, p, Options{})
	}
}

// Two streams collide along a diagonal, with noise of 1e-6 in them. The cells along each shock should stay alike.
// Faster cold streams would need the limiter where they part, and its switches magnify noise by themselves.
func TestDiagonalShockDoesNotBreakIntoStripes(t *testing.T) {
	if testing.Short() {
		t.Skip("whole runs")
	}
	const n = 96
	for _, c := range []struct{ u, p, b float64 }{{1, 0.01, 0}, {2, 0.01, 0}, {3, 1, 3}, {2, 3, 0}} {
		p := box(0, 1, halo.Periodic, 4.0/3, func(s Site) physics.Primitive {
			sin, cos := math.Sincos(2*math.Pi*(s.X+s.Y) + 1e-3)
			u := math.Copysign(c.u*min(1, 3*(1+cos)), -sin)
			v := u / math.Sqrt(2+2*u*u)
			return state(1+1e-6*math.Sin(1e4*(s.X*s.X+math.Pi*s.Y*s.Y)), v, v, 0, c.b, -c.b, 0, c.p)
		}, n, n)
		p.Scheme.Name = CT5
		rho, worst := field(t, runTo(t, p, 0.4), "rho"), 0.0
		for i := range rho {
			worst = max(worst, math.Abs(rho[i]/rho[(i%n+i/n)%n]-1))
		}
		t.Logf("%+v: %.2g", c, worst)
		if !(worst < 2e-3) {
			t.Errorf("%+v: rho varies by %.2g along the shock", c, worst)
		}
	}
}
