package levels

import (
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/level"
)

// The plain ψ and the plain interpolation of faces work in the cells' indices, where an axis puts a kink into the areas.
// These curls make both exact for a field along the axis of symmetry that is uniform across it, and beside the axis for one
// that falls as cos θ or as r².

// axial is what a window needs for that.
type axial struct {
	// across and along are the places of the polar axis and of the other, among the staggered ones.
	across, along, axis int
	// rings has an entry for each index along the polar axis.
	rings []ring
	// weights has what the rings give each place of the window.
	weights *window
}

// ring holds the factors of a cell, and of the edge below it.
type ring struct {
	// area is the cell's, and joined that of its two children.
	area, joined float64
	// ψ is nu times the field. No flux may pass a mirror, so there it is 0.
	nu float64
	// rough and fine are what the plain ψ of second and of fourth order lack of nu.
	rough, fine float64
	// split is what the plain interpolation lacks of half the difference between the children.
	split float64
	// These two go with the field's slope instead.
	fineSlope, splitSlope float64
}

// profile is the flux of some field through each cell of a level, along the polar axis.
type profile func(i int) float64

// plainPsi and plainSplit are what the formulas in the indices make of one.
func (f profile) plainPsi(edge int) float64 {
	step := func(i int) float64 { return f(i) - f(i-1) }
	return level.Excess * (step(edge) - 5*((step(edge-1)+step(edge+1))-2*step(edge))/64)
}

func (f profile) plainSplit(i int) float64 {
	odd := level.OfMeans().Odd
	return odd[0]*(f(i+1)-f(i-1)) + odd[1]*(f(i+2)-f(i-2))
}

// joined returns the profile on the next coarser level, and splitLack what the plain interpolation of that lacks.
func (f profile) joined() profile { return func(i int) float64 { return f(2*i) + f(2*i+1) } }

func (f profile) splitLack(i int) float64 { return (f(2*i+1) - f(2*i)) - f.joined().plainSplit(i) }

// areas goes on past the sides as the faces do.
func (g *geometry) areas(axis int) profile {
	v := g.volumes[axis]
	return func(i int) float64 { return v[max(min(max(i, -1-i), 2*len(v)-1-i), 0)%len(v)] }
}

// newAxial returns nil unless the mesh is curved, and has faces and a finer level. It leaves so many weights at 0.
func (c *Coupling) newAxial(on int, box decomp.Block, weights int) *axial {
	axis := c.polarAxis()
	if axis < 0 || c.geometries[on].rings == nil {
		return nil
	}
	across, rings := slices.Index(c.staggered, axis), c.geometries[on].rings[ringMargin+box.Start[axis]:]
	return &axial{across: across, along: 1 - across, axis: axis, rings: rings, weights: c.memory.window(box, weights)}
}

// ringMargin bounds how far a window reaches past a side.
const ringMargin = coastMargin + 3

// findRings follows join.
func (g *geometry) findRings(next *geometry, axis int) {
	areas, fine := g.areas(axis), next.areas(axis)
	for i, last := -ringMargin, len(g.fluxNu)-1; i < last+ringMargin; i++ {
		side := min(max(i, 0), last)
		r := ring{area: areas(i), joined: fine.joined()(i), nu: 2*g.fluxNu[side] - g.fluxNu[min(max(2*side-i, 0), last)]}
		if end := side / last; side%last == 0 && g.Wall[axis][end] { // in a mirror ν is odd
			r.nu -= g.fluxNu[side] * float64(1+min(max(i-side, side-i), 1))
		}
		r.rough, r.fine, r.split = r.nu-level.Excess*(areas(i)-areas(i-1)), r.nu-areas.plainPsi(i), fine.splitLack(i)
		for end, edge := range [2]int{i, last - i} {
			if distance := max(edge, -edge); distance < closureDepth {
				r.fineSlope += g.slopes[end][distance][0]
			}
			if distance := max(edge-end, end-1-edge); distance < closureDepth {
				r.splitSlope += g.slopes[end][distance][1]
			}
		}
		g.rings = append(g.rings, r)
	}
}

// closureDepth bounds the cells from an axis whose areas, or whose stencils, it changes.
const closureDepth = 4

// fitSlopes finds the factors of the slope for a level's edges and cells beside an axis, from the scheme's own curl of the
// square of the enclosed area. Each is the part that the factors of the field itself leave, over the slope.
func (g *geometry) fitSlopes(fine *geometry, axis, side int) {
	index := func(g *geometry, i int) int { return [2]int{i, len(g.volumes[axis]) - 1 - i}[side] }
	potential := func(g *geometry, face int) (sum float64) {
		// Both poles add their taps from the pole outwards, and so round alike.
		taps := g.ToFace(axis, index(g, face)+side)
		slices.SortFunc(taps, func(a, b metric.Tap) int { return index(g, a.Cell) - index(g, b.Cell) })
		for _, tap := range taps {
			cell := index(g, tap.Cell)
			distance := math.Abs(g.Mesh.Center(axis, index(g, max(cell, -1-cell))) - float64(side)*math.Pi)
			if g.Mesh.Geometry == decomp.Spherical {
				distance = math.Sin(distance / 2)
			}
			sum += tap.Weight * math.Copysign(distance*distance*distance*distance, float64(cell))
		}
		return sum
	}
	profiles := func(g *geometry) (fluxes, areas profile) {
		return func(i int) float64 { return potential(g, max(i, -1-i)+1) - potential(g, max(i, -1-i)) },
			func(i int) float64 { return g.areas(axis)(index(g, i)) }
	}
	fluxes, areas := profiles(g)
	fineFluxes, fineAreas := profiles(fine)
	field := func(i int) float64 { return fluxes(i) / areas(i) }
	joined := func(i int) float64 { return fineFluxes.joined()(i) / fineAreas.joined()(i) }
	for i := range closureDepth {
		g.slopes[side][i][1] = (fineFluxes.splitLack(i) - fineAreas.splitLack(i)*joined(i)) / (joined(i+1) - joined(i-1))
		if nu := float64(1-2*side) * g.fluxNu[index(g, i)+side]; i > 0 {
			lack := potential(fine, 2*i) - potential(g, i) - fluxes.plainPsi(i)
			g.slopes[side][i][0] = (lack - (nu-areas.plainPsi(i))*(field(i-1)+field(i))/2) / (field(i) - field(i-1))
		}
	}
}

