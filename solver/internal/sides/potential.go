package sides

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// potential is the electric field of a beam in 3D, as the nearest gradient. The lip of a round beam is a
// staircase, where the field itself would have a false curl. Each rank at the side finds the whole of it.
type potential struct {
	// inlet is any one of the side's.
	*inlet
	// time is that of the last evaluation, and NaN before the first.
	time float64

	// field has E times the length of an edge, in the first ghost cells of the whole side.
	field *patch.Table[physics.Vec3]
	// box is the beam and some cells round it. It is empty unless the beam needs a potential.
	box decomp.Block
	// values lie on the corners inside the box, and are zero on its outline.
	values     []float64
	transforms [2]*fourier.DST
	line       []float64
}

func newPotential(in *inlet) *potential {
	layer := place.Layer(in.patch.Mesh, in.axis, in.end, -1)
	return &potential{inlet: in, time: math.NaN(), field: patch.NewTable[physics.Vec3](layer)}
}

func (p *potential) tangents() (a, b int) { return (p.axis + 1) % 3, (p.axis + 2) % 3 }

// update finds it for the sides' present time.
func (p *potential) update() {
	time := p.all.time
	if p.time == time || p.isSteady && !math.IsNaN(p.time) {
		return
	}
	p.time = time
	hull, scale := p.evaluate()
	by := [3]int{3, 3, 3}
	by[p.axis] = 0
	// At another side of the mesh the potential would need that side's condition.
	if p.box = hull.Widened(by); hull.CellCount() == 0 || p.box.Overlap(p.field.Block) != p.box || !p.isRough(scale) {
		p.box = decomp.Block{}
		return
	}
	p.solve()
}

// evaluate returns the box round the cells with an electric field in the side, and their largest |v| |B| times a length.
func (p *potential) evaluate() (hull decomp.Block, scale float64) {
	mesh := &p.patch.Mesh
	clear(p.field.Values)
	for cell := range p.field.Cells() {
		site := mesh.Site(cell, p.time)
		given := p.givenAt(site)
		if given.State == nil {
			continue
		}
		state := given.State(site)
		if p.freesField() && given == &p.Inlet && state.B[p.axis] == 0 && p.all.background != nil {
			state.B[p.axis] = p.all.background(mesh.Site(decomp.Moved(cell, p.axis, 1-2*p.end), 0)).B[p.axis]
		}
		widths := physics.Vec3{mesh.Width(0, cell[0]), mesh.Width(1, cell[1]), mesh.Width(2, cell[2])}
		widths[p.axis] = 0
		e, size := electric(state).Each(widths), length(state.V)*length(state.B)*max(widths[0], widths[1], widths[2])
		if length(e) > 1e-12*size {
			*p.field.At(cell), hull, scale = e, hull.Including(cell), max(scale, size)
		}
	}
	return hull, scale
}

func (p *potential) isRough(scale float64) bool {
	a, b := p.tangents()
	for _, axes := range [2][2]int{{a, b}, {b, a}} {
		along, across, starts := axes[0], axes[1], p.box
		starts.Size[across] -= 5
		for start := range starts.Cells() {
			var six [6]float64
			for i := range six {
				six[i] = p.field.At(decomp.Moved(start, across, i))[along]
			}
			if isRough(six, scale) {
				return true
			}
		}
	}
	return false
}

// solve finds the least squares, by Poisson's equation in sines.
func (p *potential) solve() {
	a, b := p.tangents()
	na, nb := p.box.Size[a]-1, p.box.Size[b]-1
	p.values, p.line = slices.Grow(p.values[:0], na*nb)[:na*nb], slices.Grow(p.line[:0], nb)[:nb]
	for index := range p.values {
		cell := func(i, j int) *physics.Vec3 {
			return p.field.At(decomp.Moved(decomp.Moved(p.box.Start, a, index%na+i), b, index/na+j))
		}
		// This is the divergence of the field on the corner's four edges.
		p.values[index] = 0.5 * ((cell(1, 0)[a] + cell(1, 1)[a]) - (cell(0, 0)[a] + cell(0, 1)[a]) +
			((cell(0, 1)[b] + cell(1, 1)[b]) - (cell(0, 0)[b] + cell(1, 0)[b])))
	}
	p.transform(na, nb)
	eigenvalue := func(mode, n int) float64 { return 2*math.Cos(math.Pi*float64(mode+1)/float64(n+1)) - 2 }
	for index := range p.values {
		p.values[index] /= (eigenvalue(index%na, na) + eigenvalue(index/na, nb)) * float64(4*(na+1)*(nb+1))
	}
	p.transform(na, nb)
}

// transform is its own inverse, but for a factor.
func (p *potential) transform(na, nb int) {
	for k, n := range [2]int{na, nb} {
		if p.transforms[k] == nil || p.transforms[k].Len() != n {
			p.transforms[k] = fourier.NewDST(n)
		}
	}
	for j := range nb {
		p.transforms[0].Transform(p.values[j*na:][:na], p.values[j*na:][:na])
	}
	for i := range na {
		for j := range p.line {
			p.line[j] = p.values[i+j*na]
		}
		for j, value := range p.transforms[1].Transform(p.line, p.line) {
			p.values[i+j*na] = value
		}
	}
}

// isUsed reports whether the potential stands for the side's field. It may be nil.
func (p *potential) isUsed() bool { return p != nil && p.box.CellCount() > 0 }

// onEdge returns its step along an edge of the mesh, and whether the edge lies in the box.
func (p *potential) onEdge(edge [3]int, along int) (step float64, isInside bool) {
	a, b := p.tangents()
	at := func(corner [3]int) float64 {
		i, j := corner[a]-p.box.Start[a]-1, corner[b]-p.box.Start[b]-1
		if i < 0 || j < 0 || i >= p.box.Size[a]-1 || j >= p.box.Size[b]-1 {
			return 0
		}
		return p.values[i+j*(p.box.Size[a]-1)]
	}
	closed, across := p.box, 3-p.axis-along
	closed.Size[across]++
	if sides, cells := p.all.ghosts.Boundaries[across], p.patch.Mesh.Cells[across]; sides[0] == halo.Periodic {
		edge[across] = (edge[across] + cells) % cells
	}
	edge[p.axis] = p.box.Start[p.axis]
	return at(decomp.Moved(edge, along, 1)) - at(edge), closed.Contains(edge)
}
