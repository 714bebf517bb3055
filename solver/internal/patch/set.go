package patch

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
)

// Set is the patches of one rank.
type Set struct {
	*Domain
	Comm halo.Comm
	// All lists the patches of all ranks, and Own is ours, in the same order.
	All []decomp.Patch
	Own []*Patch
	// Scratch is the memory of the Start registers, for use between steps.
	Scratch []float64

	grids [registers][]*halo.Grid
}

// NewSet allocates this rank's patches, with the registers up to the last.
func NewSet(comm halo.Comm, d *Domain, all []decomp.Patch, last Register) *Set {
	s := &Set{Domain: d, Comm: comm, All: all}
	for _, box := range all {
		if box.Rank == comm.Rank() {
			s.Own = append(s.Own, &Patch{Block: box.Block, Domain: d, Index: len(s.Own), Measures: d.measure(box.Block)})
		}
	}
	for r := range last + 1 {
		s.allocate(r)
	}
	return s
}

// allocate gives one register of all patches one piece of memory, so that small patches too lie in huge pages.
func (s *Set) allocate(r Register) {
	words := 0
	for _, p := range s.Own {
		words += s.Shape(p.Block, r).Len()
	}
	memory := row.Aligned(words)
	if r == Start {
		s.Scratch = memory
	}
	for _, p := range s.Own {
		shape := s.Shape(p.Block, r)
		p.Registers[r], memory = halo.GridIn(memory, shape), memory[shape.Len():]
		s.grids[r] = append(s.grids[r], p.Registers[r])
	}
}

// Grids returns a register of each of our patches.
func (s *Set) Grids(r Register) []*halo.Grid { return s.grids[r] }

// Swap makes the Spare registers the current state.
func (s *Set) Swap() {
	s.grids[State], s.grids[Spare] = s.grids[Spare], s.grids[State]
	for _, p := range s.Own {
		p.Registers[State], p.Registers[Spare] = p.Registers[Spare], p.Registers[State]
	}
}

// Gather fills this rank's block of a layout, x fastest, with one field of a register.
// All ranks must call it, unless each patch lies in the block of its rank.
func (s *Set) Gather(r Register, field int, layout decomp.Layout, dst []float64) {
	plan := halo.NewMove(s.Comm, s.All, layout.Blocks())
	defer plan.Close()
	plan.Run(s.field(r, field), s.block(layout, dst))
}

// Scatter is the inverse of Gather.
func (s *Set) Scatter(r Register, field int, layout decomp.Layout, values []float64) {
	plan := halo.NewMove(s.Comm, layout.Blocks(), s.All)
	defer plan.Close()
	plan.Run(s.block(layout, values), s.field(r, field))
}

func (s *Set) field(r Register, field int) (grids []*halo.Grid) {
	for _, g := range s.grids[r] {
		grids = append(grids, g.Field(field))
	}
	return grids
}

func (s *Set) block(layout decomp.Layout, values []float64) []*halo.Grid {
	return []*halo.Grid{halo.Dense(values, layout.Block(s.Comm.Rank()).Size)}
}
