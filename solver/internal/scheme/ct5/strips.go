package ct5

import (
	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// In 3D a thread keeps some hundred numbers for each cell of a plane. So that those stay in cache, it cuts a tile
// into strips along y. Each strip computes its margins anew, except for the edges that a seam brings over from the last.

// marchStrips is Sweep in 3D.
func (r *room) marchStrips(t decomp.Block) {
	m, count := &r.march, decomp.CeilDiv(t.Size[1], widestStrip(t.Size[0]))
	m.rowWords = rowWords(t.Size[0])
	for i := range count {
		m.follows, m.isFollowed = i > 0, i+1 < count
		strip, from := t, t.Size[1]*i/count
		strip.Start[1], strip.Size[1] = t.Start[1]+from, t.Size[1]*(i+1)/count-from
		r.marchThrough(strip)
	}
}

// rowWords packs the rows of a plane close, since the processor fetches whatever follows a row.
func rowWords(cells int) int { return row.Margin + decomp.CeilDiv(cells+reach, row.Lanes)*row.Lanes }

// widestStrip returns how many rows of some cells a strip may have.
func widestStrip(cells int) int {
	// A larger plane repeats less of its margins, but the rings then outgrow a core's share of the last cache.
	const mostCells = 768
	return min(mostCells/cells, row.Pitch/rowWords(cells)-2*reach)
}

// seamRows is how many rows of edges two strips have in common.
const seamRows = 2*edgeReach + 1

// seam holds those for each plane.
type seam struct {
	// plane is the first row that its pass writes in the present plane.
	plane *row.Row[ct5flux.Edge]
	saved []float64
}

// sew gives the last pass a seam for its edges. The passes from the index from on serve only those, so they are spared as many rows.
func (r *room) sew(from int, edges *ring[ct5flux.Edge]) {
	if r.dims < 3 {
		return
	}
	for _, s := range r.passes[from:] {
		s.spared = seamRows
	}
	planes := min(r.largest[2], thickestTile) + seamRows
	words := planes * row.Fields[ct5flux.Edge]() * seamRows * rowWords(min(r.largest[0], row.Width))
	last := r.passes[len(r.passes)-1]
	last.seam = &seam{plane: edges.own(last), saved: make([]float64, words)}
}

// restore puts the edges of a plane before its first row, and save takes them from the end of its rows.
func (s *seam) restore(plane, rowWords int) {
	for field := range row.Fields[ct5flux.Edge]() {
		saved := s.slot(plane, field, rowWords)
		copy(s.plane.Shift(-len(saved)).Values(field, len(saved)), saved)
	}
}

func (s *seam) save(plane, rows, rowWords int) {
	for field := range row.Fields[ct5flux.Edge]() {
		saved := s.slot(plane, field, rowWords)
		copy(saved, s.plane.Shift(rows*rowWords-len(saved)).Values(field, len(saved)))
	}
}

func (s *seam) slot(plane, field, rowWords int) []float64 {
	return s.saved[(plane*row.Fields[ct5flux.Edge]()+field)*seamRows*rowWords:][:seamRows*rowWords]
}
