package preflight

import (
	"fmt"
	"math"

	"rmhd/decomp/metric"
	"rmhd/internal/kernel/formulas/stage"
	"rmhd/internal/scheme/ct5"
	"rmhd/physics"
	"rmhd/solver"
)

// waves gathers how fast the sampled states cross their cells, to judge a fixed step as the solver will.
type waves struct {
	problem solver.Problem
	metric  metric.Metric
	// paces holds what the metric has given for each axis and index.
	paces map[[2]int]physics.Vec3
	// The paper's schemes take the fastest wave along each axis, and CT5 the waves of each cell together.
	fastest   physics.Vec3
	inOneCell metric.Rates
}

func newWaves(p solver.Problem) *waves {
	return &waves{problem: p, metric: metric.Metric{Mesh: p.Mesh, Boundaries: p.Boundaries}, paces: map[[2]int]physics.Vec3{}}
}

// see takes an admissible state. A ghost cell counts as the nearest cell of the mesh.
func (w *waves) see(state physics.Primitive, cell [3]int) {
	if w.problem.Stepping.FixedStep == 0 {
		return
	}
	gas, paces := w.problem.Gas(), w.pacesAt(cell)
	for axis, pace := range paces {
		w.fastest[axis] = max(w.fastest[axis], gas.SpeedBound(state, axis)*pace)
	}
	w.inOneCell = w.inOneCell.Max(stage.WaveRates(gas, len(paces), paces, state))
}

func (w *waves) pacesAt(cell [3]int) (paces physics.Vec3) {
	mesh := &w.problem.Mesh
	for axis := range paces {
		if mesh.Active(axis) {
			paces[axis] = 1
		}
	}
	for axis, i := range cell {
		key := [2]int{axis, min(max(i, 0), mesh.Cells[axis]-1)}
		if _, isKnown := w.paces[key]; !isKnown {
			w.paces[key] = w.metric.Pace(axis, key[1])
		}
		paces = paces.Each(w.paces[key])
	}
	return paces
}

func (w *waves) checkFixedStep() error {
	p, rate := &w.problem, metric.RatesOf(w.fastest).Sum
	if p.Scheme.Name == solver.CT5 {
		rate = ct5.StepRule(p.Mesh).Critical(w.inOneCell)
	}
	// The limit has two decimals, so rounding up to them changes only the message.
	equivalent := solver.Stepping{Integrator: p.Stepping.Integrator, CFL: math.Ceil(100*p.Stepping.FixedStep*rate) / 100}
	if _, err := equivalent.WithDefaults(p.Scheme, p.Mesh); err != nil {
		return fmt.Errorf("time.dt = %g is too long: %w", p.Stepping.FixedStep, err)
	}
	return nil
}
