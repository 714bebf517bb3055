package sides

import (
	"math"

	"rmhd/physics"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/survey"
)

// A conductor's ghost cells mirror the field, so that its tangential part is free. Its edges freeze the flux in.

// image returns the layer of the mesh that a ghost layer mirrors.
func (r *rim) image(layer int) int { return min(-1-layer, r.patch.Mesh.Cells[r.axis]-1) }

// mirrored takes the field of its image to a ghost layer, with the same flux and with no current along the side.
func (r *rim) mirrored(b physics.Vec3, layer int) physics.Vec3 {
	from, to := r.factorsAt(r.image(layer)), r.factorsAt(layer)
	for k := range b {
		if k == r.axis {
			b[k] *= from.Area[k] / to.Area[k]
		} else {
			b[k] *= from.H[k] / to.H[k]
		}
	}
	return b
}

// findSteps makes the mirror exact for the background.
func (in *inlet) findSteps() {
	for column := range in.columns.Cells() {
		shown, signs := in.alongSide(column, true)
		for layer := -in.depth; layer < 0; layer++ {
			g := in.ghost(column, layer)
			g.step = noStep()
			if image, there, ok := in.all.backgroundAt(in.patch, in.cell(shown, in.image(layer)), in.cell(shown, layer), signs); ok {
				image.B = in.mirrored(image.B, layer)
				g.step = stepBetween(image, there)
			}
		}
	}
}

func (in *inlet) fillConductor(r patch.Register, totals ledger.Ledger) {
	var waves survey.Waves
	p := in.patch
	for column := range in.columns.Cells() {
		states := in.conductorColumn(r, column)
		for layer := in.deepest(); layer < 0; layer++ {
			put(p, r, in.cell(column, layer), p.Gas.Cell(states[reach+layer]), in.ghost(column, layer).tracers)
		}
		if p.Own().Contains(in.cell(column, 0)) {
			waves.See(p.Gas, states[reach-1], p.Pace(column))
		}
	}
	waves.Enter(totals)
}

// conductorColumn returns the states of the ghost cells, from the outermost on. It also finds those of the gas that is fed in.
func (in *inlet) conductorColumn(r patch.Register, column [3]int) (states [reach]physics.Primitive) {
	var images [reach]physics.Primitive
	var feeds [3][reach]float64
	for i := range states {
		g := in.ghost(column, i-reach)
		images[i] = in.state(r, column, in.image(i-reach))
		images[i].B = in.mirrored(images[i].B, i-reach)
		g.state.B = images[i].B.Plus(g.step.b)
		g.state.V = alongField(g.given.V, g.state.B, in.axis)
		states[i] = g.state
		for k, u := range fourVelocity(g.state.V) {
			feeds[k][i] = u
		}
	}
	if in.outrunsItsWaves(in.ghost(column, -1).given) {
		return states
	}
	// Gas that is fed in slower than sound, or not at all, meets a wall. Its motion is odd about the
	// surface's own: with any other, the mirrored field would feed the waves that it reflects.
	var surface physics.Vec3
	for k := range surface {
		line := extrapolate(feeds[k])
		surface[k] = in.all.onPlane(&line, 0)
	}
	for i, image := range images {
		step := in.ghost(column, i-reach).step
		step.u = physics.Vec3{}
		states[i] = step.apply(image)
		states[i].V = threeVelocity(surface.Times(2).Minus(fourVelocity(image.V)))
	}
	return states
}

// alongField returns the velocity of gas that leaves a surface along the field. v has the surface's own motion, and the normal speed of the gas.
func alongField(v, b physics.Vec3, normal int) physics.Vec3 {
	// Where the field is within 30° of the surface, the feed fades, or the gas would have to be ever faster.
	const leastSine = 0.5
	surface, squared := v, b.Dot(b)
	if surface[normal] = 0; v[normal] == 0 || squared == 0 {
		return v
	}
	feed := b.Times(v[normal] * b[normal] / max(b[normal]*b[normal], leastSine*leastSine*squared))
	// It is also cut where it would more than double the given Lorentz factor.
	fastest := 1 - (1-v.Dot(v))/4
	if whole := surface.Plus(feed); whole.Dot(whole) <= fastest {
		return whole
	}
	square, half := feed.Dot(feed), surface.Dot(feed)
	return surface.PlusTimes((math.Sqrt(half*half+square*(fastest-surface.Dot(surface)))-half)/square, feed)
}

// evaporate adds the gas that a conductor gives off, at its speed of sound, where the mesh's has thinned to
// half of its own. A spinning star flings its gas away, and would otherwise leave a vacuum.
func (in *inlet) evaporate(surface *ghost, density float64, flux *patch.Flux) {
	const thinnest = 0.5
	lack, gas := thinnest-density/surface.given.Rho, surface.given
	if lack <= 0 {
		return
	}
	gas.V[in.axis] = 0
	rate, u := lack*in.inwards()*in.patch.Gas.SpeedBound(gas, in.axis)*in.factorsAt(0).Area[in.axis], in.patch.Gas.Conserved(gas)
	flux.Mass, flux.Momentum, flux.Energy = flux.Mass+rate*u[physics.Mass], flux.Momentum.PlusTimes(rate, u.Momentum()), flux.Energy+rate*u[physics.Energy]
	for k, y := range surface.tracers {
		flux.Tracers[k] += rate * u[physics.Mass] * y
	}
}
