package solver

import (
	"fmt"
	"slices"

	"rmhd/halo"
	"rmhd/solver/fields"
	"rmhd/solver/internal/block"
)

// FieldNames lists what Field gives; the primitive variables come first.
func FieldNames() []string { return fields.Names(fields.Primitive | fields.Derived) }

// StateNames lists the arrays that, with Progress, fix the rest of a run bit for bit.
func StateNames() []string { return fields.Names(fields.Stored | fields.Saved) }

// FieldNames is the function of that name, followed by the tracers.
func (p Problem) FieldNames() []string { return append(FieldNames(), p.tracerNames()...) }

// StateNames is the function of that name, followed by D times each tracer.
func (p Problem) StateNames() []string {
	names := StateNames()
	for _, name := range p.tracerNames() {
		names = append(names, heldPrefix+name)
	}
	return names
}

// storedField returns the place in a register of one of the state's arrays.
func (s *Solver) storedField(name string) int {
	return slices.Index(slices.DeleteFunc(s.problem.StateNames(), func(name string) bool { return name == "limited" }), name)
}

func (s *Solver) checkRequest(name string, names []string, dst []float64) error {
	if len(dst) != s.block.CellCount() {
		return fmt.Errorf("%s: room for %d values, but the block has %d cells", name, len(dst), s.block.CellCount())
	}
	return oneOf("field", name, names...)
}

// eachRow visits the rows of the block on all threads, each with its part of values.
func (s *Solver) eachRow(values []float64, visit func(w *worker, first [3]int, part []float64)) {
	s.team.run(func(w *worker, t block.Tile) {
		for first := range t.Rows() {
			visit(w, first, values[block.Flatten(first, s.block.Size):][:t.Size[0]])
		}
	}, s.tiles, nil)
}

// Field fills dst with a field of this rank's block, x fastest. It does not
// communicate. "entropy_production" is the rate per volume at which the
// dissipation now removes ℰ, and "limited" the number of stages of the last
// step in which the cell took a share of the first-order flux.
func (s *Solver) Field(name string, dst []float64) error {
	if err := s.checkRequest(name, s.problem.FieldNames(), dst); err != nil {
		return err
	}
	if i := slices.Index(s.problem.tracerNames(), name); i >= 0 {
		s.eachRow(dst, func(_ *worker, first [3]int, part []float64) {
			concentrations(part, s.block.State, first, i, s.now.TracerRange[i])
		})
		return nil
	}
	switch name {
	case "limited":
		return s.State(name, dst)
	case "entropy_production":
		clear(dst)
		s.observe(dst)
		return nil
	case "divb":
		s.eachRow(dst, func(w *worker, first [3]int, part []float64) {
			copy(part, w.room.DivB(s.block.State, first, len(part), false).Values(0, len(part)))
		})
		return nil
	}
	index := slices.Index(s.problem.ValueNames(), name)
	s.eachRow(dst, func(w *worker, first [3]int, part []float64) {
		w.path.Describe(len(part), w.Gas, block.Cells(s.block.State, first), w.cells.values)
		copy(part, w.cells.values.Values(index, len(part)))
	})
	return nil
}

// State fills dst with one of the problem's StateNames, as Field does.
func (s *Solver) State(name string, dst []float64) error {
	if err := s.checkRequest(name, s.problem.StateNames(), dst); err != nil {
		return err
	}
	if name == "limited" {
		clear(dst)
		for i, count := range s.limiter.counts {
			dst[i] = float64(count)
		}
		return nil
	}
	s.copyOut(s.storedField(name), dst)
	return nil
}

// copyOut fills dst with one field of the current state.
func (s *Solver) copyOut(field int, dst []float64) {
	s.eachRow(dst, func(_ *worker, first [3]int, part []float64) { copy(part, s.block.State.From(first, field)) })
}

// Restore replaces the state by a saved one, of which read gives this rank's
// block. All ranks must call it. After an error the solver is only fit to Close.
func (s *Solver) Restore(progress Progress, read func(name string, dst []float64) error) error {
	values := make([]float64, s.block.CellCount())
	for _, name := range s.problem.StateNames() {
		if err := halo.Agree(s.comm, read(name, values)); err != nil {
			return err
		}
		if field := s.storedField(name); field >= 0 {
			s.eachRow(values, func(_ *worker, first [3]int, part []float64) { copy(s.block.State.From(first, field), part) })
			continue
		}
		if progress.Limited > 0 {
			s.allocateLimiter()
		}
		for i := range s.limiter.counts {
			s.limiter.counts[i], s.limiter.counted = uint8(values[i]), true
		}
	}
	return s.resume(progress)
}
