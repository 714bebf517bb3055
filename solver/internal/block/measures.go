package block

import (
	"rmhd/decomp/metric"
	"rmhd/internal/platform/row"
	"rmhd/physics"
)

// Measures holds, for a mesh that is not uniform, each axis's factors of the
// volumes of a block's cells and of their paces.
type Measures struct {
	metric.Metric
	volumes [3][]float64
	paces   [3][3][]float64 // by axis, then direction
}

// ghosts is the number of cells before the block at which the paces start.
const ghosts = row.Lanes

// Measure makes the block follow the metric of its mesh. It then works in cell indices.
func (b *Block) Measure(m metric.Metric) {
	b.Measures = &Measures{Metric: m}
	for axis, size := range b.Size {
		if b.OverSpacing[axis] > 0 {
			b.OverSpacing[axis] = 1
		}
		b.Measures.volumes[axis] = make([]float64, size+row.Lanes)
		for k := range 3 {
			b.Measures.paces[axis][k] = make([]float64, size+2*ghosts)
		}
		for i := range size {
			b.Measures.volumes[axis][i] = m.Cell(axis, b.Start[axis]+i).Volume
		}
		for i := range size + 2*ghosts {
			for k, pace := range m.Pace(axis, min(max(b.Start[axis]+i-ghosts, 0), b.Mesh.Cells[axis]-1)) {
				b.Measures.paces[axis][k][i] = pace
			}
		}
	}
}

// Volumes returns the volumes of a row of cells: a factor for each cell, and one for all.
func (m *Measures) Volumes(first [3]int) (each row.Row[float64], all float64) {
	return row.Over(m.volumes[0][first[0]:]), m.volumes[1][first[1]] * m.volumes[2][first[2]]
}

// Weight returns what a cell counts for in a volume integral: its volume, or 1 on a
// uniform mesh, where the whole sum is multiplied by that.
func (b *Block) Weight(cell [3]int) float64 {
	if b.Measures == nil {
		return 1
	}
	each, all := b.Measures.Volumes(cell)
	return each.At(0) * all
}

// Paces is Volumes for the rates at which a wave of unit speed crosses the cells along each
// direction, on any mesh. They are zero along an absent one.
func (b *Block) Paces(first [3]int) (each [3]row.Row[float64], all physics.Vec3) {
	m := b.Measures
	if m == nil {
		return [3]row.Row[float64]{b.ones, b.ones, b.ones}, b.OverSpacing
	}
	for k := range each {
		each[k], all[k] = row.Over(m.paces[0][k][ghosts+first[0]:]), m.paces[1][k][ghosts+first[1]]*m.paces[2][k][ghosts+first[2]]
	}
	return each, all.Each(b.OverSpacing)
}

// Pace returns the paces of the mesh's cell that is nearest to a cell of the block, or to a ghost cell.
func (b *Block) Pace(cell [3]int) physics.Vec3 {
	pace := physics.Vec3(b.OverSpacing)
	for axis := 0; axis < 3 && b.Measures != nil; axis++ {
		i := ghosts + cell[axis]
		pace = pace.Each(physics.Vec3{b.Measures.paces[axis][0][i], b.Measures.paces[axis][1][i], b.Measures.paces[axis][2][i]})
	}
	return pace
}
