// Package tracers keeps each passive scalar within the range of the values that it has been given,
// and finds those that a linear relation ties together.
package tracers

import (
	"fmt"
	"math"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
	"rmhd/solver/internal/tracers/ties"
)

// Most is the most tracers that a problem may have.
const Most = ties.Most

// largest bounds the values of a tracer.
const largest = 1e40

// roundOff is the error that a tracer may have, relative to the size of its range.
const roundOff = 1e-13

func size(within [2]float64) float64 { return max(-within[0], within[1]) }

// Formula gives the value of a tracer. A nil function gives 0.
type Formula struct {
	Name string
	Of   func(decomp.Site) float64
}

// Evaluate gives the value of each formula at a site.
func Evaluate(formulas []Formula, site decomp.Site, values []float64) error {
	for i, f := range formulas {
		if values[i] = 0; f.Of == nil {
			continue
		}
		if values[i] = f.Of(site); !(math.Abs(values[i]) <= largest) {
			return fmt.Errorf("%s is %g: it must be a finite number, below 1e40", f.Name, values[i])
		}
	}
	return nil
}

// Extremes holds, for each tracer, minus its least value and its greatest.
type Extremes [Most][2]float64

// Clear forgets all values.
func (e *Extremes) Clear() {
	for i := range e {
		e[i] = [2]float64{math.Inf(-1), math.Inf(-1)}
	}
}

func (e *Extremes) widen(tracer int, by [2]float64) {
	e[tracer] = [2]float64{max(e[tracer][0], by[0]), max(e[tracer][1], by[1])}
}

// See takes in the values of a cell.
func (e *Extremes) See(values []float64) {
	for i, y := range values {
		e.widen(i, [2]float64{-y, y})
	}
}

// Merge takes in other extremes.
func (e *Extremes) Merge(other *Extremes) {
	for i := range e {
		e.widen(i, other[i])
	}
}

// Tracers watches those of one rank.
type Tracers struct {
	// Given holds what the sides have given since it was last cleared, and Held what each thread has seen in the cells.
	Given Extremes
	Held  []Extremes
	// Ties are those that FindTies has last found.
	Ties ties.Ties

	*crew
	spread  spread
	mender  mender
	swapper swapper
	totals  halo.Totals
}

// New returns the tracers of a set of patches.
func New(set *patch.Set, threads *team.Team) *Tracers {
	t := &Tracers{Held: make([]Extremes, len(threads.Threads)), crew: newCrew(set, threads)}
	t.spread.crew, t.mender.crew, t.swapper.crew = t.crew, t.crew, t.crew
	t.Ties = make(ties.Ties, 0, set.Tracers)
	t.Given.Clear()
	t.ForgetHeld()
	return t
}

// ForgetHeld comes before the threads Watch a new state.
func (t *Tracers) ForgetHeld() {
	for i := range t.Held {
		t.Held[i].Clear()
	}
}

// Watch looks at a line of a register, and fetches the next.
func (t *Tracers) Watch(on *team.Thread, line, next patch.Line, in patch.Register) {
	for i := range line.Tracers {
		soon := row.Part[kernel.Soon](next.Row(in, patch.FirstTracer+i), 0)
		t.Held[on.Number].widen(i, on.Kernels.TracerExtremes(line.N, line.Row(in, physics.Mass), line.Row(in, patch.FirstTracer+i), soon))
	}
}

// reduce makes Given and the first of Held those of the whole mesh.
func (t *Tracers) reduce() (given, held *Extremes) {
	const perReduction = len(halo.Totals{}.Max) / 4
	given, held = &t.Given, &t.Held[0]
	for i := range t.Held {
		held.Merge(&t.Held[i])
	}
	for first := 0; first < t.set.Tracers; first += perReduction {
		count, maxima := min(perReduction, t.set.Tracers-first), t.totals.Max[:]
		for k := range count {
			copy(maxima[4*k:], given[first+k][:])
			copy(maxima[4*k+2:], held[first+k][:])
		}
		halo.Reduce(t.set.Comm, &t.totals)
		for k := range count {
			given[first+k], held[first+k] = [2]float64(maxima[4*k:]), [2]float64(maxima[4*k+2:])
		}
	}
	return given, held
}

// heldRanges returns the least and the greatest value that each tracer has been seen to hold. All ranks must call it.
func (t *Tracers) heldRanges() (ranges [Most][2]float64) {
	_, held := t.reduce()
	for i := range t.set.Tracers {
		ranges[i] = [2]float64{-held[i][0], held[i][1]}
	}
	return ranges
}

// KeepInRange widens each tracer's range by what has been given to it, and then mends the current
// state where the faces' own bounds have not sufficed. It reports whether it did each. All ranks must call it.
func (t *Tracers) KeepInRange(ranges *[Most][2]float64) (widened, mended bool) {
	given, held := t.reduce()
	for i := range t.set.Tracers {
		within := [2]float64{min(ranges[i][0], -given[i][0]), max(ranges[i][1], given[i][1])}
		ranges[i], widened = within, widened || within != ranges[i]
		if margin := roundOff * size(within); -held[i][0] < within[0]-margin || held[i][1] > within[1]+margin {
			if tied := t.Ties.With(i); !tied[i] || !t.swapper.swap(i, tied, within, held[i]) {
				t.mender.mend(i, within)
			}
			mended = true
		}
	}
	return widened, mended
}
