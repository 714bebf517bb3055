// Package ledger names the numbers that threads and ranks add up.
package ledger

import (
	"math"

	"rmhd/halo"
)

// The maxima.
const (
	MaxRateSum = iota // the three metric.Rates
	MaxRateLargest
	MaxRateDiagonal
	MaxSquaredV
	MaxMinusRho
	MaxMinusP
	MaxMinusNormalField
	MaxNormalField
	MaxSpeed                  // one for each axis
	MaxSignal  = MaxSpeed + 3 // one for each of SignalBits
	SignalBits = 4
)

// This fails to compile if the maxima outgrow a page.
var _ = halo.Totals{}.Max[MaxSignal+SignalBits-1]

// The counts.
const (
	CountFailed = iota
	CountBadFormulas
	// CountStiff is positive if a source is stiff in some cell.
	CountStiff
)

// The sums. Those of the first page travel with each stage.
const (
	SumProduction = iota
	SumOutflow
	// SumChange and SumChangeScale are those of W·dU/dt and of its magnitude.
	SumChange
	SumChangeScale
	SumMass
	SumEnergy
	SumEntropy
	SumDivB
	SumField
	SumEnergyAdded
	SumFieldEnergy
	SumKineticEnergy
	// SumStrayEnergy is what the levels' boundaries hold of SumEnergy, but of none of its parts.
	SumStrayEnergy
	SumMomentum // one for each axis
	// A plain problem needs no more. Then come the fields of stage.Supply, and the user's integrals.
	SumSupply    = SumMomentum + 3
	SumIntegrals = SumSupply + 5
)

// Ledger is what threads and ranks add up, in pages that take one reduction each.
// The named maxima and the counts are those of the first page.
type Ledger []halo.Totals

const sumsPerPage = len(halo.Totals{}.Sum)

// Pages returns how many hold so many sums.
func Pages(sums int) int { return (sums + sumsPerPage - 1) / sumsPerPage }

// New returns an empty ledger with room for so many sums.
func New(sums int) Ledger {
	l := make(Ledger, Pages(sums))
	l.Clear()
	return l
}

// Clear empties the ledger.
func (l Ledger) Clear() {
	clear(l)
	for page := range l {
		for i := range l[page].Max {
			l[page].Max[i] = math.Inf(-1)
		}
	}
}

// Merge adds another ledger.
func (l Ledger) Merge(other Ledger) {
	for page := range l {
		l[page].Merge(&other[page])
	}
}

// Sum returns one of the sums.
func (l Ledger) Sum(slot int) *halo.Sum { return &l[slot/sumsPerPage].Sum[slot%sumsPerPage] }

// MaxBeside points at the maximum that can stand in for one of the user's integrals.
func (l Ledger) MaxBeside(slot int) *float64 { return &l[slot/sumsPerPage].Max[slot%sumsPerPage] }

// Max returns one of the maxima.
func (l Ledger) Max(slot int) float64 { return l[0].Max[slot] }

// Raise lets a value count in a maximum, unless it is NaN.
func (l Ledger) Raise(slot int, x float64) {
	if x > l[0].Max[slot] {
		l[0].Max[slot] = x
	}
}

// Count points at one of the counts.
func (l Ledger) Count(slot int) *int64 { return &l[0].Count[slot] }

// ReduceRest reduces the pages that do not travel with a stage.
func (l Ledger) ReduceRest(comm halo.Comm) {
	for page := 1; page < len(l); page++ {
		halo.Reduce(comm, &l[page])
	}
}
