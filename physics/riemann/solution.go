// Package riemann solves the Riemann problem of special-relativistic MHD
// exactly. It finds the regular solution: on each side of the contact a fast
// wave, an Alfvén discontinuity and a slow wave, or a fast wave alone where no
// field crosses the contact. It finds no compound wave and no vacuum.
package riemann

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"rmhd/physics"
)

// errNoSolution says that the search for a regular solution failed.
var errNoSolution = errors.New("found no regular solution")

// ErrNotRiemann says that a case is not two constant states on a line.
var ErrNotRiemann = errors.New("not a Riemann problem")

// Point is the state at a position along the line.
type Point struct {
	X float64
	physics.Primitive
}

// Family names a kind of wave.
type Family string

// The families of waves.
const (
	Fast    Family = "fast"
	Alfven  Family = "Alfvén"
	Slow    Family = "slow"
	Contact Family = "contact"
)

// Wave is a discontinuity, or a fan between two speeds. Head and Ahead lie on
// the side away from the contact; for the contact itself they are its left.
type Wave struct {
	Family        Family
	Head, Tail    float64
	Ahead, Behind physics.Primitive
	fan           *fan
}

// Name describes the wave, as in "fast shock".
func (w Wave) Name() string {
	switch {
	case w.fan != nil:
		return string(w.Family) + " rarefaction"
	case w.Family == Fast || w.Family == Slow:
		return string(w.Family) + " shock"
	default:
		return string(w.Family) + " discontinuity"
	}
}

// Solution is the self-similar solution of a Riemann problem along x.
type Solution struct {
	Gas physics.Gas
	// Left and Right hold the waves of each side, from the outermost inwards.
	// Waves of no strength are left out.
	Left, Right []Wave
	Contact     Wave
	// Residual is the largest relative error in the jump conditions.
	Residual float64
}

// Waves returns all waves from left to right.
func (s *Solution) Waves() []Wave {
	waves := append(append([]Wave{}, s.Left...), s.Contact)
	for i := range s.Right {
		waves = append(waves, s.Right[len(s.Right)-1-i])
	}
	return waves
}

// At returns the state at x/t = speed.
func (s *Solution) At(speed float64) physics.Primitive {
	waves, side, innermost := s.Left, -1.0, s.Contact.Ahead
	if speed >= s.Contact.Head {
		waves, side, innermost = s.Right, 1, s.Contact.Behind
	}
	for _, w := range waves {
		if side*(speed-w.Head) >= 0 {
			return w.Ahead
		}
		if w.fan != nil && side*(speed-w.Tail) > 0 {
			return w.fan.at(speed)
		}
	}
	return innermost
}

// fanPoints makes linear interpolation inside a fan good to about 1e-6.
const fanPoints = 1000

// Outline lists the edges of the waves and the insides of the fans from left to right, at t = 1.
func (s *Solution) Outline() []Point {
	var points []Point
	for i, w := range s.Waves() {
		own := []Point{{w.Head, w.Ahead}}
		if w.fan != nil {
			own = append(own, w.fan.samples(fanPoints)[1:]...)
		}
		own = append(own, Point{w.Tail, w.Behind})
		if i > len(s.Left) {
			slices.Reverse(own)
		}
		points = append(points, own...)
	}
	return points
}

// String lists the waves with their speeds, and how well they were checked.
func (s *Solution) String() string {
	var text strings.Builder
	reversed := false
	for _, w := range s.Waves() {
		fmt.Fprintf(&text, "%-22s speed %9.6f", w.Name(), min(w.Head, w.Tail))
		if w.fan != nil {
			fmt.Fprintf(&text, " to %9.6f", max(w.Head, w.Tail))
		}
		text.WriteByte('\n')
		a, b := w.Ahead.B, w.Behind.B
		reversed = reversed || w.Family == Alfven && math.Abs(a[1]*b[2]-a[2]*b[1]) < -tolerance*(a[1]*b[1]+a[2]*b[2])
	}
	fmt.Fprintf(&text, "The jump conditions hold to %.0e.\n", s.Residual)
	if reversed {
		text.WriteString("The field turns by exactly 180°. There a numerical scheme may converge to a compound wave instead.\n")
	}
	return text.String()
}
