package levels

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/level"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// faraday advances b̃ on all faces.
// An edge that touches a covered cell takes the mean of the fine 𝓔, so each face keeps the mean of its children.
type faraday struct {
	*Coupling
	// mothers has an entry for each level but the finest.
	mothers []*mothers
	own     []*chart
	corners [][]corner
	chunks  []chunk

	addingCorners, advancing func(*team.Thread, int)
}

// chunk is a part of the row of a patch's faces.
type chunk struct {
	*patch.Patch
	from, count int
}

func (c *Coupling) newFaraday() (f faraday) {
	const mostFaces = 8192
	if f.Coupling = c; len(c.staggered) == 0 {
		return f
	}
	var spreads [][3]int
	for _, pair := range c.pairs {
		spreads = append(spreads, decomp.Moved(decomp.Moved(c.Mesh.Along(1), c.staggered[pair[0]], -1), c.staggered[pair[1]], -1))
	}
	for level := range c.Finest() {
		f.mothers = append(f.mothers, c.newMothers(level, spreads))
		f.mothers[level].adds = !c.isUniform && len(c.staggered) == 3 // there 𝓔 has the factor of its edge's length
	}
	for _, ch := range c.charts {
		if p := ch.own; p != nil {
			for from, size := 0, (decomp.Block{Size: p.Edges.Size}).CellCount(); from < size; from += mostFaces {
				f.chunks = append(f.chunks, chunk{p, from, min(mostFaces, size-from)})
			}
			f.own, f.corners = append(f.own, ch), append(f.corners, c.findCorners(ch))
		}
	}
	f.addingCorners, f.advancing = c.faraday.addCorners, c.faraday.advanceChunk
	return f
}

func (f *faraday) advance() {
	if len(f.staggered) == 0 {
		return
	}
	if len(f.staggered) == 3 {
		f.team.For(len(f.corners), f.addingCorners, nil)
	}
	for _, m := range slices.Backward(f.mothers) {
		m.run(f.set.EdgeGrids())
	}
	f.team.For(len(f.chunks), f.advancing, nil)
}

func (f *faraday) advanceChunk(on *team.Thread, task int) {
	p, s := f.chunks[task], &f.stage
	for j, axis := range f.staggered {
		var edges [4]row.Row[float64]
		var factors [2]float64
		count, n := 0, p.count
		for i, other := range f.staggered {
			if i == j {
				continue
			}
			if factors[count] = f.scales[axis] * p.OverSpacing[other]; !f.isUniform {
				factors[count] = float64(int(1) << (p.Mesh.Level * (len(f.active) - 1)))
			}
			if i > j {
				factors[count] *= -1
			}
			// The last places of the row are no faces across this axis, and have no edge above them.
			values, step := p.Edges.From([3]int{}, patch.Pair(min(i, j), max(i, j))), p.Edges.Stride(other)
			n = min(n, (decomp.Block{Size: p.Edges.Size}).CellCount()-step-p.from)
			taps(edges[2*count:][:2], values, p.from, step)
			count++
		}
		if n <= 0 {
			continue
		}
		of := func(r patch.Register) []float64 { return p.Faces[r].From([3]int{}, j)[p.from:][:n] }
		earlier := [2]row.Row[float64]{row.Over(of(s.Register)), row.Over(of(s.Register))}
		for k := range s.NumEarlier {
			earlier[k] = row.Over(of(patch.Start + patch.Register(k)))
		}
		f.rooms[on.Number].path.Faraday(n, count, s.NumEarlier, s.Mix, factors, &edges,
			row.Over(of(s.Register)), earlier[0], earlier[1], row.Over(of(s.Result)))
		if s.Copy != s.Register {
			copy(of(s.Copy), of(s.Register))
		}
	}
}

// corner lies on the boundary of the finer level, in 3D, at one end of an edge that touches no covered cell.
type corner struct {
	at, edge [3]int
	axis     int
}

func (c *Coupling) findCorners(ch *chart) (corners []corner) {
	if len(c.staggered) < 3 {
		return nil
	}
	touches := func(edge [3]int, axis int) bool {
		a, b := (axis+1)%3, (axis+2)%3
		return ch.at(edge) == covered || ch.at(decomp.Moved(edge, a, -1)) == covered || ch.at(decomp.Moved(edge, b, -1)) == covered ||
			ch.at(decomp.Moved(decomp.Moved(edge, a, -1), b, -1)) == covered
	}
	// An edge can leave the boundary only at an end of a brick.
	for brick := range ch.InBricks().Cells() {
		for side := 0; side < 6 && ch.of(brick) == uncovered && ch.touches(brick, covered); side++ {
			axis, isUpper, edges := side/2, side%2, c.brick(brick)
			for other := range edges.Size {
				if edges.Start[other]+decomp.Brick == ch.Start[other]+ch.Size[other] {
					edges.Size[other]++
				}
			}
			edges.Start[axis], edges.Size[axis] = edges.Start[axis]+isUpper*(decomp.Brick-1), 1
			for edge := range edges.Cells() {
				at := decomp.Moved(edge, axis, isUpper)
				if touches(decomp.Moved(edge, axis, 2*isUpper-1), axis) && !touches(edge, axis) && !c.isOnOpenSide(ch, at) {
					corners = append(corners, corner{decomp.Minus(at, ch.Start), decomp.Minus(edge, ch.Start), axis})
				}
			}
		}
	}
	return corners
}

