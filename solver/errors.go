package solver

import (
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/fields"
	"rmhd/solver/internal/patch"
)

// Norms are the mean absolute value and the root mean square of a difference.
type Norms struct {
	L1, L2 float64
}

// Errors returns the norms of each primitive variable's difference from an
// exact solution at the current time. All ranks must call it.
func (f *Flow) Errors(exact StateFunc) map[string]Norms {
	var want physics.Primitive
	each := f.norms(0, fields.PrimitiveCount, func(site Site, k int) float64 {
		if k == 0 {
			want = exact(site)
		}
		return *fields.Component(&want, k)
	})
	norms := map[string]Norms{}
	for k, name := range fields.Names(fields.Primitive) {
		norms[name] = each[k]
	}
	return norms
}

// TracerError is Errors for one of the tracers. All ranks must call it.
func (f *Flow) TracerError(name string, exact func(Site) float64) (Norms, error) {
	if err := oneOf("tracer", name, f.problem.tracerNames()...); err != nil {
		return Norms{}, err
	}
	return f.norms(slices.Index(f.problem.ValueNames(), name), 1, func(site Site, _ int) float64 { return exact(site) })[0], nil
}

// norms compares count of the ValueNames, from the first on, in turn at each site.
func (f *Flow) norms(first, count int, exact func(site Site, k int) float64) (norms []Norms) {
	var absolute, squared halo.Totals
	for _, tile := range f.team.Tiles {
		for line := range tile.Lines() {
			values := f.survey.Describe(f.team.Threads[0], line, f.moment(patch.State, f.now.Time)).Values[first:][:count]
			for i := range line.N {
				site := line.Site(decomp.Moved(line.First, 0, i), f.now.Time)
				for k := range values {
					difference := values[k][i] - exact(site, k)
					absolute.Sum[k].Add(line.Share * math.Abs(difference))
					squared.Sum[k].Add(line.Share * (difference * difference))
				}
			}
		}
	}
	halo.Reduce(f.comm, &absolute)
	halo.Reduce(f.comm, &squared)
	cells := float64(f.problem.Mesh.CellCount())
	for k := range count {
		norms = append(norms, Norms{L1: absolute.Sum[k].Value() / cells, L2: math.Sqrt(squared.Sum[k].Value() / cells)})
	}
	return norms
}
