package solver

import (
	"fmt"
	"math"

	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/fields"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/scheme"
)

// Sources act on the gas at each stage. They need CT5. Either may be nil.
type Sources struct {
	// Force gives the three components of a force per volume in the lab frame, f.
	// It adds f to dm/dt and f·v to dE/dt.
	Force CellFuncs
	// Heating gives the heat per volume and time in the fluid's frame, q; negative
	// cools. It adds q γv to dm/dt and q γ to dE/dt. Where it is faster than the
	// step, it is slowed so that the pressure stays positive and overshoots no balance.
	Heating CellFuncs
}

func (s Sources) any() bool { return s.Force != nil || s.Heating != nil }

// sourcer is one thread's instance of the Sources.
type sourcer struct {
	force, heating CellFunc
	dst            [3][]float64

	forces                       row.Row[physics.Vec3]
	rate, lowest, trial, atTrial row.Row[float64]
	supply                       row.Row[stage.Supply]

	// fault is the first cell of the attempt where they were not finite.
	fault sourceFault
}

type sourceFault struct {
	// order ranks the faults of all ranks: by stage, and then by cell. It is infinite for none.
	order float64
	err   error
}

func newSourcer(s Sources) *sourcer {
	if !s.any() {
		return nil
	}
	src := &sourcer{forces: row.New[physics.Vec3](), supply: row.New[stage.Supply]()}
	row.Allocate(&src.rate, &src.lowest, &src.trial, &src.atTrial)
	if s.Force != nil {
		src.force = s.Force()
	}
	if s.Heating != nil {
		src.heating = s.Heating()
	}
	return src
}

// addSources adds them to the rates of a row, and counts what they bring over the step.
func (w *worker) addSources(first [3]int, n int, change row.Row[physics.State], production row.Row[float64]) {
	src := w.sources
	w.describe(w.plan.In, first, n)
	if src.force != nil {
		for k := range src.dst {
			src.dst[k] = src.forces.Values(k, n)
		}
		src.force(&w.cells.Cells, src.dst[:])
		w.path.Force(n, w.cells.values, src.forces, src.supply)
	}
	count := stage.SupplyEntropy
	if src.heating != nil {
		w.addHeat(first, n, production)
		count++
	}
	if w.path.AddSupply(n, w.plan.Weight, src.supply, change, w.scalar) > 0 {
		w.noteBadSource(first, n)
	}
	for k := range count {
		w.Integrate(scheme.SumSupply+k, first, n, row.Part[float64](src.supply, k))
	}
}

func (w *worker) addHeat(first [3]int, n int, production row.Row[float64]) {
	const pressure = fields.PrimitiveCount - 1
	src, cells := w.sources, w.cells
	src.dst[0] = src.rate.Values(0, n)
	src.heating(&cells.Cells, src.dst[:1])
	w.path.TryHeat(n, w.Gas, w.plan.EulerStep, block.Cells(w.plan.In, first), cells.values, src.rate, src.lowest, src.trial)
	cells.Values[pressure], src.dst[0] = src.trial.Values(0, n), src.atTrial.Values(0, n)
	src.heating(&cells.Cells, src.dst[:1])
	w.path.Heat(n, src.force != nil, cells.values, src.rate, src.lowest, src.atTrial, production, src.supply)
}

func (w *worker) noteBadSource(first [3]int, n int) {
	src := w.sources
	*w.Count(scheme.CountBadFormulas)++
	for i, bad := range w.scalar.Values(0, n) {
		site := siteOf(w.Block, block.Moved(first, 0, i), w.plan.Time)
		order := float64(w.plan.Stage*w.Mesh.CellCount() + block.Flatten(site.Cell, w.Mesh.Cells))
		if bad == 0 || order >= src.fault.order {
			continue
		}
		what := fmt.Sprintf("the heating is %g", src.rate.At(i))
		if f := src.forces.At(i); !(f.Dot(f) <= math.MaxFloat64) {
			what = fmt.Sprintf("the force is %g", f)
		}
		src.fault = sourceFault{order, fmt.Errorf("%s in cell %v at %s and t = %.9g, where %s: a source must be a finite number",
			what, site.Cell[:w.Axes()], position(w.Mesh, site), site.T, describeState(w.cells.values.At(i).Primitive))}
	}
}

// forgetSources starts an attempt at a step.
func (s *Solver) forgetSources() {
	clear(s.supplied[:])
	for _, w := range s.team.workers {
		if w.sources != nil {
			w.sources.fault = sourceFault{order: math.Inf(1)}
		}
	}
}

// carrySupply makes the last sweep's ledger hold what the sources have brought in all stages so far.
func (s *Solver) carrySupply() {
	for k := 0; k < len(s.supplied) && s.problem.Sources.any(); k++ {
		s.supplied[k].Merge(s.swept.Sum(scheme.SumSupply + k))
		*s.swept.Sum(scheme.SumSupply + k) = s.supplied[k]
	}
}

func (s *Solver) addSupply(p *Progress) {
	if !s.problem.Sources.any() {
		return
	}
	for axis := range p.SourceMomentum {
		p.SourceMomentum[axis] += s.integral(s.totals, scheme.SumSupply+stage.SupplyMomentum+axis)
	}
	p.SourceEnergy += s.integral(s.totals, scheme.SumSupply+stage.SupplyEnergy)
	p.SourceEntropy += s.integral(s.totals, scheme.SumSupply+stage.SupplyEntropy)
}

// formulaError returns, on every rank, the first source that was not finite, or else the bad inlet.
func (s *Solver) formulaError() error {
	first := sourceFault{order: math.Inf(1)}
	for _, w := range s.team.workers {
		if w.sources != nil && w.sources.fault.order < first.order {
			first = w.sources.fault
		}
	}
	if err := s.firstError(first.order, first.err); err != nil {
		return err
	}
	return halo.Agree(s.comm, s.inletError)
}
