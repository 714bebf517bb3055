package ct5

import (
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/patch"
)

// creditSides leaves each face on an open side with twice what it produces in the mesh, since its cell takes half.
func (r *room) creditSides(f *faceRow) {
	axis := r.frame.axes[f.axis]
	first := r.InMesh(r.cell(f.at))[axis]
	for end, isOpen := range r.Open[axis] {
		switch steps := end*r.Mesh.Cells[axis] - first; {
		case !isOpen:
		case f.axis == 0 && steps >= 0 && steps < f.n:
			r.creditSide(f, steps, end)
		case f.axis > 0 && steps == 0:
			for i := range f.n {
				r.creditSide(f, i, end)
			}
		}
	}
}

func (r *room) creditSide(f *faceRow, i, end int) {
	production := &f.faces.Values(ct5flux.FaceProduction, f.n)[i]
	if *production == 0 {
		return
	}
	ghost, own := f.cells[1+end].At(i), f.cells[2-end].At(i)
	inside := ct5flux.ProducedInside(*production, &own, &ghost)
	patch.Along(r.Amendments.Faces[r.frame.axes[f.axis]], r.cell(f.moved(0, i)), r.frame.axes[0], 1, func(_ int, flux *patch.Flux) {
		if flux.Rule == patch.Given {
			inside = ct5flux.ProducedByStream(*production, f.axis, &ghost, flux.Borne)
		}
	})
	*production = 2 * inside
}
