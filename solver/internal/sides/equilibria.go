package sides

import (
	"cmp"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// A step of the background that no force bears would drive the gas for ever. So before
// a run, the scheme takes a very short step of the background, and only what then stays is kept.

// HasSteps reports whether the background has a gradient at any open end. All ranks must call it.
func (s *Sides) HasSteps() bool {
	var anywhere halo.Totals
	for _, e := range s.ends {
		if slices.ContainsFunc(e.cells.Values, hasSteps) {
			anywhere.Count[0]++
		}
	}
	halo.Reduce(s.set.Comm, &anywhere)
	return anywhere.Count[0] > 0
}

// IsNearOpenEnd reports whether the rates of a last cell can depend on a cell.
func (s *Sides) IsNearOpenEnd(cell patch.Cell) bool {
	for axis, i := range cell.InMesh(cell.At) {
		for end, distance := range [2]int{i, cell.Mesh.Cells[axis] - 1 - i} {
			if cell.Ghost[axis] > 0 && distance <= reach && s.sides[axis][end].isOpenEnd() {
				return true
			}
		}
	}
	return false
}

// KeepEquilibria takes the background in patch.State, and an Euler step of it in patch.Spare. All ranks must call it.
func (s *Sides) KeepEquilibria(dt float64) {
	for _, r := range []patch.Register{patch.State, patch.Spare} {
		s.plan.Run(s.set.Grids(r), s.set.Grids(r))
	}
	for _, e := range s.ends {
		e.newPass(e.columns, func(_ int, column [3]int) {
			cells := e.cells.At(column)
			for i := 0; *cells != nil && i < reach; i++ {
				if c := &(*cells)[i]; !c.isNone() {
					s.keepIfBorne(&c.step, patch.Cell{Patch: e.patch, At: e.cell(column, i-reach)}, dt)
				}
			}
			if !hasSteps(*cells) {
				*cells = nil
			}
		}).run()
	}
	s.ends = slices.DeleteFunc(s.ends, func(e *openEnd) bool { return !slices.ContainsFunc(e.cells.Values, hasSteps) })
}

// keepIfBorne keeps each part of a step if the rates of the last cell are small beside those that the part's own gradient would cause.
func (s *Sides) keepIfBorne(step *step, c patch.Cell, dt float64) {
	const small = 0.25
	before, after := c.In(patch.State), c.In(patch.Spare)
	state := c.Gas.Primitive(&before)
	last, own, signs := s.pastOpenEnds(c)
	var ofP, ofV, ofB, speed float64
	for axis := range own {
		if own[axis] == last[axis] {
			continue
		}
		if from, to, ok := s.backgroundAt(c.Patch, last, decomp.Moved(last, axis, cmp.Compare(own[axis], last[axis])), signs); ok {
			pace := dt * c.Pace(c.At)[axis]
			ofP, ofV, ofB = ofP+pace*math.Abs(to.P-from.P), ofV+pace*length(to.V.Minus(from.V)), ofB+pace*length(to.B.Minus(from.B))
			speed = max(speed, c.Gas.SpeedBound(state, axis))
		}
	}
	force, field := length(after.U.Momentum().Minus(before.U.Momentum())), length(state.B)
	if !(force < small*ofP) {
		step.rho, step.p = 1, 1
	}
	// Only a part of that gradient is a current.
	if !(force < 0.5*small*ofB*field) {
		step.b = physics.Vec3{}
	}
	isSteady := math.Abs(after.U[physics.Mass]/before.U[physics.Mass]-1) < small*ofV &&
		length(after.U.Field().Minus(state.B)) <= small*ofV*field
	if !(isSteady && force < small*ofV*speed*(before.Xi+field*field)) {
		step.u = physics.Vec3{}
	}
}
