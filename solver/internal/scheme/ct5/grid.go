package ct5

import (
	"rmhd/decomp/metric"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// place is what the metric has for one index along an axis: the factors of the
// cell, and those of the face below it.
type place struct {
	Cell, Face metric.Factors
	Weights    metric.Weights
}

// grid is the metric of a curved or stretched patch, in our frame. The threads share it.
type grid struct {
	// places lists each axis from index -reach on.
	places [3][]place
	// alongX holds the first axis again, field by field, and areas the factors of
	// the areas that B passes through, by the mesh's own axes and components.
	alongX [][]float64
	areas  [3][3][]float64
	// polar lists each axis as places does.
	polar [3][]metric.Polar
	// yz holds the products of the last two axes, for cells and faces, unless both axes vary.
	yz [2][]metric.Factors
	// holdsCentre says that the first faces across r lie on a centre that lines cross.
	holdsCentre bool
}

func newGrid(m *metric.Metric, start, size [3]int, f *frame) *grid {
	g := &grid{alongX: make([][]float64, row.Fields[place]()), holdsCentre: start[0] == 0 && m.CrossesCentre()}
	for ours, axis := range f.axes {
		g.places[ours] = make([]place, 0, size[axis]+2*reach)
		for i := start[axis] - reach; i < start[axis]+size[axis]+reach; i++ {
			cell, w := m.Cell(axis, i), m.FaceWeights(axis, i)
			w.Skew = f.turnedVector(w.Skew)
			g.places[ours] = append(g.places[ours], place{f.turnedFactors(cell), f.turnedFactors(m.Face(axis, i)), w})
			g.polar[ours] = append(g.polar[ours], m.Polar(axis, i))
			for k, h := range cell.HB {
				g.areas[axis][k] = append(g.areas[axis][k], cell.Volume/h)
			}
		}
		for k := range 3 {
			g.areas[axis][k] = append(g.areas[axis][k], make([]float64, row.Lanes)...)
		}
	}
	for _, p := range g.places[0] {
		for field, x := range row.Words(&p) {
			g.alongX[field] = append(g.alongX[field], x)
		}
	}
	g.places[0] = nil
	if z := g.places[2][reach].Cell; f.dims < 3 {
		g.yz = [2][]metric.Factors{make([]metric.Factors, len(g.places[1])), make([]metric.Factors, len(g.places[1]))}
		for i, p := range g.places[1] {
			g.yz[0][i], g.yz[1][i] = p.Cell.Times(z), p.Face.Times(z)
		}
	}
	return g
}

func (f *frame) turnedVector(v physics.Vec3) physics.Vec3 {
	return physics.Vec3{v[f.axes[0]], v[f.axes[1]], v[f.axes[2]]}
}

// turnedFactors relies on r coming first, and θ before φ, in any frame.
func (f *frame) turnedFactors(g metric.Factors) metric.Factors {
	for _, v := range []*physics.Vec3{&g.H, &g.HB, &g.Area, &g.Across, &g.Bulge} {
		*v = f.turnedVector(*v)
	}
	if f.axes[1] == 2 {
		g.Bend[0], g.Bend[1] = g.Bend[1], g.Bend[0]
	}
	return g
}

// The places of the parts of a place in their row.
func faceField() int    { return row.Fields[metric.Factors]() }
func weightsField() int { return 2 * row.Fields[metric.Factors]() }

// tileGrid is a grid as one thread's kernels take it, within a strip.
type tileGrid struct {
	*grid
	origin  [3]int
	x       row.Row[place]
	product metric.Factors
	// beyond is the sensor's scratch.
	beyond cross
}

// enter takes up the grid of a patch.
func (t *tileGrid) enter(g *grid) {
	if g != t.grid {
		t.grid, t.origin = g, [3]int{-1}
	}
}

// moveTo takes up the strip whose first cell has the given index in the patch.
func (t *tileGrid) moveTo(origin [3]int) {
	for field := 0; field < len(t.alongX) && origin[0] != t.origin[0]; field++ {
		copy(t.x.Shift(-reach).Values(field, row.Width+2*reach), t.alongX[field][origin[0]:])
	}
	t.origin = origin
}

// onFaces has a bit for each axis along which a place lies on a face.
type onFaces int

const onCells onFaces = 0

func across(axis int) onFaces { return 1 << axis }

// factors returns the two parts of the metric along a row. The second holds until the next call.
func (t *tileGrid) factors(p at, on onFaces) (row.Row[metric.Factors], *metric.Factors) {
	x, y := row.Part[metric.Factors](t.x, int(on&1)*faceField()).Shift(p.x), t.origin[1]+p.y+reach
	if t.yz[0] != nil {
		return x, &t.yz[on>>1&1][y]
	}
	t.product = t.places[1][y].factors(on & 2).Times(t.places[2][t.origin[2]+p.z+reach].factors(on & 4))
	return x, &t.product
}

func (p *place) factors(onFace onFaces) metric.Factors {
	if onFace != 0 {
		return p.Face
	}
	return p.Cell
}

// polarAt returns how the operators along an axis differ at a place.
func (t *tileGrid) polarAt(p at, axis int) *metric.Polar {
	return &t.polar[axis][t.origin[axis]+p.along(axis)+reach]
}

// weights returns those of a row of faces: for each face across x, or else for all.
func (t *tileGrid) weights(p at, axis int) (row.Row[metric.Weights], *metric.Weights) {
	x := row.Part[metric.Weights](t.x, weightsField()).Shift(p.x)
	if axis == 2 {
		return x, &t.places[2][t.origin[2]+p.z+reach].Weights
	}
	return x, &t.places[1][t.origin[1]+p.y+reach].Weights
}

// senseBeyondCentre mends the share along r of the ghost cell at the centre, if the row has it. There v2 points to the row below.
func (r *room) senseBeyondCentre(p at, cells *cross, shares row.Row[float64]) {
	if r.grid == nil || !r.grid.holdsCentre || r.grid.origin[0] > 0 {
		return
	}
	ghost, around := -1-p.x, &r.grid.beyond
	for i := range 1 + 2*r.dims {
		around[i] = cells[i].Shift(ghost)
	}
	around[3], around[4] = around[4], around[3]
	r.sense(1, around, &[3]row.Row[float64]{r.scalars[0], r.scalars[1]}) // a kernel writes a whole vector
	shares.Values(0, ghost+1)[ghost] = r.scalars[0].At(0)
}

// tapBesideRadial taps the rows that AddHoopTension takes besides the cell's own, and counts them.
func (r *room) tapBesideRadial(s *pass) (rows int, beside *[6]row.Row[ct5flux.Point]) {
	beside = new([6]row.Row[ct5flux.Point])
	if !r.crossesCentre {
		return 0, beside
	}
	for i := range beside {
		r.points.tap(s, &beside[i], at{x: i%3 - 1, y: i/3*2 - 1})
	}
	return 2, beside
}
