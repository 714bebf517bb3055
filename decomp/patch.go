package decomp

import "fmt"

// Patch is a box of the cells of a level, and the rank that holds it. A rank may hold any number of them.
type Patch struct {
	Block
	Rank, Level int
}

// Blocks returns the block of each rank, as a patch.
func (l Layout) Blocks() []Patch { return l.Patches(l.Mesh.Cells) }

// Patches cuts the block of each rank evenly into patches, with at most so many cells along each axis.
func (l Layout) Patches(most [3]int) (patches []Patch) {
	for rank := range (Block{Size: l.Ranks}).CellCount() {
		block, counts := l.Block(rank), [3]int{}
		for axis, size := range block.Size {
			counts[axis] = CeilDiv(size, max(most[axis], 1))
		}
		for i := range (Block{Size: counts}).CellCount() {
			patches = append(patches, Patch{Block: block.part(i, counts), Rank: rank})
		}
	}
	return patches
}

// CheckPatches refuses patches that do not cover each cell of the mesh once, or that name a rank which is not there.
func CheckPatches(mesh Mesh, patches []Patch, ranks int) error {
	covered := 0
	for i, p := range patches {
		switch {
		case p.Rank < 0 || p.Rank >= ranks:
			return fmt.Errorf("patch %d is for rank %d, but the ranks are 0 to %d", i, p.Rank, ranks-1)
		case p.CellCount() <= 0 || p.Overlap(Block{Size: mesh.Cells}) != p.Block:
			return fmt.Errorf("patch %d, with %v cells from %v on, is empty or leaves the mesh", i, p.Size, p.Start)
		}
		for j, other := range patches[:i] {
			if both := p.Overlap(other.Block); both.CellCount() > 0 {
				return fmt.Errorf("patches %d and %d both hold cell %v", j, i, both.Start)
			}
		}
		covered += p.CellCount()
	}
	if covered != mesh.CellCount() {
		return fmt.Errorf("the patches cover %d of the mesh's %d cells", covered, mesh.CellCount())
	}
	return nil
}
