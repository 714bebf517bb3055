package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
)

func balsara3(cells int) Problem {
	return tube(state(1, 0, 0, 0, 10, 7, 7, 1000), state(1, 0, 0, 0, 10, 0.7, 0.7, 0.1), cells)
}

// requireFinish runs with both ends joined, so that the mass cannot change.
func requireFinish(t *testing.T, name string, p Problem, end float64) {
	t.Helper()
	for axis := range 3 {
		p.Boundaries[axis] = [2]halo.Boundary{halo.Periodic, halo.Periodic}
	}
	s := start(t, p, Options{})
	first := s.Diagnostics()
	for s.now.Time < end {
		if err := s.Step(end); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if d := s.now; !(d.MinRho > 0 && d.MinP > 0 && math.Abs(d.Mass/first.Mass-1) < 1e-13 && d.EntropyProduced >= 0) {
			t.Fatalf("%s: %+v", name, d)
		}
	}
}

func TestHardProblemsRunToTheEndWithTheirMass(t *testing.T) {
	if testing.Short() {
		requireFinish(t, "Balsara 3", balsara3(40), 0.2)
		return
	}
	for name, p := range map[string]Problem{
		"Balsara 3":   balsara3(200),
		"ratio 1e12":  tube(state(1, 0, 0, 0, 10, 7, 7, 1e4), state(1, 0, 0, 0, 10, 0.7, 0.7, 1e-8), 200),
		"collision":   tube(state(1, 0.9999, 0, 0, 10, 7, 7, 0.1), state(1, -0.9999, 0, 0, 10, -7, -7, 0.1), 200),
		"cold impact": tube(state(1, 0.9999, 0, 0, 0, 0, 0, 1e-6), state(1, -0.9999, 0, 0, 0, 0, 0, 1e-6), 200),
		"parting":     tube(state(1, -0.99, 0, 0, 1, 1, 0, 0.01), state(1, 0.99, 0, 0, 1, 1, 0, 0.01), 200),
	} {
		for _, stepping := range []Stepping{{}, {CFL: 0.4}, {Integrator: "ssprk3"}} {
			p.Stepping = stepping
			requireFinish(t, fmt.Sprint(name, stepping), p, 0.4)
		}
	}
	requireFinish(t, "blast with B = 20", blast(20, 48, 48), 4)
}

func TestRandomViolentTubesRunToTheEnd(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	decades := func(low, high float64) float64 { return math.Pow(10, low+(high-low)*random.Float64()) }
	count := 40
	if testing.Short() {
		count = 2
	}
	for range count {
		b := decades(-2, 1.5)
		normal := b * random.NormFloat64()
		side := func() physics.Primitive {
			u := decades(-2, 1.5)
			u1, u2, u3 := u*random.NormFloat64(), u*random.NormFloat64(), u*random.NormFloat64()
			g := math.Sqrt(1 + u1*u1 + u2*u2 + u3*u3)
			return state(decades(-3, 2), u1/g, u2/g, u3/g, normal, b*random.NormFloat64(), b*random.NormFloat64(), decades(-5, 4))
		}
		left, right := side(), side()
		p := tube(left, right, 64)
		p.Gamma, p.Scheme.Name = 1.1+0.9*random.Float64(), SchemeNames()[4+random.IntN(7)]
		requireFinish(t, fmt.Sprint(p.Scheme.Name, p.Gamma, left, right), p, 0.3)
	}
}

func TestLimiterChangesNothingWhereItDoesNotAct(t *testing.T) {
	p := ripples(halo.Outflow, 24, 20)
	on := simulate(t, p, 1, Options{}, 3, nil)
	p.Scheme.NoPositivity = true
	simulate(t, p, 1, Options{}, 3, nil).requireSame(t, "without the limiter", on)

	// Far from a jump that needs it, a wave goes on as if the jump were not there.
	calm := alfvenWave(256)
	calm.Stepping.FixedStep = 1e-3
	violent := calm
	violent.Initial = func(s Site) physics.Primitive {
		if s.X < 0.04 {
			return balsara3(2).Initial(Site{X: s.X - 0.02})
		}
		return calm.Initial(s)
	}
	want, got := simulate(t, calm, 1, Options{}, 1, nil), simulate(t, violent, 1, Options{}, 1, nil)
	if got.history[1].Limited == 0 || !slices.Equal(got.bits["E"][64:192], want.bits["E"][64:192]) {
		t.Errorf("the far cells changed, or none of the near ones was limited (%d)", got.history[1].Limited)
	}
}

