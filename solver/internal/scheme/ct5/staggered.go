package ct5

import (
	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/patch"
)

// What a sweep leaves for the levels of a refined mesh: docs/refinement.md.

// addEdgeFields appends the passes of 𝓔, on the edges where the faces across two axes meet.
func (r *room) addEdgeFields(a, b int) {
	if !r.isRefined || b >= r.dims {
		return
	}
	along, sign := 3-a-b, float64(3-2*(b-a))
	var spans [3]span
	spans[a], spans[b] = cells(3), cells(3)
	tapField := func(s *pass, line []row.Row[float64], axis, from int) { partLine(s, line, &r.field, along, axis, from) }
	if r.dims == 3 {
		s, smoothed, line := r.addPass(spans), new(ring[float64]), new([len(ct5flux.Line{})]row.Row[float64])
		tapField(s, line[:], along, -reach)
		result := smoothed.own(s)
		s.isBlind, s.run, tapField = true, func(_ at, n int) { r.path.SmoothLine(n, line, *result) }, smoothed.line
	}

	spans[b] = faces(0)
	first, halfway, cells := r.addPass(spans), new(ring[float64]), new([6]row.Row[float64])
	tapField(first, cells[:], b, -3)
	result := halfway.own(first)
	first.isBlind, first.run = true, func(p at, n int) {
		if r.path.ToFace(n, cells, *result); r.Mesh.Geometry == decomp.Spherical {
			r.fitToFace(p, cells, result.Values(0, n))
		}
	}

	spans[a] = faces(0)
	second, line := r.addPass(spans), new([6]row.Row[float64])
	halfway.line(second, line[:], a, -3)
	resistive := r.edges[along].own(second)
	second.run = func(p at, n int) {
		if n = r.ownedOf(p, n); n > 0 && !r.Limited {
			r.path.WholeEdge(n, sign, line, *resistive, r.scalars[0])
			r.scatter(r.Edges, patch.Pair(a, b), p, r.scalars[0].Values(0, n))
		}
	}
}

// fitToFace replaces I along θ, where a pole has changed it.
func (r *room) fitToFace(p at, cells *[6]row.Row[float64], faces []float64) {
	taps := r.grid.polarAt(p, 1).Interpolation
	if taps != nil {
		clear(faces)
	}
	for _, tap := range taps {
		for i, value := range cells[tap.Cell-r.InMesh(r.cell(p))[1]+3].Values(0, len(faces)) {
			faces[i] += float64(tap.Weight * value)
		}
	}
}

// ownedOf returns how many places of a row belong to the strip. Its upper ones do only where the patch ends.
func (r *room) ownedOf(p at, n int) int {
	for axis, size := range r.march.size[:r.dims] {
		switch theirs := r.frame.axes[axis]; {
		case r.origin[theirs]+size == r.Size[theirs]:
		case axis == 0:
			n = size
		case p.along(axis) == size:
			return 0
		}
	}
	return n
}

// gauge leaves the fluxes of a row wherever the patch asks for them, which is only on the sides of a strip.
func (r *room) gauge(f *faceRow) {
	switch place := f.along(f.axis); {
	case !r.isRefined:
	case f.axis == 0:
		r.gaugeBrick(f, 0, 1)
		r.gaugeBrick(f, f.n-1, f.n)
	case place == 0 || place == r.march.size[f.axis]:
		for i := 0; i < f.n; i += decomp.Brick {
			r.gaugeBrick(f, i, i+decomp.Brick)
		}
	}
}

func (r *room) gaugeBrick(f *faceRow, from, to int) {
	axis, first := r.frame.axes[f.axis], r.cell(f.moved(0, from))
	gauge := *r.Gauges[axis].At(decomp.BrickOf(first))
	if gauge == nil || first[axis]%decomp.Brick != 0 {
		return
	}
	// The faces of a row lie side by side in the gauge too.
	fluxes, apart := gauge.Grid.From(decomp.Minus(first, gauge.Start), 0), gauge.Grid.FieldStride()
	for i := range to - from {
		face := f.faces.At(from + i)
		fluxes[physics.Mass*apart+i], fluxes[physics.Energy*apart+i], face.B[f.axis] = face.Gas.Mass, face.Gas.Energy, 0
		for ours, theirs := range r.frame.axes {
			fluxes[(physics.Momentum+theirs)*apart+i], fluxes[(physics.Field+theirs)*apart+i] = face.Gas.Momentum[ours], face.B[ours]
		}
		for k := range f.tracers {
			fluxes[(patch.FirstTracer+k)*apart+i] = f.tracers[k].flux.At(from+i) * r.acrossFace(f, from+i)
		}
	}
}

// acrossFace returns the part of a face's area that the tracers' fluxes lack.
func (r *room) acrossFace(f *faceRow, i int) float64 {
	if r.grid == nil {
		return 1
	}
	x, yz := r.grid.factors(f.at, across(f.axis))
	return x.At(i).Across[f.axis] * yz.Across[f.axis]
}
