package solver

import (
	"fmt"
	"math"

	"rmhd/decomp/metric"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/stage"
)

// Waves gathers how fast some states cross their cells, to judge a fixed step before there is a Solver.
type Waves struct {
	problem Problem
	metric  *metric.Metric
	// paces holds what the metric has given for each axis and index.
	paces map[[2]int]physics.Vec3
	// The paper's schemes take the fastest wave along each axis, and CT5 the waves of each cell together.
	fastest   physics.Vec3
	inOneCell metric.Rates
}

// NewWaves returns Waves that have seen no state.
func NewWaves(p Problem) *Waves {
	return &Waves{problem: p, metric: p.Metric(), paces: map[[2]int]physics.Vec3{}}
}

// See takes an admissible state. A ghost cell counts as the nearest cell of the mesh.
func (w *Waves) See(state physics.Primitive, cell [3]int) {
	if w.problem.Stepping.FixedStep == 0 {
		return
	}
	gas, paces := w.problem.Gas(), w.pacesAt(cell)
	for axis, pace := range paces {
		w.fastest[axis] = max(w.fastest[axis], gas.SpeedBound(state, axis)*pace)
	}
	w.inOneCell = w.inOneCell.Max(stage.WaveRates(gas, len(paces), paces, state))
}

func (w *Waves) pacesAt(cell [3]int) (paces physics.Vec3) {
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

// CheckFixedStep refuses a fixed step that is unstable for the states seen.
func (w *Waves) CheckFixedStep() error {
	p, rate := &w.problem, metric.RatesOf(w.fastest).Sum
	if traits := p.Scheme.traits(p.Mesh); traits.RatesPerCell {
		rate = traits.StepRule.Critical(w.inOneCell)
	}
	// The limit has two decimals, so rounding up to them changes only the message.
	equivalent := Stepping{Integrator: p.Stepping.Integrator, CFL: math.Ceil(100*p.Stepping.FixedStep*rate) / 100}
	if _, err := equivalent.WithDefaults(p.Scheme, p.Mesh); err != nil {
		return fmt.Errorf("time.dt = %g is too long: %w", p.Stepping.FixedStep, err)
	}
	return nil
}

// LightStep returns the step that the CFL number gives if all waves move at the speed of light.
func (p Problem) LightStep() float64 {
	rule := p.Scheme.traits(p.Mesh).StepRule
	if p.Sources.Heating != nil {
		rule = rule.Cautious()
	}
	return rule.Step(p.Metric().LightRates(), p.Stepping.CFL)
}
