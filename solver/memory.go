package solver

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/projection"
)

// metricWords bounds the tables that a curved or stretched mesh has for each index along an axis.
const metricWords = 160

// MemoryBytes returns the most that a solver allocates on any rank of a layout.
func MemoryBytes(layout decomp.Layout, scheme Scheme, threads int) int64 {
	return Problem{Scheme: scheme}.MemoryBytes(layout, threads)
}

// MemoryBytes is the function of that name, with the problem's scheme, integrator and tracers.
func (p Problem) MemoryBytes(layout decomp.Layout, threads int) int64 {
	box, traits := layout.Block(0), p.Scheme.traits(layout.Mesh)
	shape := block.Shape(layout.Mesh, box, traits.Depth, len(p.Tracers))
	words := 2*row.AlignedWords(shape.Len()) + row.AlignedWords(sharesShape(shape).Len())
	for _, kept := range keptShapes(shape, integratorNamed(p.Stepping.Integrator)) {
		words += row.AlignedWords(kept.Len())
	}
	if traits.Dominant > 0 {
		words += offsetSlots * row.AlignedWords(halo.Shape{Size: box.Size, Fields: 1}.Len())
	}
	if !layout.Mesh.IsUniform() {
		words += metricWords * (box.Size[0] + box.Size[1] + box.Size[2])
	}
	if layout.Ranks != [3]int{1, 1, 1} {
		padded := 1
		for axis, size := range box.Size {
			padded *= size + 2*shape.Ghost[axis]
		}
		words += 2 * (shape.Fields + 1) * (padded - box.CellCount()) // sent and received
	}
	if p.Project {
		words += int(projection.Bytes(layout) / 8)
	}
	return int64(8*words + limiterBytes*box.CellCount() + traits.RoomBytes*max(threads, 1))
}
