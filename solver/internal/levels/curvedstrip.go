package levels

import (
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/level"
)

// On a curved or stretched mesh a strip has whole fluxes, not fluxes per area, and only those of mass and energy count.

// each visits the cells of some layers of a sheet, with their places in the mesh.
func (h *sheet) each(own *strip, layers int, visit func(layer, index int, cell [3]int)) {
	first := decomp.Plus(h.first, own.chart.Start)
	for layer := range layers {
		for index := range h.count {
			cell := decomp.Moved(decomp.Moved(first, own.axes[1], index%h.size[0]), own.axes[2], index/h.size[0])
			visit(layer, index, decomp.Moved(cell, own.axis, layer-layers/2))
		}
	}
}

// weigh multiplies E and B by their scale factors.
func (own *strip) weigh(h *sheet, fields []float64) {
	if own.lengths == nil {
		own.lengths = make([]float64, len(fields))
		h.each(own, level.Layers, func(layer, index int, cell [3]int) {
			ofE, ofB := own.chart.ruler.lengths(cell)
			for k, axis := range own.axes {
				h.line(own.lengths, k, layer)[index], h.line(own.lengths, 3+k, layer)[index] = ofE[axis], ofB[axis]
			}
		})
	}
	for i, length := range own.lengths {
		fields[i] *= length
	}
}

// asInThePlane makes the partners those of a mesh with a pole. There M acts only on the
// field in the plane and on the E that drives it, and a pole changes the operators along θ.
func (own *strip) asInThePlane(h *sheet, fields, smoothed, slopes []float64) {
	const e0, e1, e2, b0, b1, b2 = 0, 1, 2, 3, 4, 5
	for layer := range level.Layers {
		line := func(values []float64, k int) []float64 { return h.line(values, k, layer) }
		copy(line(smoothed, e1), line(fields, e1))
		copy(line(smoothed, b2), line(fields, b2))
		clear(line(slopes, e0))
		clear(line(slopes, b2))
		for i, o := range own.polar {
			if o == nil {
				continue
			}
			weigh := func(weights *metric.Stencil, k int) float64 {
				values := line(fields, k)[i:]
				sum := weights[reach] * values[reach]
				for r := 1; r <= reach; r++ {
					sum += weights[reach+r]*values[reach+r] + weights[reach-r]*values[reach-r]
				}
				return sum
			}
			line(smoothed, e2)[reach+i], line(smoothed, b1)[reach+i] = weigh(&o.Smooth, e2), weigh(&o.AdjointSmooth, b1)
			line(slopes, e2)[reach+i], line(slopes, b0)[reach+i] = weigh(&o.Slope, e2), weigh(&o.AdjointSlope, b0)
			line(smoothed, e1)[reach+i] *= o.Volume
			line(smoothed, b2)[reach+i] *= o.Volume
		}
	}
}

// curvedTwist is level.Twist with the cells' areas.
func (s *strips) curvedTwist(r *room, own *strip, h *sheet, cells, twists []float64, tangent int) {
	const kinds = 2 // mass and energy
	axis, step, gas := own.axes[tangent], h.step(tangent), s.set.Gas
	at := func(layer, index int) physics.Cell {
		return row.SpanOver[physics.Cell](cells[layer*cellFields*h.words:], h.words).At(index)
	}
	fluxes, states := r.take(2*2*kinds*h.words), slices.Grow(r.states[:0], 2*h.count)[:2*h.count]
	r.states = states
	flux := func(layer, direction, kind int) []float64 { return fluxes[((layer*2+direction)*kinds+kind)*h.words:] }
	h.each(own, 2, func(layer, index int, place [3]int) {
		cell := at(layer, index)
		states[layer*h.count+index] = gas.Primitive(&cell)
		x, y, z := own.chart.ruler.factors(place)
		for direction, k := range [2]int{0, tangent} {
			area := x.Area[own.axes[k]] * (y.Area[own.axes[k]] * z.Area[own.axes[k]])
			flux(layer, direction, 0)[index] = area * cell.U[physics.Mass] * states[layer*h.count+index].V[k]
			flux(layer, direction, 1)[index] = area * cell.U[physics.Momentum+k]
		}
	})
	clear(twists)
	h.each(own, 1, func(_, i int, place [3]int) {
		if place[axis] < own.Start[axis] {
			return
		}
		a, b, c, d := at(0, i-step), at(0, i), at(1, i-step), at(1, i)
		pa, pb, pc, pd := &states[i-step], &states[i], &states[h.count+i-step], &states[h.count+i]
		calm := min(level.CalmBetween(pa, pb, &a, &b), level.CalmBetween(pc, pd, &c, &d),
			level.CalmBetween(pa, pc, &a, &c), level.CalmBetween(pb, pd, &b, &d))
		for kind, field := range [kinds]int{physics.Mass, physics.Energy} {
			below, above, inner, outer := flux(0, 0, kind), flux(1, 0, kind), flux(0, 1, kind), flux(1, 1, kind)
			// Each flux in the cells below the edge, and then above it, along the other axis.
			normal := [4]float64{below[i-step], above[i-step], below[i], above[i]}
			along := [4]float64{inner[i-step], inner[i], outer[i-step], outer[i]}
			twists[field*h.words+i] = s.lambda(own.chart.Level, axis, place[axis], normal, calm) -
				s.lambda(own.chart.Level, own.axis, place[own.axis], along, calm)
		}
	})
}

// lambda returns Λ of a flux on an edge, along an axis. Along the polar one it takes ν for the part that the areas alone have.
func (c *Coupling) lambda(on, axis, face int, fluxes [4]float64, calm float64) float64 {
	plain, g := calm*0.5*level.Excess*((fluxes[2]-fluxes[0])+(fluxes[3]-fluxes[1])), c.geometries[on]
	if axis != c.polarAxis() || g.nu[axis][face] == 0 {
		return plain
	}
	lower, upper := g.volumes[axis][face-1], g.volumes[axis][face]
	a, b, d, e := fluxes[0]/lower, fluxes[1]/lower, fluxes[2]/upper, fluxes[3]/upper
	// At a jump the mean could drain the thin side.
	mean, least := ((a+b)+(d+e))/4, max(min(a, b, d, e), min(0, max(a, b, d, e)))
	return plain + (g.nu[axis][face]*(least+calm*(mean-least)) - calm*level.Excess*(upper-lower)*mean)
}
