// Package binned sums floating-point numbers reproducibly, after Demmel and
// Nguyen: every value is cut at fixed binary positions, the pieces are added as
// integers, and only the bins next to the largest value are kept.
package binned

import (
	"math"
	"math/bits"
)

const (
	// Folds is the number of bins kept: at least 80 bits below the largest value.
	Folds = 3

	binBits   = 40
	lowestBit = -1040 // the unit of bin 0 is 2^lowestBit
	// largest bounds the values for which the rounding constants are finite.
	largest  = 0x1p990
	poisoned = math.MaxInt32
)

// wide is a two's complement integer of 128 bits.
type wide struct{ hi, lo uint64 }

func (w *wide) add(o wide) {
	var carry uint64
	w.lo, carry = bits.Add64(w.lo, o.lo, 0)
	w.hi += o.hi + carry
}

func (w wide) float() float64 {
	if int64(w.hi) < 0 {
		negated := wide{^w.hi, ^w.lo}
		negated.add(wide{lo: 1})
		return -negated.float()
	}
	return float64(w.hi)*0x1p64 + float64(w.lo)
}

// Sum is an order-independent accumulator. The zero value is an empty sum.
type Sum struct {
	top  int64 // the highest bin, less Folds-1
	bins [Folds]wide
}

// rounding times a bin's unit rounds what is added to it to whole units.
const rounding = 0x1.8p52

func (s *Sum) rounder(fold int) float64 {
	exponent := lowestBit + binBits*(int(s.top)+Folds-1-fold)
	return 1.5 * math.Float64frombits(uint64(exponent+52+1023)<<52)
}

// unit returns the power of two that the fold counts in.
func (s *Sum) unit(fold int) float64 { return s.rounder(fold) / rounding }

func (s *Sum) raise(top int64) {
	if top <= s.top {
		return
	}
	shift := int(min(top-s.top, Folds))
	copy(s.bins[shift:], s.bins[:Folds-shift])
	clear(s.bins[:shift])
	s.top = top
}

// Admit makes room for values up to the given magnitude. If that is not finite,
// the sum becomes NaN and ok is false.
func (s *Sum) Admit(magnitude float64) (ok bool) {
	if !(magnitude < largest) || s.top == poisoned {
		s.raise(poisoned)
		return false
	}
	// The magnitude is below 2^exponent, and must round to zero in the bin above.
	exponent := int(math.Float64bits(magnitude)>>52&0x7ff) - 1022
	s.raise(int64((exponent-lowestBit)/binBits - (Folds - 1)))
	return true
}

// Cuts are the constants that Split needs, for values whose magnitude is below the Bound.
type Cuts struct {
	Rounders [Folds]float64
	Bound    float64
}

// Cuts returns those of the values that the sum has room for.
func (s *Sum) Cuts() (c Cuts) {
	if s.top == poisoned {
		return c
	}
	for fold := range c.Rounders {
		c.Rounders[fold] = s.rounder(fold)
	}
	c.Bound = min(s.unit(0)*(1<<(binBits-1)), largest)
	return c
}

// Split cuts x into one piece for each bin.
func Split(x float64, c Cuts) (pieces [Folds]float64) {
	for fold, rounder := range c.Rounders {
		pieces[fold] = (x + rounder) - rounder
		x -= pieces[fold]
	}
	return pieces
}

// AddPieces adds the result of Split, or the sum of up to 2^(53-binBits) such
// results, which is exact.
func (s *Sum) AddPieces(pieces [Folds]float64) {
	if math.IsNaN(pieces[0]) {
		s.raise(poisoned)
		return
	}
	for fold, piece := range pieces {
		if piece != 0 { // the units of an empty sum are subnormal, and slow
			count := int64(piece / s.unit(fold))
			s.bins[fold].add(wide{uint64(count >> 63), uint64(count)})
		}
	}
}

// Add adds one value.
func (s *Sum) Add(x float64) {
	if s.Admit(math.Abs(x)) {
		s.AddPieces(Split(x, s.Cuts()))
	}
}

// Merge adds everything that other holds.
func (s *Sum) Merge(other *Sum) {
	o := *other
	s.raise(o.top)
	o.raise(s.top)
	for fold := range s.bins {
		s.bins[fold].add(o.bins[fold])
	}
}

// Value returns the sum.
func (s *Sum) Value() float64 {
	if s.top == poisoned {
		return math.NaN()
	}
	total := 0.0
	for fold := range s.bins {
		total += float64(s.bins[fold].float() * s.unit(fold))
	}
	return total
}
