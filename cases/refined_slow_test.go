//go:build slow

package cases_test

import (
	"math"
	"testing"

	"rmhd/internal/verify/exact"
	"rmhd/solver"
)

func TestABlastWaveSlowsFromBlandfordAndMcKeeToSedov(t *testing.T) {
	t.Parallel()
	c := load(t, "blandford-mckee")
	s, err := solver.New(c.Problem, solver.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	energy := s.Diagnostics().Energy - s.Diagnostics().Mass
	for s.Diagnostics().Time < c.End {
		if err := s.Step(c.End); err != nil {
			t.Fatal(err)
		}
		// The shock lags behind light by t/(8Γ²), and the gas behind it has γ = Γ/√2.
		now := s.Diagnostics()
		for _, got := range []float64{math.Sqrt(now.Time / (8 * (now.Time - s.Integrals()[0]))), math.Sqrt2 * now.MaxLorentz} {
			if want := 10 * math.Pow(now.Time, -1.5); want > 5 && !(math.Abs(got/want-1) < 0.1) {
				t.Fatalf("Γ is %g at t = %g, not %g", got, now.Time, want)
			}
		}
	}
	const sedov = 1.15167 // for an adiabatic index of 5/3
	if got, want := s.Integrals()[0], sedov*math.Pow(energy*c.End*c.End, 0.2); !(math.Abs(got/want-1) < 0.02) || got < 100 {
		t.Errorf("the radius is %g, not %g", got, want)
	}
}

func TestTheShellOfTheShearedTubeIsInItsPlace(t *testing.T) {
	t.Parallel()
	c := load(t, "sheared-tube")
	line, err := exact.SolveLine(c.Problem)
	if err != nil {
		t.Fatal(err)
	}
	contact, shock := 1.0, 0.0
	for x := 0.0; x < 0.5; x += 1e-5 {
		if line.State(solver.Site{X: x, T: c.End}).Rho > 2.2 {
			contact, shock = min(contact, x), x
		}
	}
	s, _ := run(t, c)
	for i, want := range []float64{contact, shock} {
		if got := s.Integrals()[i]; !(math.Abs(got/want-1) < 0.02) {
			t.Errorf("an edge of the shell is at %g, not %g", got, want)
		}
	}
}

func TestTheRefinedJetGoesAsFarAsTheUniformOne(t *testing.T) {
	t.Parallel()
	const head = "history.head.max=rho > 2 ? z : 0"
	refined, _ := run(t, load(t, "jet-refined", head))
	uniform, _ := run(t, load(t, "jet-refined", head, "refine.levels=0", "mesh.cells=[128,1,416]"))
	got, want := refined.Integrals()[0], uniform.Integrals()[0]
	if t.Logf("the head is at %g, and on the uniform mesh at %g", got, want); !(math.Abs(got/want-1) < 0.05) {
		t.Fail()
	}
}
