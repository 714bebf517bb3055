package ct5flux

import (
	"math"
	"unsafe"

	"rmhd/physics"
)

// A cell counts half of each face's production. On an open side the rest passes for entropy that has crossed the side,
// which is far off at a jump, where the production is as large as the colder cell's β. These formulas put it where it arises.

// FaceProduction is the place of the Production in a row of Face.
const FaceProduction = int(unsafe.Offsetof(Face{}.Production) / 8)

// Replace gives a face another flux of the gas, and the production that goes with it.
func (face *Face) Replace(l, r *Point, mass float64, momentum physics.Vec3, energy float64) {
	flux := gasVector{mass, momentum, energy}
	face.Gas, face.Production = flux, max(0, face.Production+jumpOfW(l, r).dot(face.Gas.plusTimes(-1, flux)))
}

// ProducedInside returns the part of a face's production that arises in the mesh. Heat makes entropy in the colder gas.
func ProducedInside(production float64, own, ghost *Point) float64 {
	return production * (own.theta() / (own.theta() + ghost.theta()))
}

// ProducedByStream is ProducedInside where the flux is a stream's own. The stream brings
// only its own entropy, also if the side bears some of the mesh's pressure.
func ProducedByStream(production float64, axis int, stream *Point, borne float64) float64 {
	return max(0, production-math.Abs(stream.gasVariables().Momentum[axis])*borne)
}
