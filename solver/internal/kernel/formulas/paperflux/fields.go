// Package paperflux holds the formulas of Wu and Shu's schemes.
package paperflux

import (
	"unsafe"

	"rmhd/physics"
)

// The places of single fields in their rows, for row.Part and Row.Values.
const (
	RecoveryXi      = int(unsafe.Offsetof(physics.Recovery{}.Xi) / 8)
	RecoveryPending = int(unsafe.Offsetof(physics.Recovery{}.Pending) / 8)
	PointW          = int(unsafe.Offsetof(physics.Point{}.W) / 8)
	LossProduction  = int(unsafe.Offsetof(Dissipation{}.Production) / 8)
	RateProduction  = int(unsafe.Offsetof(Rate{}.Production) / 8)
	WavesUnit       = int(unsafe.Offsetof(Waves{}.Unit) / 8)
)
