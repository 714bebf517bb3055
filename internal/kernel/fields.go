package kernel

import (
	"unsafe"

	"rmhd/physics"
)

// Ahead marks a row of cells that a kernel does not use, but that the vector
// path fetches into the cache meanwhile, for a later one.
type Ahead physics.Cell

// The places of single fields in their rows, for row.Part and Row.Values.
const (
	CellXi          = int(unsafe.Offsetof(physics.Cell{}.Xi) / 8)
	PointW          = int(unsafe.Offsetof(physics.Point{}.W) / 8)
	RecoveryXi      = int(unsafe.Offsetof(physics.Recovery{}.Xi) / 8)
	RecoveryPending = int(unsafe.Offsetof(physics.Recovery{}.Pending) / 8)
	LossProduction  = int(unsafe.Offsetof(Dissipation{}.Production) / 8)
	RateProduction  = int(unsafe.Offsetof(Rate{}.Production) / 8)
	WavesUnit       = int(unsafe.Offsetof(Waves{}.Unit) / 8)
)
