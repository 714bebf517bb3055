package solver

import (
	"fmt"
	"math"
	"slices"

	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/kernel"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/scheme"
)

// MaxTracers is the most tracers that a problem may have.
const MaxTracers = 16

// Tracer is a passive scalar, which each parcel of mass keeps. It needs CT5.
// Several threads call its functions at once; a nil function gives 0.
type Tracer struct {
	Name string
	// Initial goes with Problem.Initial, and each of the Inlets with that Inlet's State.
	Initial func(Site) float64
	Inlets  [3][2]func(Site) float64
}

// heldPrefix makes the name of the array that holds D times a tracer.
const heldPrefix = "D_"

func (p Problem) tracerNames() (names []string) {
	for _, t := range p.Tracers {
		names = append(names, t.Name)
	}
	return names
}

func (p Problem) checkTracers() error {
	if len(p.Tracers) > MaxTracers {
		return fmt.Errorf("%d tracers: the limit is %d", len(p.Tracers), MaxTracers)
	}
	names := p.tracerNames()
	for i, name := range names {
		if name == "" || slices.Contains(slices.Concat(FieldNames(), StateNames(), names[:i]), name) {
			return fmt.Errorf("a tracer cannot be named %q: it needs a name that no other field has", name)
		}
	}
	return nil
}

// value evaluates one of the tracer's functions.
func (t *Tracer) value(of func(Site) float64, site Site) (float64, error) {
	if of == nil {
		return 0, nil
	}
	y := of(site)
	if !(math.Abs(y) <= 1e40) {
		return 0, fmt.Errorf("%s is %g: it must be a finite number, below 1e40", t.Name, y)
	}
	return y, nil
}

// tracerWatch follows the tracers' extremes on one thread or rank: for each, -least and greatest.
type tracerWatch [MaxTracers][2]float64

func (t *tracerWatch) clear() {
	for i := range t {
		t[i] = [2]float64{math.Inf(-1), math.Inf(-1)}
	}
}

func (t *tracerWatch) see(tracer int, extremes [2]float64) {
	t[tracer] = [2]float64{max(t[tracer][0], extremes[0]), max(t[tracer][1], extremes[1])}
}

func (w *worker) watchTracers(first, next [3]int, n int) {
	mass := row.Over(w.plan.Out.From(first, physics.Mass))
	for i := range w.Tracers {
		held, soon := row.Over(w.plan.Out.From(first, scheme.FirstTracer+i)), row.Over(w.plan.Out.From(next, scheme.FirstTracer+i))
		w.held.see(i, w.path.TracerExtremes(n, mass, held, row.Part[kernel.Soon](soon, 0)))
	}
}

// keepTracersInRange widens each tracer's range by what has been given to it, and
// then mends the current state where the faces' own bounds have not sufficed.
func (s *Solver) keepTracersInRange(p *Progress) {
	const perReduction, roundOff = len(halo.Totals{}.Max) / 4, 1e-13
	isStale := false
	for start := 0; start < len(s.problem.Tracers); start += perReduction {
		var totals halo.Totals
		count := min(perReduction, len(s.problem.Tracers)-start)
		for k := range count {
			held := &s.team.workers[0].held
			for _, w := range s.team.workers {
				held.see(start+k, w.held[start+k])
			}
			copy(totals.Max[4*k:], s.given[start+k][:])
			copy(totals.Max[4*k+2:], held[start+k][:])
		}
		halo.Reduce(s.comm, &totals)
		for k := range count {
			given, held, within := totals.Max[4*k:], totals.Max[4*k+2:], &p.TracerRange[start+k]
			widened := [2]float64{min(within[0], -given[0]), max(within[1], given[1])}
			*within, isStale = widened, isStale || widened != *within && s.problem.Integrals > 0
			if margin := roundOff * max(-within[0], within[1]); -held[0] < within[0]-margin || held[1] > within[1]+margin {
				s.shareExcess(start+k, *within)
				isStale = true
			}
		}
	}
	switch {
	case isStale && s.problem.Integrals > 0:
		s.refresh(p)
	case isStale: // nothing else that the survey finds depends on a tracer
		s.fillGhosts(p.Time)
	}
}

// shareExcess cuts a tracer back to its range, and gives what it has cut to the
// cells where the tracer is mixed, so that its total stays.
func (s *Solver) shareExcess(tracer int, within [2]float64) {
	s.mending = tracerMending{field: scheme.FirstTracer + tracer, within: within}
	// The room towards the ends counts only if the mixed cells have too little.
	sums := s.sumExcess(2)
	if !(math.Abs(sums.Beyond) < sums.Mixed) {
		sums = s.sumExcess(row.Fields[stage.Excess]())
	}
	switch parts := &s.mending.parts; {
	case math.Abs(sums.Beyond) < sums.Mixed:
		parts.Mixed = sums.Beyond / sums.Mixed
	case sums.Beyond > 0 && sums.Rise > 0:
		parts.Rise = min(1, sums.Beyond/sums.Rise)
	case sums.Beyond < 0 && sums.Fall > 0:
		parts.Fall = max(-1, sums.Beyond/sums.Fall)
	}
	s.team.run(func(w *worker, t block.Tile) { w.mending.spread(w, t) }, s.tiles, nil)
}

// sumExcess integrates the first fields of the Excess over the mesh.
func (s *Solver) sumExcess(fields int) (sums stage.Excess) {
	s.mending.summed = fields
	s.swept.Clear()
	s.team.run(func(w *worker, t block.Tile) { w.mending.find(w, t) }, s.tiles, s.swept)
	halo.Reduce(s.comm, &s.swept[0])
	for k := range fields {
		row.Words(&sums)[k] = s.swept.Sum(k).Value()
	}
	return sums
}

// tracerMending is what the two passes of shareExcess need.
type tracerMending struct {
	field, summed int
	within        [2]float64
	parts         stage.Excess
}

func (m *tracerMending) find(w *worker, t block.Tile) {
	n, state := t.Size[0], w.State
	for first := range t.Rows() {
		w.path.FindExcess(n, m.within, row.Over(state.From(first, physics.Mass)), row.Over(state.From(first, m.field)), w.excess)
		for k := range m.summed {
			w.Integrate(k, first, n, row.Part[float64](w.excess, k))
		}
	}
}

func (m *tracerMending) spread(w *worker, t block.Tile) {
	state := w.State
	for first := range t.Rows() {
		w.path.ShareExcess(t.Size[0], m.within, m.parts, row.Over(state.From(first, physics.Mass)), row.Over(state.From(first, m.field)))
	}
}
