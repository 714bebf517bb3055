package solver

import (
	"fmt"
	"math"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/physics"
	"rmhd/solver/internal/survey"
)

// pace is the rule for the length of a problem's steps.
type pace struct {
	Stepping
	rule metric.StepRule
	// No stage may pass stableCFL, and no fixed step lastingCFL.
	stableCFL, lastingCFL float64
	// light has the rates of a state whose waves all move at the speed of light.
	// lightOnBase has those on the base of a refined mesh.
	light, lightOnBase metric.Rates
}

// refine bounds the light rates on a finer level.
func (c *pace) refine(mesh *decomp.Mesh, level int) {
	factor := float64(int(1) << level)
	if mesh.Geometry == decomp.Spherical && mesh.Active(1) && mesh.OnAxis(0, 0) {
		factor *= factor // r Δθ in the first cell
	}
	if !mesh.IsUniform() && level > 0 {
		factor *= decomp.MostGrowth
	}
	c.light = metric.Rates{Sum: factor * c.lightOnBase.Sum, Largest: factor * c.lightOnBase.Largest, Diagonal: factor * c.lightOnBase.Diagonal}
}

func newPace(p *Problem) pace {
	light := p.Metric().LightRates()
	return pace{
		Stepping: p.Stepping, rule: p.Scheme.method().Needs(p.Mesh).StepRule,
		stableCFL: p.Stepping.stableCFL(p.Scheme), lastingCFL: p.Stepping.lastingCFL(p.Scheme, p.Mesh), light: light, lightOnBase: light,
	}
}

// first returns the step to try first, and whether the flow has outgrown a fixed one.
func (c *pace) first(rates metric.Rates, p *Progress) (dt float64, isOutgrown bool) {
	dt, isOutgrown = c.FixedStep, c.isOutgrown(rates)
	if dt == 0 || isOutgrown {
		dt = c.rule.Step(rates, c.CFL)
	}
	return dt * math.Exp2(-p.Caution), isOutgrown
}

func (c *pace) isOutgrown(rates metric.Rates) bool {
	return c.FixedStep*c.rule.Critical(rates) > c.lastingCFL
}

// isTooFast reports whether the waves of a stage make its step unstable.
func (c *pace) isTooFast(rates metric.Rates, dt float64) bool {
	return dt*c.rule.Critical(rates) > c.stableCFL*(1+2*sliver)
}

// mayBeTooFast reports whether any waves could.
func (c *pace) mayBeTooFast(dt float64) bool { return dt*c.rule.Critical(c.light) > c.stableCFL }

func (c *pace) checkFixedStep(rates metric.Rates) error {
	if !c.isOutgrown(rates) {
		return nil
	}
	// Both are rounded away from the limit, so that the step which is offered is accepted.
	rate := c.rule.Critical(rates)
	unit := math.Pow(10, math.Floor(math.Log10(c.lastingCFL/rate))-2)
	return fmt.Errorf("a fixed step of %g is unstable: it means a CFL number of %.2f, and the limit is %.2f, or a step of %.3g",
		c.FixedStep, math.Ceil(100*c.FixedStep*rate)/100, c.lastingCFL, unit*math.Floor(c.lastingCFL/rate/unit))
}

// LightStep returns the step that the CFL number gives if all waves move at the speed of light.
func (p Problem) LightStep() float64 {
	c := newPace(&p)
	return c.rule.Step(c.light, c.CFL)
}

// Waves gathers how fast some states cross their cells, to judge a fixed step before there is a Solver.
type Waves struct {
	problem Problem
	metric  *metric.Metric
	// paces holds what the metric has given for each axis and index.
	paces map[[2]int]physics.Vec3
	seen  survey.Waves
}

// NewWaves returns Waves that have seen no state.
func NewWaves(p Problem) *Waves {
	return &Waves{problem: p, metric: p.Metric(), paces: map[[2]int]physics.Vec3{}}
}

// See takes an admissible state. A ghost cell counts as the nearest cell of the mesh.
func (w *Waves) See(state physics.Primitive, cell [3]int) {
	if w.problem.Stepping.FixedStep > 0 {
		w.seen.See(w.problem.Gas(), state, w.pacesAt(cell))
	}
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
	p := &w.problem
	needs := p.Scheme.method().Needs(p.Mesh)
	rate := needs.StepRule.Critical(w.seen.For(needs, w.pacesAt([3]int{})))
	// The limit has two decimals, so rounding up to them changes only the message.
	equivalent := Stepping{Integrator: p.Stepping.Integrator, CFL: math.Ceil(100*p.Stepping.FixedStep*rate) / 100}
	if _, err := equivalent.WithDefaults(p.Scheme, p.Mesh); err != nil {
		return fmt.Errorf("time.dt = %g is too long: %w", p.Stepping.FixedStep, err)
	}
	return nil
}
