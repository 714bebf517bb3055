package levels

import (
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/kernel/formulas/level"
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
	own := &strip{border: b, swept: s.memory.window(b.Block, fields), whole: s.memory.window(b.Block, fields), means: s.memory.window(means, fields)}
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

// sheet is the layout of one layer of a strip's cells with some margin, along its first and then its second tangent.
type sheet struct {
	// first is the patch's cell at its start, on the upper side of the faces.
	first        [3]int
	margin, size [2]int
	words        int
}

func (s *strips) sheetOf(own *strip, margin int) (h sheet) {
	h.first = own.gauge.Start
	for i, axis := range own.axes[1:] {
		if i+1 < len(s.active) {
			h.margin[i] = margin
		}
		h.first[axis], h.size[i] = h.first[axis]-h.margin[i], own.Size[axis]+2*h.margin[i]
	}
	h.words = halo.Shape{Size: [3]int{h.size[0], h.size[1], 1}}.Apart()
	return h
}

// step returns the distance between neighbours along tangent 1 or 2.
func (h *sheet) step(tangent int) int { return [3]int{0, 1, h.size[0]}[tangent] }

// turned returns the field of a cell that has some place in the strip's frame.
func (own *strip) turned(field int) int {
	if field == physics.Mass || field >= physics.Energy {
		return field
	}
	return field - (field-1)%3 + own.axes[(field-1)%3]
}

// gather copies one field of some layers, which start so many numbers apart.
func (own *strip) gather(dst []float64, apart int, h *sheet, from *halo.Grid, field, layers int) {
	src := from.From(decomp.Moved(h.first, own.axis, -layers/2), own.turned(field))
	across, along, further := from.Stride(own.axis), from.Stride(own.axes[1]), from.Stride(own.axes[2])
	for layer := range layers {
		for j := range h.size[1] {
			line, values := dst[layer*apart+j*h.size[0]:][:h.size[0]], src[layer*across+j*further:]
			if along == 1 {
				copy(line, values)
				continue
			}
			for i := range line {
				line[i] = values[i*along]
			}
		}
	}
}

func (s *strips) findFlux(on *team.Thread, task int) {
	r, own := s.room(on), s.own[task]
	h := s.sheetOf(own, reach)
	copy(own.whole.values, own.swept.values)
	if s.addTo(own, &h, s.maxwell(r, own, &h)); own.isCoarse {
		if h = s.sheetOf(own, 1); len(s.active) > 1 {
			s.addTo(own, &h, s.twist(r, own, &h))
		}
		return
	}
	for field := range s.fields {
		coarsen(own.means, field, own.means.Block, own.whole.grid, own.Start, field, decomp.Moved(s.Mesh.Along(1), own.axis, -1))
	}
}

// addTo adds the fluxes of a sheet to the whole ones.
func (s *strips) addTo(own *strip, h *sheet, fluxes []float64) {
	for field := range len(fluxes) / h.words {
		whole := own.whole.field(own.turned(field))
		for j := range own.Size[own.axes[2]] {
			line := whole[j*own.whole.step(own.axes[2]):]
			for i, flux := range fluxes[field*h.words+(j+h.margin[1])*h.size[0]+h.margin[0]:][:own.Size[own.axes[1]]] {
				line[i] += flux
			}
		}
	}
}

// perLayer counts the components of E and B.
const perLayer = len(level.Column{}) / level.Layers

// maxwell returns the flux that stands for the Maxwell terms.
func (s *strips) maxwell(r *room, own *strip, h *sheet) []float64 {
	p, n := own.chart.own, len(level.Column{})*h.words
	fields, xi, fluxes := r.take(n)[:n], r.take(level.Layers*h.words), r.zeros(len(physics.State{})*h.words)
	for k := range perLayer {
		own.gather(fields[k*h.words:], perLayer*h.words, h, p.Registers[s.stage.Register], physics.Momentum+k, level.Layers)
	}
	own.gather(xi, h.words, h, p.Registers[s.stage.Register], patch.FieldXi, level.Layers)
	for layer := range level.Layers {
		var rows [perLayer]row.Row[float64]
		taps(rows[:], fields, layer*perLayer*h.words, h.words)
		r.path.Electric(h.size[0]*h.size[1], &rows, row.Over(xi[layer*h.words:]))
	}
	if !s.isUniform {
		own.weigh(h, fields)
	}
	smoothed := func(values []float64, tangent int) []float64 {
		if tangent >= len(s.active) {
			return values
		}
		result := r.take(n)[:n]
		r.smooth(result, values, h.step(tangent))
		return result
	}
	first := h.margin[1]*h.size[0] + h.margin[0]
	add := func(axis int, factor float64, values, partners []float64) {
		var a, b [len(level.Column{})]row.Row[float64]
		taps(a[:], values, first, h.words)
		taps(b[:], partners, first, h.words)
		r.path.Maxwell(h.size[0]*h.size[1]-2*first, axis, factor, &a, &b, row.SpanOver[physics.Cell](fluxes[first:], h.words))
	}
	across := [3][]float64{nil, smoothed(fields, 2), smoothed(fields, 1)}
	for tangent := 1; tangent < len(s.active); tangent++ {
		slopes, ratio := r.take(n)[:n], p.OverSpacing[own.axes[tangent]]/p.OverSpacing[own.axis]
		if r.slope(ct5flux.Derivative(), slopes, fields, h.step(tangent)); len(s.active) == 3 {
			add(tangent, ratio/2, fields, smoothed(slopes, 3-tangent))
			add(tangent, ratio/2, across[tangent], slopes)
			continue
		}
		if s.Mesh.HasPole() {
			own.asInThePlane(h, fields, across[2], slopes)
		}
		add(tangent, ratio, fields, slopes)
	}
	add(0, 1, fields, smoothed(across[2], 2))
	return fluxes
}

// twist returns K on the faces. Its divergence over all faces is zero, so to take it off these is to give it to the uncovered ones.
func (s *strips) twist(r *room, own *strip, h *sheet) []float64 {
	p, apart := own.chart.own, cellFields*h.words
	cells, twists, fluxes := r.take(2*apart), r.take(apart), r.zeros(s.fields*h.words)
	for field := range cellFields {
		own.gather(cells[field*h.words:], apart, h, p.Registers[s.stage.Register], field, 2)
	}
	at := func(values []float64, first int) row.Span[physics.Cell] {
		return row.SpanOver[physics.Cell](values[first:], h.words)
	}
	for tangent := 1; tangent < len(s.active); tangent++ {
		axis, step := own.axes[tangent], h.step(tangent)
		if s.isUniform {
			r.path.Twist(h.size[0]*h.size[1]-step, p.Gas, tangent, p.OverSpacing[axis]/p.OverSpacing[own.axis],
				at(cells, 0), at(cells, step), at(cells, apart), at(cells, apart+step), at(twists, step))
		} else {
			s.curvedTwist(r, own, h, cells, twists, tangent)
		}
		for side := range 2 {
			if p.Open[axis][side] && own.Start[axis]+side*own.Size[axis] == side*p.Mesh.Cells[axis] {
				h.clearLine(twists, tangent, 1+side*own.Size[axis])
			}
		}
		r.addDifference(fluxes, fluxes, 1, twists[:len(physics.State{})*h.words], step)
		s.twistTracers(r, own, h, cells, twists, fluxes, step)
	}
	return fluxes
}

// clearLine zeroes all fields at one index along a tangent.
func (h *sheet) clearLine(values []float64, tangent, index int) {
	for field := range len(physics.State{}) {
		for i := range h.size[2-tangent] {
			values[field*h.words+index*h.step(tangent)+i*h.step(3-tangent)] = 0
		}
	}
}
