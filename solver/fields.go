package solver

import (
	"fmt"
	"math"
	"slices"

	"rmhd/halo"
	"rmhd/physics"
)

// FieldNames lists what Field gives; the primitive variables come first.
func FieldNames() []string {
	return []string{"rho", "v1", "v2", "v3", "B1", "B2", "B3", "p", "lorentz", "pmag", "divb", "entropy_production", "limited"}
}

// StateNames lists the arrays that, with Progress, fix the rest of a run bit for bit.
func StateNames() []string {
	return []string{"D", "m1", "m2", "m3", "B1", "B2", "B3", "E", "xi", "limited"}
}

const primitiveCount = len(physics.State{})

func primitiveValues(p physics.Primitive) [primitiveCount]float64 {
	return [...]float64{p.Rho, p.V[0], p.V[1], p.V[2], p.B[0], p.B[1], p.B[2], p.P}
}

func (s *Solver) checkRequest(name string, names []string, dst []float64) error {
	if len(dst) != s.block.CellCount() {
		return fmt.Errorf("%s: room for %d values, but the block has %d cells", name, len(dst), s.block.CellCount())
	}
	return oneOf("field", name, names...)
}

// eachRow visits the rows of the block on all threads, each with its part of values.
func (s *Solver) eachRow(values []float64, visit func(w *worker, first [3]int, part []float64)) {
	var unused halo.Totals
	s.team.run(func(w *worker, t tile) {
		for first := range t.rows() {
			visit(w, first, values[flatten(first, s.block.Size):][:t.size[0]])
		}
	}, s.tiles, &unused)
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
	derive := func(p physics.Primitive) float64 { return primitiveValues(p)[index] }
	switch name {
	case "limited":
		return s.State(name, dst)
	case "entropy_production":
		clear(dst)
		s.observe(dst)
		return nil
	case "divb":
		s.eachRow(dst, func(w *worker, first [3]int, part []float64) {
			copy(part, w.divB(s.registers[0], first, len(part)).Values(0, len(part)))
		})
		return nil
	case "lorentz":
		derive = physics.Primitive.Lorentz
	case "pmag":
		derive = physics.Primitive.MagneticPressure
	}
	s.eachRow(dst, func(_ *worker, first [3]int, part []float64) {
		source := cells(s.registers[0], first)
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
	field := slices.Index(StateNames(), name)
	s.eachRow(dst, func(_ *worker, first [3]int, part []float64) { copy(part, s.registers[0].From(first, field)) })
	return nil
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
			s.eachRow(values, func(_ *worker, first [3]int, part []float64) { copy(s.registers[0].From(first, field), part) })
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
	for first := range (tile{size: s.block.Size}).rows() {
		for i := range s.block.Size[0] {
			cell := cells(s.registers[0], first).At(i)
			want := primitiveValues(exact(s.site(moved(first, 0, i), s.now.Time)))
			for k, got := range primitiveValues(s.gas.Primitive(&cell)) {
				absolute.Sum[k].Add(math.Abs(got - want[k]))
				squared.Sum[k].Add((got - want[k]) * (got - want[k]))
			}
		}
	}
	halo.Reduce(s.comm, &absolute)
	halo.Reduce(s.comm, &squared)
	norms, count := map[string]Norms{}, float64(s.problem.Mesh.CellCount())
	for k, name := range FieldNames()[:primitiveCount] {
		norms[name] = Norms{L1: absolute.Sum[k].Value() / count, L2: math.Sqrt(squared.Sum[k].Value() / count)}
	}
	return norms
}
