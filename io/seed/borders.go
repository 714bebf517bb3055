package seed

import (
	"encoding/json"
	"math"
	"slices"
	"sort"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/physics"
	"rmhd/solver"
)

// Conductors and open ends continue the background. For a snapshot of the same case that is the case's formulas,
// however far the flow has come. For any other file it is the file's own data, wherever they differ from the formulas.

// Borders are those data beside the sides, as JSON, or nil if there are none. A restart must be given the same.
type Borders = json.RawMessage

// border has some of the file's cells beside one side.
type border struct {
	Axis, End int
	// Covered holds the cells of the base mesh that lie in the file.
	Covered decomp.Block
	// Nodes says where the file's cells lie along each axis, as indices into the base mesh.
	Nodes [3][]float64
	// Fields has the logarithms of rho and p, so that they stay positive.
	Fields map[string][]float64
}

// mostColumns bounds a border, since each rank and each checkpoint holds all of it. Equilibria are smooth enough for that.
const mostColumns = 1 << 12

// ReadBorders does not communicate.
func ReadBorders(c *casefile.Case) (Borders, error) {
	if c.Seed.File == "" || !c.Problem.Scheme.Traits().IsGeneral {
		return nil, nil
	}
	var all []border
	err := withFile(c, func(s source) error {
		names := c.FieldsBeyondFormulas(s.Case)
		for side := 0; side < 6 && len(names) > 0; side++ {
			if !isContinued(c.Problem, side/2, side%2) {
				continue
			}
			b, err := s.readBorder(side/2, side%2, names)
			if err != nil {
				return err
			} else if len(b.Fields) > 0 {
				all = append(all, b)
			}
		}
		return nil
	})
	if err != nil || all == nil {
		return nil, blame(c, err)
	}
	return json.Marshal(all)
}

func isContinued(p solver.Problem, axis, end int) bool {
	kind, inlet := p.Boundaries[axis][end], p.Inlets[axis][end]
	isOpen := (kind == halo.Outflow || kind == halo.Diode) && (inlet.State == nil || inlet.Where != nil)
	return p.Mesh.Active(axis) && (isOpen || kind == halo.Conductor)
}

// readBorder leaves out the fields that the formulas give as well.
// It leaves out all if the file does not reach the side, or if its gas flows through an open end.
func (s source) readBorder(normal, end int, names []string) (b border, err error) {
	b = border{Axis: normal, End: end, Fields: map[string][]float64{}}
	w, most := &window{}, mostColumns
	if s.spec.Problem.Mesh.Along(1) == [3]int{1, 1, 1} {
		most = int(math.Sqrt(mostColumns))
	}
	for axis := range 3 {
		o, err := newOverlay(s.File, s.spec, pairing{}, axis)
		if err != nil || axis == normal && [2]bool{o.first > 0, o.past < o.mesh.Cells[axis]}[end] {
			return b, err
		}
		cells := o.nearestCells()
		if depth := min(len(cells), longStencil); axis == normal {
			cells = cells[end*(len(cells)-depth):][:depth]
		}
		w.cells[axis] = thinned(cells, most)
		for i, cell := range w.cells[axis] {
			w.taps[axis], b.Nodes[axis] = append(w.taps[axis], tap{low: i, high: i, oddShare: 1}), append(b.Nodes[axis], o.indexOf(cell))
		}
		w.block.Size[axis], b.Covered.Start[axis], b.Covered.Size[axis] = len(w.cells[axis]), o.first, o.past-o.first
	}
	d, err := s.readWindow(w)
	if err != nil {
		return b, err
	}
	p := &s.spec.Problem
	primitives, _ := splitFields(s.spec)
	for at := range w.block.Cells() {
		state := p.Initial(b.siteNear(p, at))
		if d.fill(&state, primitives, at); p.Boundaries[normal][end] != halo.Conductor && flowsAlong(state, normal) {
			return border{}, nil
		}
		for _, name := range names {
			value := *component(&state, name)
			if isPositive(name) {
				value = math.Log(value)
			}
			b.Fields[name] = append(b.Fields[name], value)
		}
	}
	b.dropWhatFormulasGive(p)
	return b, nil
}

// flowsAlong reports a gas that is far from rest, beside its waves. Some of its gradients would pass for an equilibrium by chance.
func flowsAlong(state physics.Primitive, axis int) bool {
	const fastestMach = 0.05
	stiffness := state.P + state.B.Dot(state.B)
	return math.Abs(state.V[axis]) > fastestMach*math.Sqrt(stiffness/(state.Rho+stiffness))
}

// siteNear returns the cell of the base mesh that is nearest to a node.
func (b *border) siteNear(p *solver.Problem, node [3]int) solver.Site {
	index := [3]float64{b.Nodes[0][node[0]], b.Nodes[1][node[1]], b.Nodes[2][node[2]]}
	return p.Mesh.Site(nearestCell(&p.Mesh, index), p.StartTime)
}

func nearestCell(mesh *decomp.Mesh, index [3]float64) (cell [3]int) {
	for axis, at := range index {
		cell[axis] = min(max(int(math.Round(at)), 0), mesh.Cells[axis]-1)
	}
	return cell
}

// thinned keeps both ends of a list, and at most so many entries.
func thinned(cells []int, most int) []int {
	kept := make([]int, min(len(cells), most))
	for i := range kept {
		kept[i] = cells[i*(len(cells)-1)/max(len(kept)-1, 1)]
	}
	return kept
}

