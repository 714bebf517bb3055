package solver

import (
	"math"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
)

// balanced runs a problem, and requires that each step closes the entropy budget and produces entropy.
func balanced(t *testing.T, name string, p Problem, end float64) Diagnostics {
	t.Helper()
	s := start(t, p, Options{Threads: 1})
	first := s.now
	for before := first; before.Time < end; before = s.now {
		if err := s.Step(end); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		d := s.now
		gap := d.Entropy - first.Entropy + d.EntropyProduced + d.EntropyOutflow - d.SourceEntropy
		if scale := math.Abs(first.Entropy) + math.Abs(d.EntropyOutflow) + d.EntropyProduced; !(math.Abs(gap) < 1e-13*scale) {
			t.Fatalf("%s: step %d leaves the budget open by %.2g of %.2g", name, d.Step, gap, scale)
		}
		if !(d.EntropyProduced > before.EntropyProduced) {
			t.Fatalf("%s: step %d produces %.2g", name, d.Step, d.EntropyProduced-before.EntropyProduced)
		}
	}
	return s.now
}

func TestEntropyBudgetClosesAtStrongShocks(t *testing.T) {
	if d := balanced(t, "tube", withCT5(balsara3(200)), 0.4); d.TotalLimited == 0 || !(d.EntropyDissipated > 2*d.EntropyProduced) {
		t.Errorf("the tube is too mild: %+v", d)
	}
	balanced(t, "blast", withCT5(blast(20, 64, 64)), 4)
	balanced(t, "stirred tube", stirred(balsara3(200)), 0.4)
}

// The budget closes whatever the outflow is, so the production is only as true as that.
func TestAStreamBringsItsOwnEntropy(t *testing.T) {
	const end = 0.15
	for name, c := range map[string]struct {
		scheme      string
		stream, gas physics.Primitive
		tolerance   float64
		// cells bounds the error while the shock lies on the side, in what one cell of the stream holds.
		cells float64
	}{
		"hot into cold":      {CT5, state(1, 0.99, 0, 0, 0, 0, 0, 2), state(1, 0, 0, 0, 0, 0, 0, 1e-4), 1e-6, 1e-3},
		"cold against dense": {CT5, state(1, 0.99, 0, 0, 0, 0, 0, 1e-4), state(100, 0, 0, 0, 0, 0, 0, 1e-4), 1e-6, 1e-3},
		"ES5":                {"ES5", state(1, 0.99, 0, 0, 0, 0, 0, 2), state(1, 0, 0, 0, 0, 0, 0, 1e-4), 1e-5, 9}, // its flux is not the stream's
	} {
		for side := range 2 {
			p := box(0, 1, halo.Reflect, 5.0/3, func(Site) physics.Primitive { return c.gas }, 1, 100)
			stream := c.stream
			stream.V = physics.Vec3{1: float64(1-2*side) * stream.V[0]}
			p.Scheme.Name, p.Boundaries[1][side] = c.scheme, halo.Inflow
			p.Inlets[1][side].State = func(Site) physics.Primitive { return stream }
			want := end * stream.Rho * stream.Lorentz() * 0.99 * 1.5 * math.Log(stream.P)
			first := balanced(t, name, p, end).EntropyOutflow
			second := balanced(t, name, p, 2*end).EntropyOutflow - first
			if !(math.Abs(first/want-1) < c.cells*p.Mesh.Spacing(1)/end && math.Abs(second/want-1) < c.tolerance) {
				t.Errorf("%s, side %d: the outflow is %.7g and then %.7g, want %.7g", name, side, first, second, want)
			}
		}
	}
}

func TestEntropyBudgetIsTheSameOnAnyPatches(t *testing.T) {
	p := withCT5(ripples(halo.Inflow, 14, 12))
	p.Inlets[1][1].State = func(Site) physics.Primitive { return state(1, 0, -0.99, 0, 0, 0, 0.1, 1e-3) }
	requireSameOnAnyPatches(t, "inflow", p, 2)
}
