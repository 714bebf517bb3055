package scheme

import (
	"math"

	"rmhd/halo"
	"rmhd/halo/binned"
	"rmhd/internal/platform/row"
	"rmhd/internal/platform/vector"
	"rmhd/solver/internal/kernel/generated/stagerows"
)

// The maxima of a Ledger.
const (
	MaxSpeed       = 0 // one for each axis
	MaxSquaredV    = 3
	MaxMinusRho    = 4
	MaxMinusP      = 5
	MaxSignal      = 6 // one for each of SignalBits
	SignalBits     = 4
	MaxNormalField = 10 // of its negative, and of itself
)

// In a scheme with RatesPerCell, metric.Rates take the places of the speeds.
const (
	MaxRateSum = MaxSpeed + iota
	MaxRateLargest
	MaxRateDiagonal
)

// The counts of a Ledger.
const (
	CountFailed = iota
	CountLimited
	CountStuck
	CountBadFormulas
)

// The sums of a Ledger. Those of its first page travel with each stage.
const (
	SumProduction = iota
	SumOutflow
	SumEntropy
	SumChangeScale
	SumMass
	SumEnergy
	SumDivB
	SumField
	SumEnergyAdded
	SumFieldEnergy
	SumKineticEnergy
	SumMomentum // one for each axis
	// A plain problem needs no more. Then come the fields of stage.Supply, and the user's integrals.
	SumSupply    = SumMomentum + 3
	SumIntegrals = SumSupply + 5
)

// Ledger is what threads and ranks add up, in pages that take one reduction each.
// The maxima and counts are those of the first page.
type Ledger []halo.Totals

const sumsPerPage = len(halo.Totals{}.Sum)

// NewLedger returns an empty ledger with room for so many sums.
func NewLedger(sums int) Ledger {
	l := make(Ledger, (sums+sumsPerPage-1)/sumsPerPage)
	l.Clear()
	return l
}

// Clear empties the ledger.
func (l Ledger) Clear() {
	clear(l)
	for i := range l[0].Max {
		l[0].Max[i] = math.Inf(-1)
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

// Topup is energy per volume that a cell was given at the end of a step, to keep its pressure positive.
type Topup struct {
	Cell   [3]int
	Energy float64
}

// Tally is what one thread has found.
type Tally struct {
	Ledger
	// Failed holds the inadmissible cells of the last sweep.
	Failed [][3]int
	Topups []Topup

	path    stagerows.Path
	weighed row.Row[float64]
	comm    halo.Comm // nil but on the thread that owns it
	rows    int
}

// NewTally returns an empty tally. Only the thread that may use the communicator passes one.
func NewTally(sums int, path vector.Path, comm halo.Comm) *Tally {
	return &Tally{Ledger: NewLedger(sums), path: stagerows.Path(path), weighed: row.New[float64](), comm: comm}
}

// Add adds the first n values of a row to a sum.
func (t *Tally) Add(slot, n int, values row.Row[float64]) {
	sum := t.Sum(slot)
	split := t.path.Split(n, sum.Cuts(), values)
	if lacksRoom := split[binned.Folds] > 0; lacksRoom {
		if !sum.Admit(max(0, t.path.Largest(n, values))) {
			return
		}
		split = t.path.Split(n, sum.Cuts(), values)
	}
	sum.AddPieces([binned.Folds]float64(split[:]))
}

// Fail records an inadmissible cell.
func (t *Tally) Fail(cell [3]int) {
	t.Failed = append(t.Failed, cell)
	*t.Count(CountFailed)++
}

// NextRow keeps the messages in flight moving: MPI works only when it is called.
func (t *Tally) NextRow() {
	const rowsPerPoll = 8
	if t.rows++; t.comm != nil && t.rows%rowsPerPoll == 0 {
		t.comm.Poll()
	}
}
