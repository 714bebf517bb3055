// Package sources adds forces and heating to the rates of a stage, and keeps their budget.
package sources

import (
	"fmt"
	"math"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/fields"
	"rmhd/solver/internal/cells"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/sources/implicit"
	"rmhd/solver/internal/team"
)

// Sources are the forces and the heating of a problem, on one rank.
type Sources struct {
	team  *team.Team
	rooms []*room
	// lengths has an entry for each patch.
	lengths []lengths
	// relaxing is the stage that Relax works on.
	relaxing Relaxation
	// supplied is what they have brought in the stages of the present attempt.
	supplied [ledger.SumIntegrals - ledger.SumSupply]halo.Sum
}

// room is one thread's instance of them.
type room struct {
	force, heating cells.Func
	cells          *cells.Describer
	isBlind        bool
	dst            [3][]float64
	wall           wallRoom
	stiff          *implicit.Stepper

	forces, forcesAtTrial, weights               row.Row[physics.Vec3]
	pushed, now, before                          row.Row[stage.Values]
	rate, trial, atTrial, tooDeep, held, dt, bad row.Row[float64]
	supply                                       row.Row[stage.Supply]

	fault fault
}

// fault is the first cell of an attempt where a source was not finite.
type fault struct {
	// order ranks the faults of all ranks: by stage, and then by cell. It is infinite for none.
	order float64
	err   error
}

// New takes what makes each function for a thread. One of the two may be nil. A blind force ignores the state, and so is never stiff.
func New(set *patch.Set, threads *team.Team, force, heating func() cells.Func, isBlind bool) *Sources {
	s, tracers := &Sources{team: threads}, set.Tracers
	s.Lay(set)
	for _, on := range threads.Threads {
		r := &room{isBlind: isBlind, cells: cells.NewDescriber(tracers), supply: row.New[stage.Supply]()}
		row.Allocate(&r.pushed, &r.now, &r.before)
		row.Allocate(&r.forces, &r.forcesAtTrial, &r.weights)
		row.Allocate(&r.rate, &r.trial, &r.atTrial, &r.tooDeep, &r.held, &r.dt, &r.bad)
		if force != nil {
			r.force, r.wall = force(), newWallRoom(force(), tracers)
		}
		if heating != nil {
			r.heating = heating()
		}
		r.stiff = implicit.New(set.Gas, on.Kernels, r.force, r.heating, r.cells)
		s.rooms = append(s.rooms, r)
	}
	return s
}

// Supply adds the sources to the rates of a line, and counts what they bring over the step.
// It leaves out those that are stiff, and marks their cells for Relax.
func (s *Sources) Supply(t *scheme.Task, rates scheme.Rates) {
	r, n := s.rooms[t.Number], rates.N
	r.cells.Describe(t.Thread, rates.Line, t.Moment)
	count, mark := stage.SupplyEntropy, 0.0
	if r.force != nil {
		mark = r.addForce(t, rates.Line)
	}
	if r.heating != nil {
		mark += r.addHeat(t, rates.Line)
		count++
	}
	if mark > 0 {
		*t.Count(ledger.CountStiff)++
	}
	if t.Kernels.AddSupply(n, t.Span, r.supply, rates.Change, r.bad) > 0 {
		r.noteFault(t, rates)
	}
	for k := range count {
		t.Integrate(t.Sum(ledger.SumSupply+k), rates.Line, row.Part[float64](r.supply, k))
	}
}

// marks returns those of a line, which last until the end of the step, and the one that this stage sets.
func marks(t *scheme.Task, line patch.Line, field int) (marked row.Row[float64], mark float64) {
	values := stiffField(line, field)
	if t.Ordinal == 0 {
		clear(values)
	}
	return row.Over(values), float64(stage.FirstMark + t.Ordinal)
}

func (r *room) addForce(t *scheme.Task, line patch.Line) (highestMark float64) {
	values, n := r.cells.Fixed, line.N
	marked, mark := marks(t, line, fieldForceMark)
	r.force(&r.cells.Line, cells.Components(&r.dst, r.forces, n))
	if !r.isBlind {
		t.Kernels.TryForce(n, t.EulerStep, line.States(t.Register), values, r.forces, r.pushed)
		r.cells.Show(r.pushed)
		r.force(&r.cells.Line, cells.Components(&r.dst, r.forcesAtTrial, n))
		r.cells.Show(values)
		highestMark = t.Kernels.JudgeForce(n, mark, values, r.pushed, r.forces, r.forcesAtTrial, marked)
	}
	cells.Components(&r.dst, r.forces, n)
	r.wall.weigh(t, line, &r.dst)
	t.Kernels.Force(n, values, r.forces, marked, r.supply)
	return highestMark
}

func (r *room) addHeat(t *scheme.Task, line patch.Line) (highestMark float64) {
	const pressure = fields.PrimitiveCount - 1
	shown, values, n := &r.cells.Line, r.cells.Fixed, line.N
	r.dst[0] = r.rate.Values(0, n)
	r.heating(shown, r.dst[:1])
	t.Kernels.TryHeat(n, t.Gas, t.EulerStep, line.States(t.Register), values, r.rate, r.trial, r.tooDeep)
	shown.Values[pressure], r.dst[0] = r.trial.Values(0, n), r.atTrial.Values(0, n)
	r.heating(shown, r.dst[:1])
	marked, mark := marks(t, line, fieldHeatMark)
	return t.Kernels.Heat(n, r.force != nil, mark, values, r.rate, r.trial, r.atTrial, r.tooDeep, marked, r.supply)
}

func (r *room) noteFault(t *scheme.Task, rates scheme.Rates) {
	*t.Count(ledger.CountBadFormulas)++
	for i, bad := range r.bad.Values(0, rates.N) {
		cell := decomp.Moved(rates.First, 0, i)
		order := float64(t.Ordinal*t.Mesh.CellCount() + t.Order(cell))
		if bad == 0 || order >= r.fault.order {
			continue
		}
		what, site := fmt.Sprintf("the heating is %g", r.rate.At(i)), t.Site(cell, t.Time)
		if f := r.forces.At(i); !(f.Dot(f) <= math.MaxFloat64) {
			what = fmt.Sprintf("the force is %g", f)
		}
		r.fault = fault{order, fmt.Errorf("%s in cell %v at %s and t = %.9g, where %s: a source must be a finite number",
			what, site.Cell[:t.Axes()], place.Name(t.Mesh, site.X, site.Y, site.Z), site.T, r.cells.Fixed.At(i).Describe())}
	}
}

// BeginStep starts an attempt at a step.
func (s *Sources) BeginStep() {
	clear(s.supplied[:])
	for _, r := range s.rooms {
		r.fault = fault{order: math.Inf(1)}
	}
}

// Carry makes the ledger of a sweep hold what the sources have brought in all stages so far.
func (s *Sources) Carry(swept ledger.Ledger) {
	for k := range s.supplied {
		s.supplied[k].Merge(swept.Sum(ledger.SumSupply + k))
		*swept.Sum(ledger.SumSupply + k) = s.supplied[k]
	}
}

// Fault returns, on every rank, the first source of the attempt that was not finite; nil if there is none.
func (s *Sources) Fault(comm halo.Comm) error {
	first := fault{order: math.Inf(1)}
	for _, r := range s.rooms {
		if r.fault.order < first.order {
			first = r.fault
		}
	}
	return halo.First(comm, first.order, first.err)
}