// each visits the places of a window but for the first and the last along the polar axis, with their rings and the two beside them.
func (a *axial) each(w *window, visit func(index int, rings *[3]ring)) {
	step, count := w.step(a.axis), w.Size[a.axis]
	for first := 0; first < w.CellCount(); first += step * count {
		for k := 1; k < count-1; k++ {
			rings := (*[3]ring)(a.rings[k-1:])
			for i := range step {
				visit(first+k*step+i, rings)
			}
		}
	}
}

// The terms of ψ on a coast. Each has two weights, for the axial field below and above the edge.
const (
	// guessed is χψ from b̃, as if the field were uniform.
	guessed = iota
	// roughLack is what χψ of second order lacks, and fineLack what ψ itself does.
	roughLack
	fineLack
)

// weighPsi finds the weights of those terms.
func (a *axial) weighPsi(chi []float64) {
	dst := a.weights
	// This is the sign of the ψ which a window holds, over the one whose difference across the polar axis adds to the axial field.
	sign, step := float64(a.along-a.across), dst.step(a.axis)
	a.each(dst, func(i int, rings *[3]ring) {
		edge := &rings[1]
		for side, cell := range rings[:2] {
			lower := i + (side-1)*step
			held := cell.area + (chi[lower+step]*rings[side+1].nu - chi[lower]*cell.nu)
			dst.field(2*guessed + side)[i] = sign * chi[i] * edge.nu / 2 / held
			dst.field(2*roughLack + side)[i] = sign * chi[i] * edge.rough / 2 / cell.area
			dst.field(2*fineLack + side)[i] = sign * (edge.fine/2 + float64(2*side-1)*edge.fineSlope) / cell.area
		}
	})
}

// addTerm adds one of them to ψ.
func (a *axial) addTerm(r *room, term int, psi, b []float64) {
	var weights, fields [2]row.Row[float64]
	step := a.weights.step(a.axis)
	taps(weights[:], a.weights.values, 2*term*a.weights.words+step, a.weights.words)
	taps(fields[:], b, 0, step)
	r.path.AddWeighed(len(psi)-step, &weights, &fields, row.Over(psi[step:]), row.Over(psi[step:]))
}

// weighHalves finds, for a shell, the weights of the axial field of three rings in the potential on a fine edge.
func (a *axial) weighHalves() {
	dst := a.weights
	a.each(dst, func(i int, rings *[3]ring) {
		for k, weight := range [3]float64{-rings[1].splitSlope, rings[1].split, rings[1].splitSlope} {
			dst.field(k)[i] = weight / 2 / rings[k].joined
		}
	})
}

// completeHalves adds the curl of that potential to the interpolated faces.
func (a *axial) completeHalves(r *room, w *window, halves *[3]children, step int) {
	upper, middle, across, n := 1<<a.across, 1<<a.along, w.step(a.axis), w.CellCount()
	axial, polar := &halves[a.along], &halves[a.across]
	below, own, above := a.weights.field(0)[:n], a.weights.field(1)[:n], a.weights.field(2)[:n]
	// These are the potentials on the fine edges in the middle of a cell's lower face, and of the cell.
	potentials := [2][]float64{r.zeros(n + step), r.zeros(n)}
	for k, child := range [2]int{0, middle} {
		first, second := axial[child][:n], axial[child+upper][:n]
		sum := func(i int) float64 { return first[i] + second[i] }
		for i := across; i < n-across; i++ {
			potentials[k][i] = own[i]*sum(i) + (below[i]*sum(i-across) + above[i]*sum(i+across))
		}
		for i, potential := range potentials[k][:n] {
			first[i], second[i] = first[i]-potential, second[i]+potential
		}
	}
	first, second := polar[upper][:n], polar[upper+middle][:n]
	for i, inner := range potentials[1] {
		first[i], second[i] = first[i]+(inner-potentials[0][i]), second[i]+(potentials[0][i+step]-inner)
	}
}

// closeAtAxis gives the first faces beside an axis the flux that leaves their cells without a divergence.
// I would have the error of the kink.
func (c *Coupling) closeAtAxis(w *window, faces faceRows, u unit) {
	axis := c.polarAxis()
	for side := 0; side < 2 && axis >= 0; side++ {
		mesh, j := &u.chart.own.Mesh, slices.Index(c.staggered, axis)
		if !mesh.OnAxis(axis, side) || u.Start[axis]+side*u.Size[axis] != side*mesh.Cells[axis] {
			continue
		}
		first, outwards := u.Block, (1-2*side)*w.step(axis)
		first.Start[axis], first.Size[axis] = side*(mesh.Cells[axis]-1), 1
		for cell := range first.Cells() {
			index, flux := w.index(cell), 0.0
			for range closureDepth {
				flux += faces[1-j][index] - faces[1-j][index+w.step(c.staggered[1-j])]
				faces[j][index+(1-side)*outwards], index = float64(1-2*side)*flux, index+outwards
			}
		}
	}
}
