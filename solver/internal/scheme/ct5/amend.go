package ct5

import (
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/patch"
)

// The places where a patch's Amendments enter the march.

// addGivenEdges appends a pass that takes the resistive field off the given edges along an axis.
func (r *room) addGivenEdges(axis int, spans [3]span) {
	if !r.hasGivenEdges {
		return
	}
	s := r.addPass(spans)
	edges := r.edges[axis].own(s)
	s.run = func(p at, n int) {
		patch.Along(r.Amendments.Edges[r.frame.axes[axis]], r.cell(p), r.frame.axes[0], n, func(i int, isGiven *bool) {
			if *isGiven {
				edges.Set(i, ct5flux.Edge{})
			}
		})
	}
}

// amendFaces comes before the resistive flux, for which a face is its own edge along an absent axis.
func (r *room) amendFaces(f *faceRow) {
	first, along := r.cell(f.at), r.frame.axes[0]
	patch.Along(r.Amendments.Faces[r.frame.axes[f.axis]], first, along, f.n, func(i int, flux *patch.Flux) {
		if !flux.Holds(row.Part[float64](f.faces, ct5flux.FaceMass).At(i)) {
			return
		}
		face := f.faces.At(i)
		momentum := r.frame.turnedVector(flux.Momentum)
		if flux.Rule != patch.Given {
			momentum[f.axis] = face.Gas.Momentum[f.axis]
		}
		below, above := f.cells[1].At(i), f.cells[2].At(i)
		face.Replace(&below, &above, flux.Mass, momentum, flux.Energy)
		f.faces.Set(i, face)
		r.giveTracerFluxes(f, i, flux)
	})
	for k, tangent := range ct5flux.Tangents(f.axis) {
		if tangent < r.dims {
			continue
		}
		patch.Along(r.Amendments.Edges[r.frame.axes[3-f.axis-tangent]], first, along, f.n, func(i int, isGiven *bool) {
			if *isGiven {
				f.fieldJumps[k].Set(i, 0)
			}
		})
	}
}

// addInduction completes the rates of n cells.
func (r *room) addInduction(p at, n int, points row.Row[ct5flux.Point], rates row.Row[ct5flux.Rate]) {
	patch.Along(r.Amendments.Induction, r.cell(p), r.frame.axes[0], n, func(i int, change *physics.Vec3) {
		if *change == (physics.Vec3{}) {
			return
		}
		point, rate := points.At(i), rates.At(i)
		ct5flux.Induce(&point, r.frame.turnedVector(*change), &rate.Change)
		rates.Set(i, rate)
	})
}
