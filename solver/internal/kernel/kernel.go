// Package kernel applies formulas to rows of cells.
//
// Each function under a //kernel:rows directive in formulas/ handles one cell or
// face. From it, go generate derives a method with the same name in generated/,
// which runs its translation to vector or to portable scalar code. A cell takes
// the same instructions wherever it falls in a row.
package kernel

import "rmhd/physics"

//go:generate go run rmhd/solver/internal/kernelgen
//go:generate env RMHD_PIN=1 go test -count=1 -vet=off -run TestPinned ./generated/...

// Ahead marks a row of cells that a kernel does not use, but that the vector
// paths fetch into the cache meanwhile, for a later one.
type Ahead physics.Cell

// Soon is Ahead for a row of single numbers.
type Soon float64
