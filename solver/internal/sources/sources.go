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
	"rmhd/solver/internal/scheme"
)

// Sources are the forces and the heating of a problem, on one rank.
type Sources struct {
	rooms []*room
	// supplied is what they have brought in the stages of the present attempt.
	supplied [ledger.SumIntegrals - ledger.SumSupply]halo.Sum
}

// room is one thread's instance of them.
type room struct {
	force, heating cells.Func
	cells          *cells.Describer
	dst            [3][]float64
	wall           wallRoom

	forces                            row.Row[physics.Vec3]
	rate, lowest, trial, atTrial, bad row.Row[float64]
	supply                            row.Row[stage.Supply]

	fault fault
}

// fault is the first cell of an attempt where a source was not finite.
type fault struct {
	// order ranks the faults of all ranks: by stage, and then by cell. It is infinite for none.
	order float64
	err   error
}

// New takes what makes each function for a thread. One of the two may be nil.
func New(force, heating func() cells.Func, threads, tracers int) *Sources {
	s := new(Sources)
	for range threads {
		r := &room{cells: cells.NewDescriber(tracers), forces: row.New[physics.Vec3](), supply: row.New[stage.Supply]()}
		row.Allocate(&r.rate, &r.lowest, &r.trial, &r.atTrial, &r.bad)
		if force != nil {
			r.force, r.wall = force(), newWallRoom(force(), tracers)
		}
		if heating != nil {
			r.heating = heating()
		}
		s.rooms = append(s.rooms, r)
	}
	return s
}

// Supply adds the sources to the rates of a line, and counts what they bring over the step.
func (s *Sources) Supply(t *scheme.Task, rates scheme.Rates) {
	r, n := s.rooms[t.Number], rates.N
	r.cells.Describe(t.Thread, rates.Line, t.Moment)
	if r.force != nil {
		for k := range r.dst {
			r.dst[k] = r.forces.Values(k, n)
		}
		r.force(&r.cells.Line, r.dst[:])
		r.wall.weigh(t, rates.Line, &r.dst)
		t.Kernels.Force(n, r.cells.Fixed, r.forces, r.supply)
	}
	count := stage.SupplyEntropy
	if r.heating != nil {
		r.addHeat(t, rates)
		count++
	}
	if t.Kernels.AddSupply(n, t.Span, r.supply, rates.Change, r.bad) > 0 {
		r.noteFault(t, rates)
	}
	for k := range count {
		t.Integrate(t.Sum(ledger.SumSupply+k), rates.Line, row.Part[float64](r.supply, k))
	}
}

func (r *room) addHeat(t *scheme.Task, rates scheme.Rates) {
	const pressure = fields.PrimitiveCount - 1
	line, values, n := &r.cells.Line, r.cells.Fixed, rates.N
	r.dst[0] = r.rate.Values(0, n)
	r.heating(line, r.dst[:1])
	t.Kernels.TryHeat(n, t.Gas, t.EulerStep, rates.States(t.Register), values, r.rate, r.lowest, r.trial)
	line.Values[pressure], r.dst[0] = r.trial.Values(0, n), r.atTrial.Values(0, n)
	r.heating(line, r.dst[:1])
	t.Kernels.Heat(n, r.force != nil, values, r.rate, r.lowest, r.atTrial, rates.Production, r.supply)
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
