package sides

import (
	"math"
	"slices"

	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// The ghost cells of an open end repeat the last cell. That would break any equilibrium that
// has a gradient there, so they also take the step that the background has between the two.

// step is how a state changes from one cell to another.
type step struct {
	// rho and p are factors, which hold at some temperature. u and b are added.
	rho, p, temperature float64
	u, b                physics.Vec3
}

func noStep() step { return step{rho: 1, p: 1} }

func stepBetween(from, to physics.Primitive) step {
	return step{to.Rho / from.Rho, to.P / from.P, from.P / from.Rho, fourVelocity(to.V).Minus(fourVelocity(from.V)), to.B.Minus(from.B)}
}

func (s *step) isNone() bool {
	return s.rho == 1 && s.p == 1 && s.u == physics.Vec3{} && s.b == physics.Vec3{}
}

func (s *step) apply(state physics.Primitive) physics.Primitive {
	// The same force gives a hotter gas a gentler slope.
	share := min(s.temperature*state.Rho/state.P, 2)
	part := func(factor float64) float64 {
		if factor < 1 {
			return 1 / (1 + share*(1/factor-1))
		}
		return 1 + share*(factor-1)
	}
	state.Rho, state.P, state.B = state.Rho*part(s.rho), state.P*part(s.p), state.B.Plus(s.b)
	if s.u != (physics.Vec3{}) {
		state.V = threeVelocity(fourVelocity(state.V).Plus(s.u))
	}
	return state
}

func fourVelocity(v physics.Vec3) physics.Vec3  { return v.Times(1 / math.Sqrt(1-v.Dot(v))) }
func threeVelocity(u physics.Vec3) physics.Vec3 { return u.Times(1 / math.Sqrt(1+u.Dot(u))) }

func length(a physics.Vec3) float64 { return math.Sqrt(a.Dot(a)) }

// backgroundAt evaluates the background in two cells. It need not be valid outside the mesh.
func (s *Sides) backgroundAt(p *patch.Patch, first, second [3]int, signs signs) (a, b physics.Primitive, ok bool) {
	if s.background == nil {
		return a, b, false
	}
	a, b = signs.apply(s.background(p.Site(first, p.StartTime))), signs.apply(s.background(p.Site(second, p.StartTime)))
	_, errA := p.Gas.Admit(a)
	_, errB := p.Gas.Admit(b)
	return a, b, errA == nil && errB == nil
}

// openEnd has the ghost cells of a rim in which the background differs from the cell that they repeat.
type openEnd struct {
	rim
	// cells has those of each column, from the outermost on; nil if it has none.
	cells   *patch.Table[*[reach]continued]
	filling *pass
}

// continued is the step of a ghost cell past one open end or more, from the cell that it repeats.
type continued struct {
	step
	// home is the background in that cell.
	home physics.Primitive
}

// trust says how far the background still stands for the gas, and for the field.
type trust struct{ gas, field float64 }

// trustIn is 0 for a gas that leaves as fast as the background's sound, and for a field that leaves as fast as its fastest wave.
func (e *openEnd) trustIn(home, gas physics.Primitive) trust {
	leaving := e.inwards() * (home.V[e.axis] - gas.V[e.axis])
	if leaving <= 0 {
		return trust{1, 1}
	}
	beside := func(field physics.Vec3) float64 {
		return min(max(2-2*leaving/e.patch.Gas.SpeedBound(physics.Primitive{Rho: home.Rho, P: home.P, B: field}, e.axis), 0), 1)
	}
	return trust{beside(physics.Vec3{}), beside(home.B)}
}

// from returns the ghost cell's state. It is also drawn back towards the background, by a share that is as small as the step.
// Short waves hardly feel that. Without it the least error in a step would add up for ever, and gas would sink through an open floor.
func (c *continued) from(last physics.Primitive, t trust) physics.Primitive {
	s, field := c.step, length(c.home.B)
	if t.gas < 1 {
		s = step{1 + t.gas*(s.rho-1), 1 + t.gas*(s.p-1), s.temperature, s.u.Times(t.gas), s.b.Times(t.field)}
	}
	pull := min(max(math.Abs(1-s.p)/max(1, s.p), length(s.u)), 1)
	if size := t.gas * length(s.b); size > 0 {
		pull = max(pull, size/(size+field))
	}
	// In gas that grows denser outwards, a motion carries on with its momentum. At its speed it would gain energy there.
	drag := max(0.5*pull, 1-1/s.rho)
	if back, stepped := c.home.B.Minus(last.B), c.home.B.Plus(s.b); field > 0 {
		// An Alfvén wave that leaves has δB/δv = √(ρ + B²). Any other ratio would send one back.
		kept := (1 - drag) * math.Sqrt((last.Rho*s.rho+stepped.Dot(stepped))/(last.Rho+field*field))
		// A field that has changed beyond recognition is pulled no harder.
		s.b = s.b.PlusTimes(max(1-kept, 0)*min(1, 2*field/length(back)), back)
	}
	factor := 1 + 0.5*pull*(c.home.P-last.P)/(c.home.P+last.P)
	last.Rho, last.P = last.Rho*factor, last.P*factor
	s.u = s.u.PlusTimes(drag, fourVelocity(c.home.V).Minus(fourVelocity(last.V)))
	return s.apply(last)
}

func (s *Side) isOpenEnd() bool {
	return (s.Kind == halo.Outflow || s.Kind == halo.Diode) && !s.takesWholeSide()
}

// pastOpenEnds returns the cell that a ghost cell repeats, and where it lies itself, both within any mirrors.
func (s *Sides) pastOpenEnds(ghost patch.Cell) (last, own [3]int, signs signs) {
	last, signs = s.trace(ghost.Patch, ghost.At, func(int, *Side) bool { return false })
	own, _ = s.trace(ghost.Patch, ghost.At, func(_ int, side *Side) bool { return side.isOpenEnd() })
	return last, own, signs
}

func newOpenEnd(r rim) *openEnd {
	e := &openEnd{rim: r, cells: patch.NewTable[*[reach]continued](r.columns)}
	r.newPass(r.columns, e.findColumn).run()
	e.filling = r.newPass(r.columns, e.fillColumn)
	return e
}

func (e *openEnd) findColumn(_ int, column [3]int) {
	var cells [reach]continued
	known := continued{step: noStep()}
	for i := reach - 1; i >= 0; i-- {
		if cells[i].step = noStep(); i-reach < e.deepest() {
			continue
		}
		last, own, signs := e.all.pastOpenEnds(patch.Cell{Patch: e.patch, At: e.cell(column, i-reach)})
		if isInEarlierEnd := !slices.Equal(last[:e.axis], own[:e.axis]); isInEarlierEnd {
			return
		}
		if from, to, ok := e.all.backgroundAt(e.patch, last, own, signs); ok {
			if known = (continued{stepBetween(from, to), from}); e.all.borne != nil {
				known.keep(*e.all.borne[e.axis][e.end].At(e.baseColumn(column)))
			}
		} else if i == reach-1 {
			return
		}
		cells[i] = known // where the background ends, its last value goes on
	}
	if hasSteps(&cells) {
		*e.cells.At(column) = new(cells)
	}
}

func hasSteps(cells *[reach]continued) bool {
	return cells != nil && slices.ContainsFunc(cells[:], func(c continued) bool { return !c.isNone() })
}

func (e *openEnd) fillColumn(_ int, column [3]int) {
	cells := *e.cells.At(column)
	if cells == nil {
		return
	}
	last := e.state(column, -1)
	trust := e.trustIn(cells[reach-1].home, last)
	for i := 0; i < reach && trust.field > 0; i++ {
		if !cells[i].isNone() {
			cell := e.patch.Gas.Cell(cells[i].from(last, trust))
			put(e.patch, e.all.register, e.cell(column, i-reach), &cell, nil)
		}
	}
}

// turnBack makes a diode a wall for gas that would come in.
func (r *rim) turnBack(_ int, column [3]int) {
	for layer := r.deepest(); layer < 0; layer++ {
		if cell := r.load(column, layer); cell.Velocity()[r.axis]*r.inwards() > 0 {
			state := r.patch.Gas.Primitive(&cell)
			state.V[r.axis] *= -1
			cell = r.patch.Gas.Cell(state)
			put(r.patch, r.all.register, r.cell(column, layer), &cell, nil)
		}
	}
}
