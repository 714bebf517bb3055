package patch

import (
	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
)

// Measures holds, for a mesh that is not uniform, each axis's factors of the
// volumes of a patch's cells and of their paces.
type Measures struct {
	volumes [3][]float64
	paces   [3][3][]float64 // by axis, then direction
}

// ghosts is the number of cells before the patch at which the paces start.
const ghosts = row.Lanes

// measure returns the Measures of a box, or nil if the mesh is uniform.
func (d *Domain) measure(box decomp.Block) *Measures {
	if d.Mesh.IsUniform() {
		return nil
	}
	m := new(Measures)
	for axis, size := range box.Size {
		m.volumes[axis] = make([]float64, size+row.Lanes)
		for k := range 3 {
			m.paces[axis][k] = make([]float64, size+2*ghosts)
		}
		for i := range size {
			m.volumes[axis][i] = d.Metric.Cell(axis, box.Start[axis]+i).Volume
		}
		for i := range size + 2*ghosts {
			for k, pace := range d.Pace(axis, min(max(box.Start[axis]+i-ghosts, 0), d.Mesh.Cells[axis]-1)) {
				m.paces[axis][k][i] = pace
			}
		}
	}
	return m
}

// Volumes returns the volumes of a row of cells: a factor for each cell, and one for all.
func (m *Measures) Volumes(first [3]int) (each row.Row[float64], all float64) {
	return row.Over(m.volumes[0][first[0]:]), m.volumes[1][first[1]] * m.volumes[2][first[2]]
}

// Weight returns what a cell counts for in a volume integral: its volume, or its Share on a
// uniform mesh, where the whole sum is multiplied by that of a base cell.
func (p *Patch) Weight(cell [3]int) float64 {
	if p.Measures == nil {
		return p.Share
	}
	each, all := p.Measures.Volumes(cell)
	return each.At(0) * all
}

// Weights is Weight for a line: a factor for each cell, and one for all.
func (l Line) Weights() (each row.Row[float64], all float64) {
	if l.Measures == nil {
		return l.ones, l.Share
	}
	return l.Measures.Volumes(l.First)
}

// Paces is Volumes for the rates at which a wave of unit speed crosses the cells along each
// direction, on any mesh. They are zero along an absent one.
func (p *Patch) Paces(first [3]int) (each [3]row.Row[float64], all physics.Vec3) {
	m := p.Measures
	if m == nil {
		return [3]row.Row[float64]{p.ones, p.ones, p.ones}, p.OverSpacing
	}
	for k := range each {
		each[k], all[k] = row.Over(m.paces[0][k][ghosts+first[0]:]), m.paces[1][k][ghosts+first[1]]*m.paces[2][k][ghosts+first[2]]
	}
	return each, all.Each(p.OverSpacing)
}

// Pace returns the paces of the mesh's cell that is nearest to a cell of the patch, or to a ghost cell.
func (p *Patch) Pace(cell [3]int) physics.Vec3 {
	pace := physics.Vec3(p.OverSpacing)
	for axis := 0; axis < 3 && p.Measures != nil; axis++ {
		i := ghosts + cell[axis]
		pace = pace.Each(physics.Vec3{p.Measures.paces[axis][0][i], p.Measures.paces[axis][1][i], p.Measures.paces[axis][2][i]})
	}
	return pace
}