// dropWhatFormulasGive prefers the formulas where they match the data, since they are exact in the ghost cells too.
func (b *border) dropWhatFormulasGive(p *solver.Problem) {
	const closely, rounding = 1e-3, 1e-7
	misfits := map[string]float64{}
	for at := range (decomp.Block{Size: b.size()}).Cells() {
		site := b.siteNear(p, at)
		formulas := p.Background(site)
		stored := b.over(formulas, baseIndex(&p.Mesh, site))
		for name := range b.Fields {
			misfit := *component(&formulas, name) - *component(&stored, name)
			if isPositive(name) {
				misfit /= *component(&stored, name)
			}
			misfits[name] = max(misfits[name], math.Abs(misfit))
		}
	}
	for name, values := range b.Fields {
		if least, most := slices.Min(values), slices.Max(values); misfits[name] <= closely*(most-least)+rounding*max(most, -least) {
			delete(b.Fields, name)
		}
	}
}

func (b *border) size() [3]int { return [3]int{len(b.Nodes[0]), len(b.Nodes[1]), len(b.Nodes[2])} }

// WithBorders returns a problem whose background has the borders' data beside the sides.
func WithBorders(p solver.Problem, borders Borders) (solver.Problem, error) {
	if len(borders) == 0 {
		return p, nil
	}
	var all []border
	if err := json.Unmarshal(borders, &all); err != nil {
		return p, err
	}
	mesh, formulas := p.Mesh, p.Background
	p.Background = func(site solver.Site) physics.Primitive {
		index, least := baseIndex(&mesh, site), float64(longStencil)
		var nearest *border
		for i := range all {
			if depth := all[i].depthOf(&mesh, index); depth < least {
				nearest, least = &all[i], depth
			}
		}
		if nearest == nil {
			return formulas(site)
		}
		return nearest.over(formulas(site), index)
	}
	return p, nil
}

// baseIndex returns where a site lies, as an index into the base mesh.
func baseIndex(base *decomp.Mesh, site solver.Site) (index [3]float64) {
	for axis, i := range site.Cell {
		if base.Active(axis) {
			index[axis] = math.Ldexp(float64(i)+0.5, -site.Level) - 0.5
		}
	}
	return index
}

// depthOf returns how many cells from the side a place lies within the mesh. It is infinite where the file does not reach.
func (b *border) depthOf(mesh *decomp.Mesh, index [3]float64) float64 {
	if !b.Covered.Contains(nearestCell(mesh, index)) {
		return math.Inf(1)
	}
	return [2]float64{index[b.Axis], float64(mesh.Cells[b.Axis]-1) - index[b.Axis]}[b.End]
}

// over replaces the fields of a state that the border has.
func (b *border) over(state physics.Primitive, index [3]float64) physics.Primitive {
	size, first, second := b.size(), (b.Axis+1)%3, (b.Axis+2)%3
	strides := [3]int{1, size[0], size[0] * size[1]}
	across := newStencil(b.Nodes[b.Axis], index[b.Axis], longStencil)
	one, other := newStencil(b.Nodes[first], index[first], shortStencil), newStencil(b.Nodes[second], index[second], shortStencil)
	var weights [2][shortStencil]float64
	lagrange(weights[0][:], one.offsets[:one.count])
	lagrange(weights[1][:], other.offsets[:other.count])
	for name, values := range b.Fields {
		value := across.apply(func(layer int) float64 {
			at := func(i, j int) float64 {
				return values[layer*strides[b.Axis]+one.nodes[i]*strides[first]+other.nodes[j]*strides[second]]
			}
			nearest, change := at(0, 0), 0.0
			for i := range one.count {
				for j := range other.count {
					change += weights[0][i] * weights[1][j] * (at(i, j) - nearest)
				}
			}
			return nearest + change
		})
		if isPositive(name) {
			value = math.Exp(value)
		}
		*component(&state, name) = value
	}
	return state
}

// nearestCells lists the file's cells that are nearest to the centres of the mesh.
func (o overlay) nearestCells() (cells []int) {
	if !o.source.Active(o.axis) {
		return []int{0}
	}
	for i := o.first; i < o.past; i++ {
		cells = append(cells, min(max(int(math.Round(o.position(i))), 0), o.source.Cells[o.axis]-1))
	}
	return slices.Compact(cells)
}

// indexOf is the inverse of position, and as smooth as the mesh.
func (o overlay) indexOf(cell int) float64 {
	count := o.mesh.Cells[o.axis]
	if !o.source.Active(o.axis) || count == 1 {
		return 0
	} else if o.sameSpan && !o.uneven {
		return (float64(cell)+0.5)*float64(count)/float64(o.source.Cells[o.axis]) - 0.5
	}
	x := o.source.Center(o.axis, cell)
	above := sort.Search(count, func(i int) bool { return o.mesh.Center(o.axis, i) > x })
	first, centres := max(above-longStencil, 0), []float64{}
	for i := first; i < min(above+longStencil, count); i++ {
		centres = append(centres, o.mesh.Center(o.axis, i))
	}
	s := newStencil(centres, x, longStencil)
	index := s.apply(func(i int) float64 { return float64(first + i) })
	// Centres may have been stored as float32.
	if nearest := math.Round(index); math.Abs(index-nearest) < 1e-4 {
		return nearest
	}
	return index
}