// isOnOpenSide reports whether a corner lies in one. What such a side gives must stay as it is.
func (c *Coupling) isOnOpenSide(ch *chart, corner [3]int) bool {
	d := c.set.Domains[ch.Level]
	for axis, i := range corner {
		if i == 0 && d.Open[axis][0] || i == d.Mesh.Cells[axis] && d.Open[axis][1] {
			return true
		}
	}
	return false
}

// addCorners adds K to the edges of one patch: δ(χ Σ Λi 𝓔i).
func (f *faraday) addCorners(_ *team.Thread, task int) {
	p := f.set.Own[task]
	for _, c := range f.corners[task] {
		var e [2][2][2]physics.Vec3
		for i := range 8 {
			at := decomp.Plus(c.at, [3]int{i&1 - 1, i>>1&1 - 1, i>>2 - 1})
			cell, lengths := patch.Cell{Patch: p, At: at}.In(f.stage.Register), physics.Vec3{1, 1, 1}
			if ruler := f.own[task].ruler; ruler != nil {
				lengths, _ = ruler.lengths(p.InMesh(at))
			}
			e[i&1][i>>1&1][i>>2] = cell.U.Field().Cross(cell.Velocity()).Each(lengths)
		}
		sum := func(at func(a, b int) float64) float64 { return (at(0, 0) + at(1, 1)) + (at(0, 1) + at(1, 0)) }
		voltage := sum(func(a, b int) float64 { return e[1][a][b][0] - e[0][a][b][0] })/p.OverSpacing[0] +
			sum(func(a, b int) float64 { return e[a][1][b][1] - e[a][0][b][1] })/p.OverSpacing[1] +
			sum(func(a, b int) float64 { return e[a][b][1][2] - e[a][b][0][2] })/p.OverSpacing[2]
		if c.edge == c.at {
			voltage = -voltage
		}
		p.AddToEdge(c.edge, c.axis, level.Excess/4*voltage*p.OverSpacing[c.axis])
	}
}

// mothers take some fields of the fine patches to the places that they cover. Each field has the axes along which its children spread.
type mothers struct {
	*Coupling
	spreads [][3]int
	// adds asks for the sum of two children, not their mean.
	adds    bool
	own     []*patch.Patch
	windows []*window
	grids   []*halo.Grid
	fine    []*halo.Grid

	giving     *relay
	coarsening func(*team.Thread, int)
}

func (c *Coupling) newMothers(level int, spreads [][3]int) *mothers {
	m := &mothers{Coupling: c, spreads: spreads}
	var sources, targets []halo.Piece
	for _, u := range wholes(onLevel(c.charts, level+1)) {
		box := c.coarser(u.Block)
		for field := range spreads {
			piece := u.piece(m.places(box, field), field, field, box)
			piece.Level--
			sources = append(sources, piece)
		}
		if u.chart.own != nil {
			w := c.memory.window(decomp.Block{Start: box.Start, Size: decomp.Plus(box.Size, c.Mesh.Along(1))}, len(spreads))
			m.own, m.windows, m.grids = append(m.own, u.chart.own), append(m.windows, w), append(m.grids, w.grid)
		}
	}
	for _, u := range wholes(onLevel(c.charts, level)) {
		for field := range spreads {
			targets = append(targets, u.inPatch(m.places(u.Block, field), field, field))
		}
	}
	m.giving, m.coarsening = c.newRelay(c.copies(sources, targets, 1), nil), m.coarsen
	return m
}

// places returns those that a field has in a box of cells.
func (m *mothers) places(box decomp.Block, field int) decomp.Block {
	box.Size = decomp.Plus(box.Size, decomp.Minus(m.Mesh.Along(1), m.spreads[field]))
	return box
}

// run takes a grid of each of our patches.
func (m *mothers) run(grids []*halo.Grid) {
	m.fine = grids
	m.team.For(len(m.own), m.coarsening, nil)
	m.giving.run(m.grids, grids)
}

func (m *mothers) coarsen(_ *team.Thread, task int) {
	p := m.own[task]
	for field, spread := range m.spreads {
		coarsen(m.windows[task], field, m.places(m.coarser(p.Block), field), m.fine[p.Index], p.Start, field, spread)
	}
	for i := 0; m.adds && i < len(m.windows[task].values); i++ {
		m.windows[task].values[i] *= 2
	}
}

// coarser and finer return a box on the next level.
func (c *Coupling) coarser(box decomp.Block) decomp.Block {
	for _, axis := range c.active {
		box.Start[axis], box.Size[axis] = box.Start[axis]>>1, (box.Size[axis]+1)/2
	}
	return box
}

func (c *Coupling) finer(box decomp.Block) decomp.Block {
	for _, axis := range c.active {
		box.Start[axis], box.Size[axis] = 2*box.Start[axis], 2*box.Size[axis]
	}
	return box
}
