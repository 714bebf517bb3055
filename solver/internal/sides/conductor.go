package sides

import (
	"math"

	"rmhd/physics"
	"rmhd/solver/internal/patch"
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
	in.steps = patch.NewTable[[reach]step](in.columns)
	in.newPass(in.columns, func(_ int, column [3]int) {
		shown, signs := in.alongSide(column, true)
		steps := in.steps.At(column)
		for i := range steps {
			steps[i] = noStep()
			if image, there, ok := in.all.backgroundAt(in.patch, in.cell(shown, in.image(i-reach)), in.cell(shown, i-reach), signs); ok {
				image.B, image.V = in.mirrored(image.B, i-reach), there.V
				steps[i] = stepBetween(image, there)
			}
		}
	}).run()
}

func (in *inlet) fillConductor(_ int, column [3]int) {
	ghosts, steps := in.ghosts.At(column), in.steps.At(column)
	// states are those of the gas that is fed in.
	var images, states [reach]physics.Primitive
	for i := range states {
		images[i], states[i] = in.state(column, in.image(i-reach)), ghosts[i].given
		images[i].B = in.mirrored(images[i].B, i-reach)
		states[i].B = images[i].B.Plus(steps[i].b)
		states[i].V = alongField(states[i].V, states[i].B, in.axis)
	}
	// Gas that is fed in slower than sound, or not at all, meets a wall. Its motion is odd about the
	// surface's own: with any other, the mirrored field would feed the waves that it reflects.
	if !in.outrunsItsWaves(ghosts[reach-1].given) {
		twice := in.velocityOnSide(&states).Times(2)
		for i, image := range images {
			states[i] = steps[i].apply(image)
			states[i].V = threeVelocity(twice.Minus(fourVelocity(image.V)))
		}
	}
	for layer := in.deepest(); layer < 0; layer++ {
		cell := in.patch.Gas.Cell(states[reach+layer])
		put(in.patch, in.all.register, in.cell(column, layer), &cell, ghosts[reach+layer].tracers)
	}
}

// velocityOnSide returns u.
func (in *inlet) velocityOnSide(states *[reach]physics.Primitive) physics.Vec3 {
	var each [3][reach]float64
	for i := range states {
		u := fourVelocity(states[i].V)
		each[0][i], each[1][i], each[2][i] = u[0], u[1], u[2]
	}
	return physics.Vec3{in.all.onSide(each[0]), in.all.onSide(each[1]), in.all.onSide(each[2])}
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
	flux.Mass, flux.Energy = flux.Mass+rate*u[physics.Mass], flux.Energy+rate*u[physics.Energy]
	flux.Momentum = flux.Momentum.PlusTimes(rate, u.Momentum())
	for k, y := range surface.tracers {
		flux.Tracers[k] += rate * u[physics.Mass] * y
	}
}
