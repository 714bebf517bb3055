package kernel

import "rmhd/physics"

// Rate is what the faces of a cell do to it, summed over directions: the
// divergence of the flux and of B, and the entropy removed per volume and time.
type Rate struct {
	Divergence physics.State
	DivB       float64
	Production float64
}

// difference starts a rate with one direction, or adds that direction to it.
//
//kernel:rows
func difference(add bool, overSpacing float64, lower, upper *Face, rate *Rate) {
	if !add {
		*rate = Rate{}
	}
	for k := range rate.Divergence {
		rate.Divergence[k] += overSpacing * (upper.Flux.F[k] - lower.Flux.F[k])
	}
	rate.DivB += overSpacing * (upper.Flux.NormalB - lower.Flux.NormalB)
	rate.Production += 0.5 * overSpacing * (upper.Production + lower.Production)
}

// park keeps a partial rate in the cell that the stage will overwrite.
//
//kernel:rows
func park(rate *Rate, cell *physics.Cell) { *cell = physics.Cell{U: rate.Divergence, Xi: rate.DivB} }

//kernel:rows
func resume(cell *physics.Cell, rate *Rate) { *rate = Rate{Divergence: cell.U, DivB: cell.Xi} }

// change returns dU/dt, eq. (2Dsemischeme).
func change(point *physics.Point, rate *Rate) (dU physics.State) {
	for k, s := range point.Source() {
		dU[k] = -(rate.Divergence[k] + s*rate.DivB)
	}
	return dU
}

//kernel:rows
func entropyChange(point *physics.Point, rate *Rate, result *float64) {
	*result = point.W.Dot(change(point, rate))
}

// Mix is one Runge-Kutta stage: out = in + Σ Pull (earlier - in) + Dt dU/dt.
// In this form a constant state stays constant, whatever the coefficients.
type Mix struct {
	Pull [2]float64
	Dt   float64
}

// advance takes a stage that draws on the given number of earlier states, and
// starts the recovery of its result.
//
//kernel:rows earlier=0..2
func advance(earlier int, mix Mix, point *physics.Point, rate *Rate, in, first, second, out *physics.Cell, recovery *physics.Recovery) {
	for k, dU := range change(point, rate) {
		step := mix.Dt * dU
		if earlier > 0 {
			step += mix.Pull[0] * (first.U[k] - in.U[k])
		}
		if earlier > 1 {
			step += mix.Pull[1] * (second.U[k] - in.U[k])
		}
		out.U[k] = in.U[k] + step
	}
	*recovery = physics.NewRecovery(out.U, in.Xi)
}

// iterate returns 1 while any cell is pending.
//
//kernel:rows reduce=max
func iterate(gas physics.Gas, recovery *physics.Recovery) float64 {
	gas.Iterate(recovery)
	return recovery.Pending
}
