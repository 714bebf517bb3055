package riemann

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"rmhd/physics"
)

// Tube is a Riemann problem along x.
type Tube struct {
	Gas         physics.Gas
	Left, Right physics.Primitive
}

// Estimate returns an approximate solution at t = 1, in order of X.
type Estimate func(Tube) ([]Point, error)

const (
	goal      = 1e-12 // for the mismatch at the contact
	tolerance = 1e-6  // of every jump condition
	// seed is the relative transverse field given to a state that has none. It
	// selects the switch-on waves as the limit of ordinary ones.
	seed = 1e-7
)

// Solve returns the regular solution, checked against the jump conditions. It
// calls estimate, which may be nil, only if it needs a better guess than weak waves.
func (t Tube) Solve(estimate Estimate) (*Solution, error) {
	if err := t.validate(); err != nil {
		return nil, err
	}
	s := newSearch(t)
	guesses := s.guesses()
	if solution := s.from(guesses[0]); solution != nil {
		return solution, nil
	}
	remark := ""
	if estimate != nil {
		if profile, err := estimate(t); err != nil {
			remark = fmt.Sprintf(" (and the numerical run for a first guess failed: %v)", err)
		} else if solution := s.from(s.fit(profile)); solution != nil {
			return solution, nil
		}
	}
	for _, guess := range guesses[1:] {
		if solution := s.from(guess); solution != nil {
			return solution, nil
		}
	}
	return nil, fmt.Errorf("%w: %s; this tube may open a vacuum or need a compound wave%s", errNoSolution, s.objection, remark)
}

func (t Tube) validate() error {
	for _, s := range []physics.Primitive{t.Left, t.Right} {
		if f := newFluid(s, t.Gas); !(s.Rho > 0 && s.P > 0 && floats.Norm(s.V[:], 2) < 1 && f.Rho+f.totalPressure() < math.Inf(1)) {
			return fmt.Errorf("%w: the state %+v needs finite values, rho > 0, p > 0 and |v| < 1", ErrNotRiemann, s)
		}
	}
	if t.Left.B[0] != t.Right.B[0] {
		return fmt.Errorf("%w: the normal field jumps from %g to %g, so div B is not zero", ErrNotRiemann, t.Left.B[0], t.Right.B[0])
	}
	return nil
}

// search looks for the strengths, first the left waves' and then the right's,
// at which the two sides meet in a contact.
type search struct {
	tube        Tube
	left, right fluid
	threaded    bool // whether the field joins the two sides
	units       units
	objection   string
}

func newSearch(t Tube) *search {
	left, right := t.Left, t.Right
	aligned := func(s physics.Primitive) bool { return s.V[1] == 0 && s.V[2] == 0 && s.B[1] == 0 && s.B[2] == 0 }
	if aligned(left) && aligned(right) {
		left.B[0], right.B[0] = 0, 0 // a field along the flow exerts no force
	}
	for _, s := range []*physics.Primitive{&left, &right} {
		if least := seed * math.Abs(s.B[0]); math.Hypot(s.B[1], s.B[2]) < least/2 {
			s.B[1] += least
		}
	}
	s := &search{
		tube: t, left: newFluid(left, t.Gas), right: newFluid(right, t.Gas), threaded: left.B[0] != 0,
		objection: "no waves join the two states",
	}
	s.units = unitsOf(s.left, s.right)
	return s
}

// mismatch is the system to solve for the given outer states.
func (s *search) mismatch(left, right fluid) system {
	sides := [2]system{s.inner(left, -1), s.inner(right, 1)}
	return func(x []float64) []float64 {
		a, b := sides[0](x[:len(x)/2]), sides[1](x[len(x)/2:])
		if a == nil || b == nil {
			return nil
		}
		return floats.SubTo(make([]float64, len(a)), a, b)
	}
}

// inner gives one side's quantities at the contact. It remembers them, as each
// column of the Jacobian leaves one side unchanged.
func (s *search) inner(outer fluid, side float64) system {
	known := map[[3]float64][]float64{}
	return func(strengths []float64) []float64 {
		var key [3]float64
		copy(key[:], strengths)
		if _, seen := known[key]; !seen {
			known[key] = nil
			if _, state, ok := shoot(outer, side, strengths); ok {
				if values := s.units.continuous(state, s.threaded); !floats.HasNaN(values) {
					known[key] = values
				}
			}
		}
		return known[key]
	}
}

// from returns the solution that the guess leads to, or nil.
func (s *search) from(guess []float64) *Solution {
	if guess == nil {
		return nil
	}
	x, norm := solveSystem(s.mismatch(s.left, s.right), guess, goal)
	if x == nil || norm > tolerance {
		return nil
	}
	left, leftInner, _ := shoot(s.left, -1, x[:len(x)/2])
	right, rightInner, _ := shoot(s.right, 1, x[len(x)/2:])
	speed := (leftInner.V[0] + rightInner.V[0]) / 2
	solution := &Solution{Gas: s.tube.Gas}
	contact := Wave{Family: Contact, Head: speed, Tail: speed}
	solution.Left, contact.Ahead = s.tidy(left, s.tube.Left)
	solution.Right, contact.Behind = s.tidy(right, s.tube.Right)
	solution.Contact = contact
	if err := solution.check(); err != nil {
		s.objection = err.Error()
		return nil
	}
	return solution
}

// tidy drops the waves of no strength, and undoes what newSearch did to the outer state.
func (s *search) tidy(waves []Wave, outer physics.Primitive) (kept []Wave, inner physics.Primitive) {
	inner = outer
	for _, w := range waves {
		w.Ahead, w.Behind.B[0] = inner, outer.B[0]
		if w.fan != nil {
			w.fan.normalField = outer.B[0]
		}
		before, after := newFluid(w.Ahead, s.tube.Gas), newFluid(w.Behind, s.tube.Gas)
		if floats.Distance(s.units.describe(before), s.units.describe(after), math.Inf(1)) > 3*seed {
			kept, inner = append(kept, w), w.Behind
		}
	}
	return kept, inner
}