func TestMagnetisedBlastIsSymmetricAndFreeOfSpeckle(t *testing.T) {
	if testing.Short() {
		t.Skip("a whole run")
	}
	const n = 80
	s := runTo(t, blast(1, n, n), 4)
	rho, p := field(t, s, "rho"), field(t, s, "p")
	for j := 1; j < n-1; j++ {
		for i := 1; i < n-1; i++ {
			at := j*n + i
			if mirror := max(math.Abs(rho[j*n+n-1-i]/rho[at]-1), math.Abs(rho[(n-1-j)*n+i]/rho[at]-1)); !(mirror <= 1e-6) {
				t.Fatalf("cell %d, %d differs from its mirror image by %g", i, j, mirror)
			}
			if !(1.2*p[at] >= max(min(p[at-1], p[at+1]), min(p[at-n], p[at+n]))) {
				t.Fatalf("a pit in the pressure at cell %d, %d", i, j)
			}
		}
	}
}

func TestFailureNamesTheCellOnAllRanksAndKeepsTheState(t *testing.T) {
	p := balsara3(100)
	p.Scheme.NoPositivity = true
	var messages [3]string
	onRanks(3, func(comm halo.Comm) {
		s := start(t, p, Options{Comm: comm})
		before, rho := s.Diagnostics(), field(t, s, "rho")
		messages[comm.Rank()] = fmt.Sprint(s.Step(1))
		if s.Diagnostics() != before || !slices.Equal(field(t, s, "rho"), rho) {
			t.Error("the failed step changed the state")
		}
	})
	for _, want := range []string{"cell [5", "x = 0.0", "t = 0", "positivity is switched off", "p = 0.1"} {
		if !strings.Contains(messages[0], want) || messages[1] != messages[0] || messages[2] != messages[0] {
			t.Errorf("want %q in the same message on all ranks: %q", want, messages)
		}
	}
}

func TestBadProblemsAreRefusedByName(t *testing.T) {
	right := func(q physics.Primitive) func(*Problem) {
		return func(p *Problem) { p.Initial = tube(state(1, 0, 0, 0, 0, 0, 0, 1), q, 10).Initial }
	}
	for want, spoil := range map[string]func(*Problem){
		"x = 0.05: |v| is 1":     right(state(1, 1, 0, 0, 0, 0, 0, 1)),
		"rho is -1":              right(state(-1, 0, 0, 0, 0, 0, 0, 1)),
		"p is 0":                 right(state(1, 0, 0, 0, 0, 0, 0, 0)),
		"B2 is NaN":              right(state(1, 0, 0, 0, 0, math.NaN(), 0, 1)),
		"cannot resolve":         right(state(1, 0, 0, 0, 0, 0, 0, 1e-18)),
		"choose units":           right(state(1e60, 0, 0, 0, 0, 0, 0, 1e60)),
		"gamma is 2.5":           func(p *Problem) { p.Gamma = 2.5 },
		"periodic on one side":   func(p *Problem) { p.Boundaries[0][1] = halo.Periodic },
		"CFL number of 3":        func(p *Problem) { p.Stepping.CFL = 3 },
		"fixed step of 1 is":     func(p *Problem) { p.Stepping.FixedStep = 1 },
		`unknown scheme "ES9"`:   func(p *Problem) { p.Scheme.Name = "ES9" },
		"upper x boundary, at x": func(p *Problem) { p.Inlets[0][1].State = func(Site) physics.Primitive { return physics.Primitive{} } },
	} {
		p := rp2(10)
		spoil(&p)
		onRanks(2, func(comm halo.Comm) {
			if _, err := New(p, Options{Comm: comm}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("error %v, want %q", err, want)
			}
		})
	}
}

func TestFastStreamAlongOneAxisNeedsNoShorterStep(t *testing.T) {
	p := tube(state(1, 0.99, 0, 0, 0, 0, 0, 1e-6), state(1e-6, 0.99, 0, 0, 0, 0, 0, 1e-6), 64)
	p.Mesh.Cells = [3]int{64, 4, 4}
	p.Mesh.Upper[1], p.Mesh.Upper[2] = -0.5+4.0/64, -0.5+4.0/64
	if d := runTo(t, p, 0.2).Diagnostics(); d.TotalLimited == 0 || d.Retries > 1 {
		t.Errorf("%d limited cells and %d retries", d.TotalLimited, d.Retries)
	}
}

func TestFixedStepThatBecomesUnstableIsShortenedAndCounted(t *testing.T) {
	cold := state(1, 0, 0, 0, 0, 0, 0, 1e-4)
	p := tube(cold, cold, 32)
	p.Inlets[0][0].State = func(s Site) physics.Primitive { return state(1, min(0.9, s.T), 0, 0, 0, 0, 0, 1e-4) }
	p.Stepping.FixedStep = 0.2
	s := runTo(t, p, 1)
	before := s.now.Retries
	if err := s.Step(9); err != nil || !(s.now.Dt <= 0.1) || s.now.Retries != before+1 {
		t.Errorf("error %v, %+v after %d retries", err, s.now.Progress, before)
	}
}
