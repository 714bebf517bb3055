package levels

import (
	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/physics"
)

// ruler has a level's factors along each axis, in some box.
type ruler struct {
	start [3]int
	cells [3][]metric.Factors
	// overAreas has, along each axis, its factor of 1 over the area of each component of B.
	overAreas [3][3][]float64
	// toCell has, for the cells along y, the factors of J's weights; nil where they are 1.
	toCell []*[6]float64
	level  *geometry
	// fineness is the number of this level's faces in one of the base. b̃ is a flux times that, so that it has means.
	fineness float64
}

// newRuler returns nil on a uniform mesh.
func (c *Coupling) newRuler(level int, box decomp.Block) *ruler {
	if c.isUniform {
		return nil
	}
	d := c.set.Domains[level]
	r := &ruler{start: box.Start, fineness: float64(int(1) << (level * (len(c.active) - 1))), toCell: make([]*[6]float64, box.Size[1])}
	r.level = c.geometries[level]
	for axis, count := range box.Size {
		r.cells[axis] = make([]metric.Factors, count)
		for k := range 3 {
			r.overAreas[axis][k] = make([]float64, count)
		}
		for i := range count {
			f := d.Cell(axis, box.Start[axis]+i)
			r.cells[axis][i] = f
			for k, h := range f.HB {
				r.overAreas[axis][k][i] = h / f.Volume
			}
		}
	}
	for i := 0; c.polarAxis() == 1 && i < box.Size[1]; i++ {
		if polar := d.Polar(1, box.Start[1]+i); polar.Operators != nil {
			r.toCell[i] = &polar.ToCell
		}
	}
	return r
}

func (r *ruler) factors(cell [3]int) (x, y, z *metric.Factors) {
	return &r.cells[0][cell[0]-r.start[0]], &r.cells[1][cell[1]-r.start[1]], &r.cells[2][cell[2]-r.start[2]]
}

// area returns that through which a component of B passes, in the units of b̃.
func (r *ruler) area(cell [3]int, axis int) float64 {
	over := func(along int) float64 { return r.overAreas[along][axis][cell[along]-r.start[along]] }
	return r.fineness / (over(0) * (over(1) * over(2)))
}

// lengths returns the scale factors of E and of B.
func (r *ruler) lengths(cell [3]int) (ofE, ofB physics.Vec3) {
	x, y, z := r.factors(cell)
	return x.H.Each(y.H.Each(z.H)), x.HB.Each(y.HB.Each(z.HB))
}

// toField turns J of one component of b̃ into B, with its background, in a box of a window.
// Beside a pole J has other weights. The ruler may be nil.
func (r *ruler) toField(w *window, field, faces []float64, box decomp.Block, axis int, background physics.Vec3) {
	if r == nil {
		return
	}
	for first := range box.Rows() {
		start, x := w.index(first), first[0]-r.start[0]
		line, step := field[start:][:box.Size[0]], w.step(1)
		if factors := r.toCell[first[1]-r.start[1]]; factors != nil && axis == 1 {
			clear(line)
			for k, weight := range [3]float64{metric.JNear, metric.JMiddle, metric.JFar} {
				for i := range line {
					line[i] += weight * (factors[2-k]*faces[start+i-k*step] + factors[3+k]*faces[start+i+(1+k)*step])
				}
			}
		}
		over := r.overAreas[1][axis][first[1]-r.start[1]] * r.overAreas[2][axis][first[2]-r.start[2]] / r.fineness
		for i, alongX := range r.overAreas[0][axis][x:][:len(line)] {
			line[i] *= alongX * over
		}
		r.addUniformField(line, first, axis, background)
	}
}

// keepNormalField gives the cells of a window on a mesh of one dimension the flux that a cell of a level beside theirs has.
func (c *Coupling) keepNormalField(w *window, own, other *ruler, flux float64, at [3]int) {
	if axis := c.active[0]; own != nil && len(c.staggered) == 0 {
		for cell := range w.Cells() {
			w.field(fieldOf(axis))[w.index(cell)] = flux * other.area(at, axis) / own.area(cell, axis)
		}
	}
}
