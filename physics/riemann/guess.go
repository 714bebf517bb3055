package riemann

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rmhd/physics"
)

// guesses lists strengths to start from. The first only turn both fields to one
// direction, beginning with that of their sum; the others are scattered.
func (s *search) guesses() [][]float64 {
	if !s.threaded {
		return [][]float64{{0, 0}, {1, 1}, {4, 4}, {8, 8}, {12, 12}} // the last are for cold streams that collide
	}
	sum := s.left.Primitive
	sum.B[1], sum.B[2] = sum.B[1]+s.right.B[1], sum.B[2]+s.right.B[2]
	var guesses [][]float64
	for _, quarters := range []float64{0, 2, 1, 3} {
		to := bearing(sum) + quarters*math.Pi/2
		guesses = append(guesses, []float64{0, to - bearing(s.left.Primitive), 0, 0, to - bearing(s.right.Primitive), 0})
	}
	const scattered = 40
	r := rand.New(rand.NewPCG(1, 1))
	strength, angle := func() float64 { return r.NormFloat64() / 2 }, func() float64 { return 2 * math.Pi * r.Float64() }
	for range scattered {
		guesses = append(guesses, []float64{strength(), angle(), strength(), strength(), angle(), strength()})
	}
	return guesses
}

func bearing(s physics.Primitive) float64 { return math.Atan2(s.B[2], s.B[1]) }

// fit reads a guess from an approximate solution: on each side, the strengths
// that best give its states at the Alfvén wave and at the contact.
func (s *search) fit(profile []Point) []float64 {
	where := func(speed func(fluid) float64) fluid {
		i := slices.IndexFunc(profile, func(p Point) bool { return p.X >= speed(newFluid(p.Primitive, s.tube.Gas)) })
		if i < 0 {
			i = len(profile) - 1
		}
		return newFluid(profile[i].Primitive, s.tube.Gas)
	}
	contact := where(func(f fluid) float64 { return f.V[0] })
	var guess []float64
	for i, outer := range []fluid{s.left, s.right} {
		side := float64(2*i - 1)
		plateau, start := contact, []float64{0}
		if s.threaded {
			plateau = where(func(f fluid) float64 { return f.alfvenSpeed(side) })
			start = []float64{0, bearing(contact.Primitive) - bearing(outer.Primitive), 0}
		}
		inner, target := s.inner(outer, side), s.units.continuous(contact, s.threaded)
		x, _ := solveSystem(func(x []float64) []float64 {
			values := inner(x)
			if values == nil {
				return nil
			}
			fast, _, _ := fastWave(&outer, side, x[0])
			return append(floats.SubTo(make([]float64, len(target)), values, target), math.Log(fast.Behind.P/plateau.P))
		}, start, 1e-3)
		if x == nil {
			return nil
		}
		guess = append(guess, x...)
	}
	return guess
}
