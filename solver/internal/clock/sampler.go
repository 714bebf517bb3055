package clock

import (
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/solver/fields"
	"rmhd/solver/internal/cells"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// Group gathers results that have one unit, and so are judged on one scale.
type Group int

// The groups of the sources, and of the given states.
const (
	Force Group = iota
	Heating
	Density
	Velocity
	Field
	Pressure
	Tracer
	groups
)

// Driver is a function that may depend on time.
type Driver struct {
	// New makes the function for a thread, and Groups has an entry for each of its results.
	New    func() cells.Func
	Groups []Group
	// IsSide says that it holds in the ghost cells at an End of an Axis, and knows no state. Otherwise it holds in the mesh.
	IsSide    bool
	Axis, End int
}

const (
	samples = 5
	// tolerance is the part of a driver's change that a parabola may miss. A sine then takes 10 to 20 steps a period.
	tolerance = 1e-3
	// negligible is the relative change that may be rounding.
	negligible = 1e-12
	// Sources are sampled on every stride-th line along y and z. The scheme resolves nothing narrower.
	stride = 3
	// lobatto is √(3/7). The samples lie at Lobatto's points, whose uneven spacing no period can match.
	lobatto = 0.6546536707079771
)

// Sampler evaluates the drivers on the patches of one rank, at the present state and at later times.
type Sampler struct {
	// drivers has the sides first, and sampled is either of these two.
	drivers, sides, sampled []Driver

	events Events
	set    *patch.Set
	team   *team.Team
	rooms  []room

	moment cells.Moment
	// span is the longest step in question, and sizes the most that each group has been seen to change in it.
	span  float64
	sizes [groups]float64
	times [samples]float64
	// found has two maxima for each group: its change, and after all those its roughness.
	found ledger.Ledger
}

// room is the scratch of one thread.
type room struct {
	funcs []cells.Func
	cells *cells.Describer
	// line is what is sampled, and beside a single cell next to one of its cells.
	line, beside cells.Line
	centres      []float64
	// results holds the rows of each sample, and then of the cell beside.
	results [samples + 1][][]float64
}

// New returns nil if there are no drivers. The events may be nil.
func New(set *patch.Set, threads *team.Team, sides, sources []Driver, events Events) *Sampler {
	drivers := slices.Concat(sides, sources)
	if len(drivers) == 0 {
		return nil
	}
	s := &Sampler{drivers: drivers, sides: sides, events: events, set: set, team: threads, found: ledger.New(1)}
	for range threads.Threads {
		r := room{cells: cells.NewDescriber(set.Tracers), centres: make([]float64, row.Width)}
		r.beside = cells.Line{X: make([]float64, 1), Values: make([][]float64, len(r.cells.Values))}
		for _, d := range drivers {
			r.funcs = append(r.funcs, d.New())
			for k := range r.results {
				for len(r.results[k]) < len(d.Groups) {
					r.results[k] = append(r.results[k], make([]float64, row.Width))
				}
			}
		}
		s.rooms = append(s.rooms, r)
	}
	return s
}

// isRough reports whether a step between two times would fail to resolve some driver.
func (s *Sampler) isRough(from, to float64) (isRough bool) {
	inset := (to - from) * (1 - lobatto) / 2
	s.times = [samples]float64{from, from + inset, from + (to-from)/2, to - inset, to}
	s.found.Clear()
	s.team.Run(s, s.found)
	halo.Reduce(s.set.Comm, &s.found[0])
	for g := range s.sizes {
		s.sizes[g] = max(s.sizes[g], s.found.Max(g))
		isRough = isRough || s.found.Max(int(groups)+g) > tolerance*s.sizes[g]
	}
	// A formula that is not finite is for the step to report.
	return isRough && *s.found.Count(ledger.CountBadFormulas) == 0
}

// Do samples one tile.
func (s *Sampler) Do(on *team.Thread, tile patch.Tile) {
	r := &s.rooms[on.Number]
	for i := range s.sampled {
		for line := range tile.Lines() {
			if d := &s.sampled[i]; r.place(on, d, line, s.moment) {
				s.sample(on, d, r.funcs[i])
			}
		}
	}
}

// place makes r.line the cells at which a line of the mesh samples a driver, and reports whether there are any.
func (r *room) place(on *team.Thread, d *Driver, line patch.Line, m cells.Moment) bool {
	mesh, first, n := &line.Mesh, line.InMesh(line.First), line.N
	if !d.IsSide {
		if first[1]%stride != 0 || first[2]%stride != 0 {
			return false
		}
		r.cells.Describe(on, line, m)
		r.line = r.cells.Line
		return true
	}
	if d.Axis == 0 {
		first[0], n = first[0]+d.End*(n-1), 1
	}
	if first[d.Axis] != d.End*(mesh.Cells[d.Axis]-1) {
		return false
	}
	first[d.Axis] += 2*d.End - 1
	r.line = cells.Line{First: mesh.Site(first, 0), X: r.centres[:n]}
	for i := range n {
		r.line.X[i] = mesh.Center(0, first[0]+i)
	}
	return true
}

// evaluate fills one of the results.
func (r *room) evaluate(f cells.Func, line *cells.Line, sample, count int) {
	dst := r.results[sample][:count]
	for k := range dst {
		dst[k] = dst[k][:len(line.X)]
	}
	f(line, dst)
}

func (s *Sampler) sample(on *team.Thread, d *Driver, f cells.Func) {
	r := &s.rooms[on.Number]
	for k, t := range s.times {
		r.line.First.T = t
		r.evaluate(f, &r.line, k, len(d.Groups))
	}
	for k, g := range d.Groups {
		for i := range r.line.X {
			var values [samples]float64
			for j := range values {
				values[j] = r.results[j][k][i]
			}
			change, roughness := measure(&values)
			if math.IsNaN(roughness) {
				*on.Count(ledger.CountBadFormulas)++
			}
			if !(change > negligible*(math.Abs(values[0])+s.unit(r, g, i))) {
				continue
			}
			on.Raise(int(g), change)
			if slot := int(groups + g); roughness > max(tolerance*change, on.Max(slot)) && !s.drifts(r, d, f, k, i, tolerance*change) {
				on.Raise(slot, roughness)
			}
		}
	}
}

// measure returns how far some samples stray from the first, and the size of their third and fourth Legendre terms.
func measure(values *[samples]float64) (change, roughness float64) {
	a, b, c, d := values[1]-values[0], values[2]-values[0], values[3]-values[0], values[4]-values[0]
	for _, x := range [...]float64{a, b, c, d} {
		if x = math.Abs(x); x > change {
			change = x
		}
	}
	return change, math.Abs(d/10+7.0/30*lobatto*(a-c)) + math.Abs(d/10-7.0/30*(a+c)+4.0/15*b)
}

// unit is a value of a group that matters in a cell, however small the present one is.
func (s *Sampler) unit(r *room, g Group, i int) float64 {
	switch g {
	case Force, Heating:
		return r.line.Values[fields.PrimitiveCount-1][i] / s.span
	case Velocity, Tracer:
		return 1
	}
	return 0
}

// drifts reports whether the change of result k in cell i is that of a pattern which moves by a cell or less: what the
// cell comes to hold was beside it at first, and what it held is beside it at last. The step resolves that as well as the
// mesh does. Otherwise a moving edge would end a step at every cell that it meets.
func (s *Sampler) drifts(r *room, d *Driver, f cells.Func, k, i int, slack float64) bool {
	low, high := s.around(r, d, f, k, i, 0)
	for j := range samples {
		if value := r.results[j][k][i]; value < low-slack || value > high+slack {
			return false
		}
	}
	low, high = s.around(r, d, f, k, i, samples-1)
	return low-slack <= r.results[0][k][i] && r.results[0][k][i] <= high+slack
}

// around returns the range of result k in cell i and its neighbours, at the time of a sample.
func (s *Sampler) around(r *room, d *Driver, f cells.Func, k, i, sample int) (low, high float64) {
	for field, values := range r.line.Values {
		r.beside.Values[field] = values[i : i+1]
	}
	low, high = r.results[sample][k][i], r.results[sample][k][i]
	mesh := &s.set.Domains[r.line.First.Level].Mesh
	for side := range 6 {
		axis := side / 2
		cell := decomp.Moved(decomp.Moved(r.line.First.Cell, 0, i), axis, 2*(side%2)-1)
		if d.IsSide && axis == d.Axis || cell[axis] < 0 || cell[axis] >= mesh.Cells[axis] {
			continue
		}
		r.beside.First = mesh.Site(cell, s.times[sample])
		r.beside.X[0] = r.beside.First.X
		r.evaluate(f, &r.beside, samples, len(d.Groups))
		low, high = min(low, r.results[samples][k][0]), max(high, r.results[samples][k][0])
	}
	return low, high
}
