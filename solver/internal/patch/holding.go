package patch

import (
	"rmhd/decomp"
	"rmhd/halo"
)

// Holding says what the ranks read and write of a level: boxes whose values lie one after another, x fastest in each.
type Holding struct {
	boxes []decomp.Patch
	// Count is the number of this rank's values.
	Count int
}

// InBlocks is the holding of the base.
func InBlocks(layout decomp.Layout, rank int) Holding {
	return Holding{layout.Blocks(), layout.Block(rank).CellCount()}
}

// InGranules is that of a rank's own run of a level's granules, for which it needs no other rank.
func InGranules(levels *decomp.Levels, level, rank, first, count int) (h Holding) {
	for _, granule := range levels.Granules(level)[first:][:count] {
		box := levels.Box(granule, decomp.Granule)
		h.boxes, h.Count = append(h.boxes, decomp.Patch{Block: box, Rank: rank, Level: level}), h.Count+box.CellCount()
	}
	return h
}

func (h Holding) grids(rank int, values []float64) (grids []*halo.Grid) {
	for _, box := range h.boxes {
		if box.Rank == rank {
			grids, values = append(grids, halo.Dense(values, box.Size)), values[box.CellCount():]
		}
	}
	return grids
}

// Gather fills this rank's holding with one field of a register. All ranks must call it, unless each holds only cells of its own patches.
func (s *Set) Gather(r Register, field int, h Holding, dst []float64) {
	plan := halo.NewMove(s.Comm, s.All, h.boxes)
	defer plan.Close()
	plan.Run(s.fieldOf(r, field), h.grids(s.Comm.Rank(), dst))
}

// Scatter is the inverse of Gather.
func (s *Set) Scatter(r Register, field int, h Holding, values []float64) {
	plan := halo.NewMove(s.Comm, h.boxes, s.All)
	defer plan.Close()
	plan.Run(h.grids(s.Comm.Rank(), values), s.fieldOf(r, field))
}

func (s *Set) fieldOf(r Register, field int) (grids []*halo.Grid) {
	for _, g := range s.Grids(r) {
		grids = append(grids, g.Field(field))
	}
	return grids
}
