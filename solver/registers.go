package solver

import (
	"rmhd/halo"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/scheme"
)

// Only the two states that a stage reads and writes need ghost cells. The earlier states
// that it draws on are copies without any, which the stage that has them as its input makes.

// keptShapes returns the shapes of those copies. The start of a step has all the fields,
// so that the step can be taken again. The middle state, if there is one, does without ξ.
func keptShapes(state halo.Shape, method integrator) []halo.Shape {
	shapes := []halo.Shape{{Size: state.Size, Fields: state.Fields}}
	if method.hasMiddle() {
		shapes = append(shapes, halo.Shape{Size: state.Size, Fields: state.Fields - 1})
	}
	return shapes
}

// The grids of offsets. Those of the start stay zero.
const (
	startSlot = iota
	evenSlot
	oddSlot
	middleSlot
	offsetSlots
)

// offsetSlot returns where the offsets of stage i's input lie.
func (m integrator) offsetSlot(i int) int {
	switch {
	case i == 0:
		return startSlot
	case i < len(m.stages) && m.stages[i].isMiddle:
		return middleSlot
	}
	return [...]int{evenSlot, oddSlot}[i%2]
}

// planRegisters tells s.plan what stage i reads and writes.
func (s *Solver) planRegisters(i int) {
	p, st, states := &s.plan, s.integrator.stages[i], [2]*halo.Grid{s.block.State, s.block.Spare}
	p.In, p.Out = states[i%2], states[1-i%2]
	p.Earlier = [2]*halo.Grid{p.In, p.In}
	copy(p.Earlier[:len(st.pulls)], s.kept)
	if i == 0 {
		p.Keep = s.kept[0]
	} else if st.isMiddle {
		p.Keep = s.kept[1]
	}
	if !s.isDominated {
		return
	}
	in := s.block.Offsets(s.integrator.offsetSlot(i))
	p.Offsets = [...]*halo.Grid{in, in, in, s.block.Offsets(s.integrator.offsetSlot(i + 1))}
	for k := range st.pulls {
		p.Offsets[1+k] = s.block.Offsets([...]int{startSlot, middleSlot}[k])
	}
}

// copyRow copies the fields that both registers have, of n cells.
func (w *worker) copyRow(to, from *halo.Grid, first [3]int, n int) {
	own := min(to.Fields, from.Fields) - w.Tracers
	for field := range own {
		copy(to.From(first, field)[:n], from.From(first, field))
	}
	for i := range w.Tracers {
		copy(to.From(first, scheme.TracerField(to, w.Tracers, i))[:n], from.From(first, scheme.TracerField(from, w.Tracers, i)))
	}
}

// rewind puts the block back to the start of a step that has failed. All ranks must call it.
func (s *Solver) rewind() {
	s.team.run((*worker).rewind, s.tiles, nil)
	s.fillGhosts(s.now.Time)
}

func (w *worker) rewind(t block.Tile) {
	for first := range t.Rows() {
		w.copyRow(w.State, w.start, first, t.Size[0])
	}
}

// fillGhosts fills the ghost cells of the current state.
func (s *Solver) fillGhosts(at float64) {
	s.exchanger.Start(s.block.State)
	s.exchanger.Finish(s.block.State)
	s.fillInlets(s.block.State, at)
}
