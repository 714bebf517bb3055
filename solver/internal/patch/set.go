package patch

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
)

// Set is the patches of one rank.
type Set struct {
	// Domain is the base level's, and Domains has that of each level that there may be.
	*Domain
	Domains []*Domain
	Comm    halo.Comm
	Levels  *decomp.Levels
	// All lists the patches of all ranks, and Own is ours, in the same order.
	All []decomp.Patch
	Own []*Patch
	// Scratch is the memory of the Start registers, for use between steps.
	Scratch []float64

	last         Register
	cells, faces [RegisterCount]store
	edges, field store
}

// store is one grid of each patch, in one piece of memory, so that small patches too lie in huge pages.
type store struct {
	memory []float64
	grids  []*halo.Grid
}

// NewSet returns a set without patches, which will have the registers up to the last.
func NewSet(comm halo.Comm, domains []*Domain, last Register) *Set {
	return &Set{Domain: domains[0], Domains: domains, Comm: comm, last: last}
}

// Lay gives the set other patches, in the memory of those that it had. Of their registers, Middle and
// State stay whole until the new Middle and Spare are written.
func (s *Set) Lay(levels *decomp.Levels, all []decomp.Patch) {
	s.Swap()
	s.Levels, s.All, s.Own = levels, all, nil
	for _, box := range all {
		if d := s.Domains[box.Level]; box.Rank == s.Comm.Rank() {
			p := &Patch{Block: box.Block, Domain: d, Index: len(s.Own), Measures: d.measure(box.Block)}
			if s.Own = append(s.Own, p); d.IsRefined {
				p.Refined = newRefined(p, levels)
			}
		}
	}
	s.eachStore(func(of *store, shape func(decomp.Block) halo.Shape) { s.fill(of, shape) })
	s.Scratch = s.cells[Start].memory
	s.handOut()
}

func (s *Set) eachStore(visit func(of *store, shape func(decomp.Block) halo.Shape)) {
	for r := range s.last + 1 {
		if visit(&s.cells[r], func(box decomp.Block) halo.Shape { return s.Shape(box, r) }); s.IsRefined {
			visit(&s.faces[r], s.facesShape)
		}
	}
	if s.IsRefined {
		visit(&s.edges, s.edgesShape)
		visit(&s.field, s.fieldShape)
	}
}

// withRoom leaves a refined mesh room to grow.
func (s *Set) withRoom(words int) int {
	if s.IsRefined {
		return words + words/4
	}
	return words
}

func (s *Set) fill(of *store, shape func(decomp.Block) halo.Shape) {
	words := 0
	for _, p := range s.Own {
		words += shape(p.Block).Len()
	}
	if words > len(of.memory) {
		of.memory = row.Aligned(s.withRoom(words))
	}
	memory := of.memory
	of.grids = nil
	for _, p := range s.Own {
		own := shape(p.Block)
		of.grids, memory = append(of.grids, halo.GridIn(memory, own)), memory[own.Len():]
	}
}

// Bytes returns what the grids of some boxes would take.
func (s *Set) Bytes(boxes []decomp.Block) (bytes int) {
	s.eachStore(func(_ *store, shape func(decomp.Block) halo.Shape) {
		words := 0
		for _, box := range boxes {
			words += shape(box).Len()
		}
		bytes += 8 * row.AlignedWords(s.withRoom(words))
	})
	return bytes
}

func (s *Set) handOut() {
	for i, p := range s.Own {
		for r := range s.last + 1 {
			if p.Registers[r] = s.cells[r].grids[i]; s.IsRefined {
				p.Faces[r], p.Edges, p.Field = s.faces[r].grids[i], s.edges.grids[i], s.field.grids[i]
			}
		}
	}
}

// Grids returns a register of each of our patches.
func (s *Set) Grids(r Register) []*halo.Grid { return s.cells[r].grids }

// FaceGrids does the same for their faces, and the next two for the rest of Refined.
func (s *Set) FaceGrids(r Register) []*halo.Grid { return s.faces[r].grids }

// EdgeGrids returns the Edges.
func (s *Set) EdgeGrids() []*halo.Grid { return s.edges.grids }

// FieldGrids returns the Field of each patch.
func (s *Set) FieldGrids() []*halo.Grid { return s.field.grids }

// Swap makes the Spare registers the current state.
func (s *Set) Swap() {
	s.cells[State], s.cells[Spare] = s.cells[Spare], s.cells[State]
	s.faces[State], s.faces[Spare] = s.faces[Spare], s.faces[State]
	s.handOut()
}
