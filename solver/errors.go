package solver

import (
	"cmp"
	"math"

	"rmhd/halo"
	"rmhd/solver/fields"
	"rmhd/solver/internal/block"
)

// Errors returns the norms of each primitive variable's difference from an
// exact solution at the current time. All ranks must call it.
func (s *Solver) Errors(exact StateFunc) map[string]Norms {
	var absolute, squared halo.Totals
	for first := range (block.Tile{Size: s.block.Size}).Rows() {
		for i := range s.block.Size[0] {
			cell := block.Cells(s.block.State, first).At(i)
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
	norms := map[string]Norms{}
	for k, name := range fields.Names(fields.Primitive) {
		norms[name] = s.norms(&absolute.Sum[k], &squared.Sum[k])
	}
	return norms
}

// TracerError is Errors for one of the tracers. All ranks must call it.
func (s *Solver) TracerError(name string, exact func(Site) float64) (Norms, error) {
	values := make([]float64, s.block.CellCount())
	if err := cmp.Or(oneOf("tracer", name, s.problem.tracerNames()...), s.Field(name, values)); err != nil {
		return Norms{}, err
	}
	var totals halo.Totals
	for i, got := range values {
		difference := got - exact(s.site(block.Unflatten(i, s.block.Size), s.now.Time))
		totals.Sum[0].Add(math.Abs(difference))
		totals.Sum[1].Add(difference * difference)
	}
	halo.Reduce(s.comm, &totals)
	return s.norms(&totals.Sum[0], &totals.Sum[1]), nil
}

func (s *Solver) norms(absolute, squared *halo.Sum) Norms {
	count := float64(s.problem.Mesh.CellCount())
	return Norms{L1: absolute.Value() / count, L2: math.Sqrt(squared.Value() / count)}
}
