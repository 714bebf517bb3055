package projection

import (
	"math"
	"slices"
)

// projector holds the three steps of a projection. Lengths are in units of the finest spacing.
type projector struct {
	*grid
	stencils [3]*stencils
	modes    [3]*modes
	// The squares of the factors by which δ and J scale the mode in each of this block's slots.
	difference, interpolation [3][]float64
}

func newProjector(g *grid, sides [3][2]Side) *projector {
	p := &projector{grid: g}
	finest := math.Inf(1)
	for _, axis := range g.active {
		finest = min(finest, g.mesh.Spacing(axis))
	}
	for axis, cells := range g.mesh.Cells {
		if !g.mesh.Active(axis) {
			p.difference[axis], p.interpolation[axis] = []float64{0}, []float64{1}
			continue
		}
		p.stencils[axis] = newStencils(cells, sides[axis], g.mesh.Spacing(axis)/finest)
		p.modes[axis] = newModes(cells, sides[axis])
		for slot := range g.slots[axis] {
			d, j := p.stencils[axis].gains(p.modes[axis].frequency(g.block.Start[axis] + slot))
			p.difference[axis] = append(p.difference[axis], d*d)
			p.interpolation[axis] = append(p.interpolation[axis], j*j)
		}
	}
	return p
}

func (p *projector) project(b [3][]float64, tolerance float64) error {
	corners := make([]float64, len(p.work))
	for pass := range mostPasses {
		p.divergence(corners, b, (*stencils).interpolateToCorners)
		copy(p.work, corners)
		left := largest(p.comm, p.clearRim(p.work))
		if left <= tolerance {
			break
		}
		if err := p.begin(left, tolerance); err != nil {
			return err
		}
		if pass == 0 {
			p.soften(corners, b)
		} else {
			p.clearRim(corners)
		}
		p.solve(corners)
		if err := p.report(1); err != nil {
			return err
		}
		p.subtractGradient(b, corners)
	}
	return nil
}

// soften mends the divergence near Open sides. The modes need ghost cells that repeat
// the last cell, which gives a smooth field a false divergence, as extrapolation gives
// a rough one. So only what both find counts.
func (p *projector) soften(div []float64, b [3][]float64) {
	if !slices.ContainsFunc(p.active, func(axis int) bool { return slices.Contains(p.stencils[axis].sides[:], Open) }) {
		return
	}
	extrapolated := make([]float64, len(div))
	p.divergence(extrapolated, b, (*stencils).extrapolateToCorners)
	for slot, other := range extrapolated {
		div[slot] = max(min(div[slot], other), min(0, max(div[slot], other)))
	}
}

// clearRim zeroes the corners whose stencil reaches past an Open side.
func (p *projector) clearRim(corners []float64) []float64 {
	for _, axis := range p.active {
		s := p.stencils[axis]
		for slot := 0; slot < len(corners) && slices.Contains(s.sides[:], Open); slot++ {
			if s.isOnRim(p.slotInMesh(slot)[axis]) {
				corners[slot] = 0
			}
		}
	}
	return corners
}

// divergence stores Div B, with zero for the corners on an Open side.
func (p *projector) divergence(div []float64, b [3][]float64, interpolate func(*stencils, []float64)) {
	clear(div)
	for _, component := range p.active {
		p.load(b[component])
		p.sweep(component, (*stencils).differenceToCorners, interpolate)
		for slot, term := range p.work {
			div[slot] += term
		}
	}
}

func (p *projector) subtractGradient(b [3][]float64, potential []float64) {
	for _, component := range p.active {
		copy(p.work, potential)
		p.sweep(component, (*stencils).differenceToCells, (*stencils).interpolateToCells)
		for cell, slot := range p.cells() {
			b[component][cell] -= p.work[slot]
		}
	}
}

// sweep applies to the work array one stencil along a component's axis, and another across it.
func (p *projector) sweep(component int, along, across func(*stencils, []float64)) {
	// The difference goes first, so that a large constant adds no round-off.
	p.rows[component].apply(p.work, func(line []float64) { along(p.stencils[component], line) })
	for _, axis := range p.active {
		if axis != component {
			p.rows[axis].apply(p.work, func(line []float64) { across(p.stencils[axis], line) })
		}
	}
}

// solve replaces a divergence by the potential whose gradient has that divergence.
func (p *projector) solve(corners []float64) {
	for _, axis := range p.active {
		p.rows[axis].apply(corners, p.modes[axis].analyse)
	}
	dd, jj := p.difference, p.interpolation
	slot := 0
	for z := range p.slots[2] {
		for y := range p.slots[1] {
			for x := range p.slots[0] {
				gain := dd[0][x]*jj[1][y]*jj[2][z] + jj[0][x]*(dd[1][y]*jj[2][z]+jj[1][y]*dd[2][z])
				if gain > 0 {
					corners[slot] /= -gain
				} else {
					corners[slot] = 0 // no field has this mode in its divergence
				}
				slot++
			}
		}
	}
	for _, axis := range p.active {
		p.rows[axis].apply(corners, p.modes[axis].synthesise)
	}
}
