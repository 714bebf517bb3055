package levels

import (
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// strips find the whole flux through the boundaries of the levels, as the level on each side has it.
type strips struct {
	*Coupling
	// fine lists the fine sides on all ranks.
	fine []border
	own  []*strip
	// sent has the means of our fine strips, and received and beyond the windows of our coarse ones.
	sent, received, beyond []*halo.Grid
	// at finds a coarse strip by its gauge.
	at map[*patch.Gauge]*strip

	finding        func(*team.Thread, int)
	exchanging     *relay
	fetchingBeyond []*relay
}

// border is some faces across an axis, on one side of a patch's uncovered cells.
type border struct {
	unit
	axis, side int
}

// layers returns some of the cells beside it. Layer 0 is the first uncovered one, and -1 lies beyond the faces.
func (b border) layers(first, count int) decomp.Block {
	box := b.Block
	if box.Start[b.axis], box.Size[b.axis] = box.Start[b.axis]+first, count; b.side == 1 {
		box.Start[b.axis] -= 2*first + count
	}
	return box
}

type strip struct {
	border
	isCoarse bool
	// axes are the normal and the two tangents, the active ones first.
	axes [3]int
	// swept has the gas's fluxes, which the sweep leaves through the gauge, and whole has all.
	gauge        *patch.Gauge
	swept, whole *window
	// means is on the coarse level, with the mean of the fine fluxes. A coarse strip has the covered cells beyond it too.
	means, beyond *window
	// polar has, for each face along θ, the operators that a pole gives it; nil for the plain ones.
	polar []*metric.Operators
	// lengths keeps the scale factors of a sheet's fields, from their first use.
	lengths []float64
}

func (c *Coupling) newStrips() strips {
	s := strips{Coupling: c, fine: c.borders(absent), at: map[*patch.Gauge]*strip{}}
	var sent, received []halo.Piece
	beyond := make([][]halo.Piece, c.Finest())
	for _, b := range s.fine {
		box := c.coarser(b.Block)
		sent = append(sent, b.piece(box, b.axis, 0, box))
		if sent[len(sent)-1].Level--; b.chart.own != nil {
			s.sent = append(s.sent, s.add(b, box).means.grid)
		}
	}
	for _, b := range c.borders(covered) {
		received = append(received, b.piece(b.Block, b.axis, 0, b.Block))
		if beyond[b.chart.Level] = append(beyond[b.chart.Level], b.piece(b.layers(-1, 1), 0, 0, b.layers(-1, 1))); b.chart.own != nil {
			own := s.add(b, b.Block)
			own.isCoarse, own.beyond, s.at[own.gauge] = true, c.memory.window(b.layers(-1, 1), cellFields), own
			s.received, s.beyond = append(s.received, own.means.grid), append(s.beyond, own.beyond.grid)
		}
	}
	s.finding, s.exchanging = c.strips.findFlux, c.newRelay(c.copies(sent, received, c.fields), nil)
	for level, pieces := range beyond {
		s.fetchingBeyond = append(s.fetchingBeyond, c.newRelay(c.copies(cellsOf(wholes(onLevel(c.charts, level))), pieces, cellFields), nil))
	}
	return s
}

// borders returns the faces between uncovered bricks and those of another status.
func (c *Coupling) borders(beyond status) (all []border) {
	count := 0
	for _, axis := range c.active {
		for side := range 2 {
			for _, u := range collect(c.charts, decomp.Plus(c.largest(), c.largest()), func(ch *chart, brick [3]int) (faces decomp.Block) {
				if ch.of(brick) == uncovered && ch.of(decomp.Moved(brick, axis, 2*side-1)) == beyond {
					faces = c.brick(decomp.Moved(brick, axis, side))
					faces.Size[axis] = 1
				}
				return faces
			}) {
				if u.number = count; u.chart.own != nil {
					count++
				}
				all = append(all, border{u, axis, side})
			}
		}
	}
	return all
}

// add makes one of our strips, and asks the sweep for its fluxes.
func (s *strips) add(b border, means decomp.Block) *strip {
	p, fields := b.chart.own, s.fields
	own := &strip{border: b, swept: s.memory.window(b.Block, fields), whole: s.memory.window(b.Block, fields)}
	own.means = s.memory.window(means, fields)
	own.gauge = &patch.Gauge{Block: b.own(), Grid: own.swept.grid}
	for brick := range own.gauge.InBricks().Cells() {
		*p.Gauges[b.axis].At(brick) = own.gauge
	}
	if own.axes = [3]int{b.axis, ct5flux.Tangents(b.axis)[0], ct5flux.Tangents(b.axis)[1]}; !slices.Contains(s.active, own.axes[1]) {
		own.axes[1], own.axes[2] = own.axes[2], own.axes[1]
	}
	for i := 0; own.axes[1] == 1 && s.polarAxis() == 1 && i < b.Size[1]; i++ {
		own.polar = append(own.polar, p.Polar(1, b.Start[1]+i).Operators)
	}
	s.own = append(s.own, own)
	return own
}

func (s *strips) findFluxes() {
	s.team.For(len(s.own), s.finding, nil)
	s.exchanging.run(s.sent, s.received)
}

func (s *strips) fetchBeyond(level int) {
	s.fetchingBeyond[level].run(s.set.Grids(s.stage.Result), s.beyond)
}
