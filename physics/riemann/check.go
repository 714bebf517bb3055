package riemann

import (
	"fmt"
	"math"

	"rmhd/physics"
)

// check sets Residual, and reports why the solution is not a regular one. It
// uses the conservation laws as the numerical schemes have them, and none of
// the formulas that found the waves.
func (s *Solution) check() error {
	edge := -1.0
	for _, w := range s.Waves() {
		if min(w.Head, w.Tail) < edge-tolerance {
			return fmt.Errorf("the %s overtakes its neighbour", w.Name())
		}
		edge = max(w.Head, w.Tail)
		if err := s.checkDirection(w); err != nil {
			return err
		}
		residual := w.residual(s.Gas)
		if !(residual <= tolerance) {
			return fmt.Errorf("the %s misses the jump conditions by %.1e", w.Name(), residual)
		}
		s.Residual = max(s.Residual, residual)
	}
	return nil
}

// checkDirection holds a fan to spreading, and a shock to Lax's condition that
// its own characteristics run into it.
func (s *Solution) checkDirection(w Wave) error {
	switch {
	case w.fan != nil:
		for i, node := range w.fan.nodes[1:] {
			if w.fan.side*(node.speed-w.fan.nodes[i].speed) > tolerance {
				return fmt.Errorf("the %s folds over", w.Name())
			}
		}
	case w.Family == Fast || w.Family == Slow:
		side, behind := math.Copysign(1, w.Head-w.Behind.V[0]), newFluid(w.Behind, s.Gas)
		if side*(w.Head-behind.magnetosonicSpeed(w.Family, side)) > tolerance {
			return fmt.Errorf("the %s outruns its own characteristics", w.Name())
		}
	}
	return nil
}

// residual is the error in the integral form of the conservation laws across
// the wave, [F - λU] + ∫U dλ = 0. Mass, field, and momentum with energy are
// each measured against their own size.
func (w Wave) residual(gas physics.Gas) float64 {
	ahead, behind := gas.Conserved(w.Ahead), gas.Conserved(w.Behind)
	fluxAhead, fluxBehind := gas.Flux(w.Ahead, 0), gas.Flux(w.Behind, 0)
	var inside physics.State
	if w.fan != nil {
		inside = w.fan.content(gas)
	}
	group := [len(inside)]int{0, 1, 1, 1, 2, 2, 2, 1}
	var errs, sizes [3]float64
	for k, g := range group {
		miss := fluxBehind[k] - w.Tail*behind[k] - (fluxAhead[k] - w.Head*ahead[k]) + inside[k]
		errs[g] = max(errs[g], math.Abs(miss))
		sizes[g] = max(sizes[g], math.Abs(ahead[k]), math.Abs(behind[k]), math.SmallestNonzeroFloat64)
	}
	return max(errs[0]/sizes[0], errs[1]/sizes[1], errs[2]/sizes[2])
}

// content integrates U dλ from head to tail, by Richardson's extrapolation of
// the trapezoidal rule between each two nodes.
func (f *fan) content(gas physics.Gas) (sum physics.State) {
	add := func(weight float64, a, b fanNode) {
		ua, ub := gas.Conserved(f.point(a).Primitive), gas.Conserved(f.point(b).Primitive)
		for k := range sum {
			sum[k] += weight * (ua[k] + ub[k]) / 2 * (b.speed - a.speed)
		}
	}
	for i, to := range f.nodes[1:] {
		from := f.nodes[i]
		middle := f.advance(from, (to.length-from.length)/2)
		add(4.0/3, from, middle)
		add(4.0/3, middle, to)
		add(-1.0/3, from, to)
	}
	return sum
}
