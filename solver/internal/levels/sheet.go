package levels

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/kernel/formulas/level"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// A strip finds its fluxes on sheets of cells, in its own frame.

// sheet is the layout of one layer of a strip's cells with some margin, along its first and then its second tangent.
type sheet struct {
	// first is the patch's cell at its start, on the upper side of the faces.
	first        [3]int
	margin, size [2]int
	// count is the number of its cells, and words that with room for a vector to overrun.
	count, words int
}

func (s *strips) sheetOf(own *strip, margin int) (h sheet) {
	h.first = own.gauge.Start
	for i, axis := range own.axes[1:] {
		if i+1 < len(s.active) {
			h.margin[i] = margin
		}
		h.first[axis], h.size[i] = h.first[axis]-h.margin[i], own.Size[axis]+2*h.margin[i]
	}
	h.count, h.words = h.size[0]*h.size[1], halo.Shape{Size: [3]int{h.size[0], h.size[1], 1}}.Apart()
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
	for j := range h.size[1] {
		if along == 1 && h.size[0] > 1 {
			for layer := range layers {
				copy(dst[layer*apart+j*h.size[0]:][:h.size[0]], src[layer*across+j*further:])
			}
			continue
		}
		if across == 1 && layers == level.Layers {
			transposeLayers(dst[j*h.size[0]:], apart, src[j*further:], along, h.size[0])
			continue
		}
		for i := range h.size[0] {
			column, values := dst[j*h.size[0]+i:], src[i*along+j*further:]
			for layer := range layers {
				column[layer*apart] = values[layer*across]
			}
		}
	}
}

// transposeLayers is gather for layers that lie side by side in memory. Written out, it takes half the time.
func transposeLayers(dst []float64, apart int, src []float64, along, count int) {
	line := func(layer int) []float64 { return dst[layer*apart:][:count] }
	for first := 0; first < level.Layers; first += reach {
		a, b, c, d, e := line(first), line(first+1), line(first+2), line(first+3), line(first+4)
		for i := range count {
			values := (*[reach]float64)(src[first+i*along:])
			a[i], b[i], c[i], d[i], e[i] = values[0], values[1], values[2], values[3], values[4]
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

// line returns one layer of a component of those.
func (h *sheet) line(values []float64, k, layer int) []float64 {
	return values[k*(level.Layers*h.count+row.Lanes)+layer*h.count:][:h.count]
}

// maxwell returns the flux that stands for the Maxwell terms.
func (s *strips) maxwell(r *room, own *strip, h *sheet) []float64 {
	// Each component has its layers one after another, and the last is followed by ξ.
	p, each := own.chart.own, level.Layers*h.count
	apart := each + row.Lanes
	n := perLayer * apart
	fields := r.take(n + apart)
	for k := perLayer - 1; k >= 0; k-- {
		own.gather(fields[k*apart:], h.count, h, p.Registers[s.stage.Register], physics.Momentum+k, level.Layers)
		clear(fields[k*apart+each:][:row.Lanes])
		if k == perLayer/2 && !slices.ContainsFunc(fields[k*apart:n], func(b float64) bool { return b != 0 }) {
			return nil // there is no field
		}
	}
	own.gather(fields[n:], h.count, h, p.Registers[s.stage.Register], patch.FieldXi, level.Layers)
	var rows [perLayer]row.Row[float64]
	taps(rows[:], fields, 0, apart)
	r.path.Electric(each, &rows, row.Over(fields[n:]))
	fields = fields[:n]
	fluxes := r.zeros(len(physics.State{}) * h.words)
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
		for k := range perLayer {
			taps(a[k*level.Layers:][:level.Layers], values, k*apart+first, h.count)
			taps(b[k*level.Layers:][:level.Layers], partners, k*apart+first, h.count)
		}
		r.path.Maxwell(h.count-2*first, axis, factor, &a, &b, row.SpanOver[physics.Cell](fluxes[first:], h.words))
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
			r.path.Twist(h.count-step, p.Gas, tangent, p.OverSpacing[axis]/p.OverSpacing[own.axis],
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
