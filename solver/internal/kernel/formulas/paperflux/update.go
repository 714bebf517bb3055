package paperflux

import "rmhd/physics"

// Rate is what the faces of a cell do to it, summed over directions: the
// divergence of the flux and of B, and the entropy removed per volume and time.
type Rate struct {
	Divergence physics.State
	DivB       float64
	Production float64
}

// Difference starts a rate with one direction, or adds that direction to it.
//
//kernel:rows
func Difference(add bool, overSpacing float64, lower, upper *Face, rate *Rate) {
	if !add {
		*rate = Rate{}
	}
	for k := range rate.Divergence {
		rate.Divergence[k] += overSpacing * (upper.Flux.F[k] - lower.Flux.F[k])
	}
	rate.DivB += overSpacing * (upper.Flux.NormalB - lower.Flux.NormalB)
	rate.Production += 0.5 * overSpacing * (upper.Production + lower.Production)
}

// Park keeps a partial rate in the cell that the stage will overwrite.
//
//kernel:rows
func Park(rate *Rate, cell *physics.Cell) { *cell = physics.Cell{U: rate.Divergence, Xi: rate.DivB} }

// Resume takes up a parked rate.
//
//kernel:rows
func Resume(cell *physics.Cell, rate *Rate) { *rate = Rate{Divergence: cell.U, DivB: cell.Xi} }

// Change gives dU/dt, eq. (65).
//
//kernel:rows
func Change(point *physics.Point, rate *Rate, dU *physics.State) {
	for k, s := range point.Source() {
		dU[k] = -(rate.Divergence[k] + s*rate.DivB)
	}
}

// EntropyChange gives W·dU/dt.
//
//kernel:rows
func EntropyChange(point *physics.Point, dU *physics.State, result *float64) {
	*result = point.W.Dot(*dU)
}

// AddDerivative adds one term of a central difference.
//
//kernel:rows
func AddDerivative(weight float64, below, above, total *float64) {
	*total += weight * (*above - *below)
}

// Begin starts the recovery of a stage's result from the ξ of its input.
//
//kernel:rows
func Begin(in, out *physics.Cell, recovery *physics.Recovery) {
	*recovery = physics.NewRecovery(out.U, in.Xi)
}

// Iterate returns 1 while any cell is pending.
//
//kernel:rows reduce=max
func Iterate(gas physics.Gas, recovery *physics.Recovery) float64 {
	gas.Iterate(recovery)
	return recovery.Pending
}
