package sides

import (
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// The flux of the gas through the faces of a side.

// newFaces returns the table of a rim's faces, which it hands to the patch.
func (r *rim) newFaces() *patch.Table[patch.Flux] {
	faces := patch.NewTable[patch.Flux](r.planes(r.patch.Own(), 0, 0))
	for i := range faces.Values {
		faces.Values[i] = patch.Flux{Rule: r.plainRule(), Tracers: make([]float64, r.patch.Tracers)}
	}
	r.patch.Amendments.Faces[r.axis] = append(r.patch.Amendments.Faces[r.axis], faces)
	return faces
}

// plainRule holds where no state is given.
func (r *rim) plainRule() patch.Rule {
	if r.Kind == halo.Diode {
		return [2]patch.Rule{patch.OnlyDown, patch.OnlyUp}[r.end]
	}
	return patch.Free
}

// giveFaces sets the flux where the mesh has no say in it: at a conductor, and where a stream enters faster than its waves.
func (in *inlet) giveFaces(r patch.Register) {
	for face := range in.faces.Cells() {
		flux, first := in.faces.At(face), in.ghost(face, -1)
		stream := first.state
		if in.Kind == halo.Conductor {
			stream.B = physics.Vec3{} // its field is not given
		}
		switch {
		case !first.isHeld:
			*flux = patch.Flux{Rule: in.plainRule(), Tracers: flux.Tracers}
			clear(flux.Tracers)
		case in.outrunsItsWaves(stream):
			flux.Rule = patch.Given
			in.carry(face, flux)
			// If the mesh's gas presses harder than the stream, the side bears it as a wall does.
			own := flux.Momentum[in.axis]
			flux.Momentum[in.axis] = max(own, in.wallPressure(in.state(r, face, 0))*in.factorsAt(0).Area[in.axis])
			flux.Borne = flux.Momentum[in.axis] - own
		case in.Kind == halo.Conductor:
			flux.Rule = patch.Solid
			in.carry(face, flux)
			in.evaporate(first, in.state(r, face, 0).Rho, flux)
		default:
			flux.Rule = patch.Free
		}
	}
}

func (r *rim) outrunsItsWaves(stream physics.Primitive) bool {
	return stream.V[r.axis]*r.inwards() > 0 && r.patch.Gas.IsSuperfast(stream, r.axis)
}

// wallPressure is Rusanov's flux of momentum between a gas and its mirror image. It is zero if the gas draws away.
func (r *rim) wallPressure(gas physics.Primitive) float64 {
	towards := -r.inwards() * gas.V[r.axis]
	inertia, speed := r.patch.Gas.Cell(gas).Xi, r.patch.Gas.SpeedBound(gas, r.axis)
	return max(0, gas.P+inertia*towards*(speed+max(towards, 0)))
}

// carry sets the flux that a column's given gas has on the side.
func (in *inlet) carry(column [3]int, flux *patch.Flux) {
	var each [reach]physics.State
	var held [reach]*ghost
	for i := range each {
		layer := i - reach
		if held[i] = in.ghost(column, layer); !held[i].isHeld {
			held[i] = in.ghost(column, -1)
		}
		gas := held[i].state
		gas.B = physics.Vec3{}
		each[i] = in.patch.Gas.Flux(gas, in.axis)
	}
	onSide := func(field int, times func(*ghost) float64) float64 {
		var ghosts [reach]float64
		for i := range ghosts {
			ghosts[i] = each[i][field] * in.factorsAt(i - reach).Area[in.axis] * times(held[i])
		}
		line := extrapolate(ghosts)
		return in.all.onPlane(&line, 0)
	}
	once := func(*ghost) float64 { return 1 }
	flux.Mass, flux.Energy = onSide(physics.Mass, once), onSide(physics.Energy, once)
	for k := range flux.Momentum {
		flux.Momentum[k] = onSide(physics.Momentum+k, once)
	}
	for k := range flux.Tracers {
		flux.Tracers[k] = onSide(physics.Mass, func(g *ghost) float64 { return g.tracers[k] })
	}
}
