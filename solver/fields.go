package solver

import (
	"fmt"
	"math"
	"slices"

	"rmhd/halo"
	"rmhd/internal/block"
	"rmhd/internal/fields"
	"rmhd/physics"
)

// FieldNames lists what Field gives; the primitive variables come first.
func FieldNames() []string { return fields.Names(fields.Primitive | fields.Derived) }

// StateNames lists the arrays that, with Progress, fix the rest of a run bit for bit.
func StateNames() []string { return fields.Names(fields.Stored | fields.Saved) }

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
	if err := s.checkRequest(name, FieldNames(), dst); err != nil {
		return err
	}
	index := slices.Index(FieldNames(), name)
	derive := func(p physics.Primitive) float64 { return *fields.Component(&p, index) }
	switch name {
	case "limited":
		return s.State(name, dst)
	case "entropy_production":
		clear(dst)
		s.observe(dst)
		return nil
	case "divb":
		s.eachRow(dst, func(w *worker, first [3]int, part []float64) {
			copy(part, w.room.DivB(s.block.Registers[0], first, len(part)).Values(0, len(part)))
		})
		return nil
	case "lorentz":
		derive = physics.Primitive.Lorentz
	case "pmag":
		derive = physics.Primitive.MagneticPressure
	}
	s.eachRow(dst, func(_ *worker, first [3]int, part []float64) {
		source := block.Cells(s.block.Registers[0], first)
		for i := range part {
			cell := source.At(i)
			part[i] = derive(s.gas.Primitive(&cell))
		}
	})
	return nil
}

// State fills dst with one of StateNames, as Field does.
func (s *Solver) State(name string, dst []float64) error {
	if err := s.checkRequest(name, StateNames(), dst); err != nil {
		return err
	}
	if name == "limited" {
		clear(dst)
		for i, count := range s.limiter.counts {
			dst[i] = float64(count)
		}
		return nil
	}
	s.copyOut(slices.Index(StateNames(), name), dst)
	return nil
}

// copyOut fills dst with one field of the current state.
func (s *Solver) copyOut(field int, dst []float64) {
	s.eachRow(dst, func(_ *worker, first [3]int, part []float64) { copy(part, s.block.Registers[0].From(first, field)) })
}

// Restore replaces the state by a saved one, of which read gives this rank's
// block. All ranks must call it. After an error the solver is only fit to Close.
func (s *Solver) Restore(progress Progress, read func(name string, dst []float64) error) error {
	values := make([]float64, s.block.CellCount())
	for field, name := range StateNames() {
		if err := halo.Agree(s.comm, read(name, values)); err != nil {
			return err
		}
		if name != "limited" {
			s.eachRow(values, func(_ *worker, first [3]int, part []float64) { copy(s.block.Registers[0].From(first, field), part) })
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

// Errors returns the norms of each primitive variable's difference from an
// exact solution at the current time. All ranks must call it.
func (s *Solver) Errors(exact StateFunc) map[string]Norms {
	var absolute, squared halo.Totals
	for first := range (block.Tile{Size: s.block.Size}).Rows() {
		for i := range s.block.Size[0] {
			cell := block.Cells(s.block.Registers[0], first).At(i)
			got, want := s.gas.Primitive(&cell), exact(s.site(block.Moved(first, 0, i), s.now.Time))
			for k := range fields.PrimitiveCount {
				difference := *fields.Component(&got, k) - *fields.Component(&want, k)
				absolute.Sum[k].Add(math.Abs(difference))
				squared.Sum[k].Add(difference * difference)
			}
		}
	}
	halo.Reduce(s.comm, &absolute)
	halo.Reduce(s.comm, &squared)
	norms, count := map[string]Norms{}, float64(s.problem.Mesh.CellCount())
	for k, name := range fields.Names(fields.Primitive) {
		norms[name] = Norms{L1: absolute.Sum[k].Value() / count, L2: math.Sqrt(squared.Sum[k].Value() / count)}
	}
	return norms
}
