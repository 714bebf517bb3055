package solver

import (
	"math"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/levels"
	"rmhd/solver/internal/limiter"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/projection"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/sides"
	"rmhd/solver/internal/sources"
)

// metricWords bounds the tables that a curved or stretched mesh has for each index along an axis.
const metricWords = 160

// MemoryBytes returns the most that a solver allocates on any rank of a layout, if each block is one patch.
func (p Problem) MemoryBytes(layout decomp.Layout, threads int) int64 {
	p.Mesh = layout.Mesh
	box, d, needs, words := layout.Block(0), p.domain(0), p.Scheme.method().Needs(p.Mesh), 0
	for r := range p.lastRegister() + 1 {
		words += row.AlignedWords(d.Shape(box, r).Len())
	}
	if !math.IsInf(needs.Dominant, 1) {
		words += offsetBytes(box) / 8
	}
	if p.Sources.Any() {
		words += sources.Bytes(box) / 8
	}
	if !layout.Mesh.IsUniform() {
		words += metricWords * (box.Size[0] + box.Size[1] + box.Size[2])
	}
	if layout.Ranks != [3]int{1, 1, 1} {
		padded := 1
		for axis, size := range box.Size {
			padded *= size + 2*d.Ghost[axis]
		}
		words += 2 * (d.Shape(box, patch.State).Fields + 1) * (padded - box.CellCount()) // sent and received
	}
	if p.Project {
		words += int(projection.Bytes(layout) / 8)
	}
	return int64(8*words + limiter.Bytes(d, box) + sides.Bytes(d, box) + needs.RoomBytes*max(threads, 1))
}

// RefinedBytes estimates what Options.MemoryLimit must allow a rank, if the problem is refined everywhere up to a level.
func (p Problem) RefinedBytes(layout decomp.Layout, finest, threads int) int64 {
	base := p.domain(0)
	bytes, boxes := p.Scheme.method().Needs(p.Mesh).RoomBytes*max(threads, 1), []decomp.Block(nil)
	for level := range finest + 1 {
		layout.Mesh = p.Mesh.Refined(level)
		box := layout.Block(0)
		boxes, bytes = append(boxes, box), bytes+limiter.Bytes(base, box)+offsetBytes(box)+sides.Bytes(base, box)
		if level > 0 {
			bytes += box.CellCount() / decomp.Block{Size: p.Mesh.Cube(decomp.Granule)}.CellCount() * levels.GranuleBytes(base.Axes())
		}
	}
	return int64(bytes + patch.NewSet(halo.Local(1)[0], []*patch.Domain{base}, p.lastRegister()).Bytes(boxes)*3/2)
}

// MeshBytes is the same estimate for the mesh that a refined flow has now.
func (f *Flow) MeshBytes() int64 { return f.bytesOf(f.Levels(), f.Shares()) }

func offsetBytes(box decomp.Block) int {
	return 8 * scheme.OffsetSlots * row.AlignedWords(halo.Shape{Size: box.Size, Fields: 1}.Len())
}
