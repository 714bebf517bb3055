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

// givenFaces set the flux where the mesh has no say in it: at a conductor, and where a stream enters faster than its waves.
type givenFaces struct {
	*inlet
	fluxes *patch.Table[patch.Flux]
	// thrust is the flux of normal momentum that the given gas has.
	thrust           *patch.Table[float64]
	updating, giving *pass
}

// newGivenFaces returns nil unless the patch touches the side.
func newGivenFaces(in *inlet) *givenFaces {
	if in.distance > 0 {
		return nil
	}
	f := &givenFaces{inlet: in, fluxes: in.newFaces()}
	f.thrust = patch.NewTable[float64](f.fluxes.Block)
	if f.updating, f.giving = in.newPass(f.fluxes.Block, f.updateFace), in.newPass(f.fluxes.Block, f.giveFace); in.Kind == halo.Conductor {
		f.updating, f.giving = &pass{team: in.all.team}, in.newPass(f.fluxes.Block, f.giveSurface)
	}
	return f
}

func (f *givenFaces) updateFace(_ int, face [3]int) {
	ghosts, flux := f.column(face), f.fluxes.At(face)
	if first := &ghosts[reach-1]; first.isHeld && f.outrunsItsWaves(first.given) {
		var states [reach]physics.Primitive
		for i := range states {
			states[i] = heldOrFirst(ghosts, i).given
		}
		f.carry(&states, ghosts, flux)
		*f.thrust.At(face) = flux.Momentum[f.axis]
		return
	}
	*flux = patch.Flux{Rule: f.plainRule(), Tracers: flux.Tracers}
	if clear(flux.Tracers); ghosts[reach-1].isHeld {
		flux.Rule = patch.Free
	}
	*f.thrust.At(face) = 0
}

func (f *givenFaces) giveFace(_ int, face [3]int) {
	thrust, flux := *f.thrust.At(face), f.fluxes.At(face)
	if thrust == 0 {
		return
	}
	first := &f.column(face)[reach-1]
	if flux.Rule = patch.Given; f.hasFreeField(first) && !f.outrunsItsWaves(f.stream(first, face)) {
		flux.Rule = patch.Free
	}
	f.bear(flux, thrust, f.state(face, 0))
}

// bear lets the side act as a wall if the mesh's gas presses harder than the stream.
func (f *givenFaces) bear(flux *patch.Flux, thrust float64, inside physics.Primitive) {
	flux.Momentum[f.axis] = max(thrust, f.wallPressure(inside))
	flux.Borne = flux.Momentum[f.axis] - thrust
}

// giveSurface is giveFace for a conductor, whose feed follows the field.
func (f *givenFaces) giveSurface(_ int, face [3]int) {
	ghosts, flux, inside := f.column(face), f.fluxes.At(face), f.state(face, 0)
	first := &ghosts[reach-1]
	*flux = patch.Flux{Rule: patch.Solid, Tracers: flux.Tracers}
	if clear(flux.Tracers); first.given.V[f.axis] != 0 {
		var states [reach]physics.Primitive
		for i := range states {
			states[i] = ghosts[i].given
			states[i].V = alongField(states[i].V, f.load(face, i-reach).U.Field(), f.axis)
		}
		f.carry(&states, ghosts, flux)
	}
	if f.outrunsItsWaves(first.given) {
		flux.Rule = patch.Given
		f.bear(flux, flux.Momentum[f.axis], inside)
	} else {
		f.evaporate(first, inside.Rho, flux)
	}
}

func (r *rim) outrunsItsWaves(stream physics.Primitive) bool {
	return stream.V[r.axis]*r.inwards() > 0 && r.patch.Gas.IsSuperfast(stream, r.axis)
}

// wallPressure is Rusanov's flux of momentum between a gas and its mirror image. If the
// mesh's gas presses harder than a stream that enters, the side bears it as a wall does.
func (r *rim) wallPressure(gas physics.Primitive) float64 {
	pressure := gas.P
	if towards := -r.inwards() * gas.V[r.axis]; towards > 0 {
		pressure += r.patch.Gas.Cell(gas).Xi * towards * (r.patch.Gas.SpeedBound(gas, r.axis) + towards)
	}
	return pressure * r.factorsAt(0).Area[r.axis]
}

// carry sets the flux that the gas of a column's ghost cells has on the side.
func (f *givenFaces) carry(states *[reach]physics.Primitive, ghosts *[reach]ghost, flux *patch.Flux) {
	var each [len(physics.State{})][reach]float64
	for i, gas := range states {
		gas.B = physics.Vec3{}
		for field, value := range f.patch.Gas.Flux(gas, f.axis) {
			each[field][i] = value * f.factorsAt(i - reach).Area[f.axis]
		}
	}
	flux.Mass, flux.Energy = f.all.onSide(each[physics.Mass]), f.all.onSide(each[physics.Energy])
	for k := range flux.Momentum {
		flux.Momentum[k] = f.all.onSide(each[physics.Momentum+k])
	}
	for k := range flux.Tracers {
		held := each[physics.Mass]
		for i := range held {
			held[i] *= heldOrFirst(ghosts, i).tracers[k]
		}
		flux.Tracers[k] = f.all.onSide(held)
	}
}
