// Package paper is the room of Wu and Shu's entropy-conservative and entropy-stable schemes.
package paper

import (
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/kernel/formulas/paperflux"
	"rmhd/solver/internal/kernel/generated/paperrows"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/stencil"
)

// Method is one of the paper's schemes.
type Method struct {
	// Weights are those of the central derivative; their number is the k of order 2k.
	Weights []float64
	// Order is that of the dissipation, and 0 if the scheme conserves entropy.
	Order      int
	Eigen, Roe bool
}

// Traits returns what the solver must provide for the method.
func (m Method) Traits() scheme.Traits {
	// Each tile costs about one row extra to start.
	t := scheme.Traits{Derivative: m.Weights, HasBases: true, Depth: len(m.Weights), Fade: 5, StepRule: metric.PlainRule(), Tiling: block.Tiling{Tallest: 128, Shortest: 6, Widest: 128}, RoomBytes: 10 << 20}
	if m.Order > 0 {
		t.Depth = stencil.Depth(m.Order)
	}
	return t
}

type room struct {
	scheme.Setting
	Method
	path         paperrows.Path
	reach, depth int
	alpha        paperflux.Weights
	stencil      *stencil.Stencil // nil if the scheme conserves entropy

	plan *scheme.Plan
	to   scheme.Receiver

	// points and pairs are rings along the axis of the march.
	points   [paperflux.WindowCells + 1]row.Row[physics.Point]
	pairs    [paperflux.MaxReach][paperflux.MaxReach]row.Row[physics.PairFlux]
	faces    [2]row.Row[paperflux.Face]
	pairsX   [paperflux.MaxReach]row.Row[physics.PairFlux]
	basis    row.Row[physics.Basis]
	loss     row.Row[paperflux.Dissipation]
	rate     row.Row[paperflux.Rate]
	change   row.Row[physics.State]
	recovery row.Row[physics.Recovery]
	scalar   row.Row[float64]

	eigen      row.Row[physics.Eigensystem]
	waves      row.Row[paperflux.Waves]
	amplitudes row.Row[paperflux.Amplitudes]
}

// NewRoom returns the method for one thread.
func (m Method) NewRoom(setting scheme.Setting) scheme.Room {
	w := &room{Setting: setting, Method: m, path: paperrows.Path(setting.Path), reach: len(m.Weights), depth: m.Traits().Depth}
	if m.Order > 0 {
		w.stencil = stencil.New(m.Order)
	}
	for r, weight := range m.Weights {
		w.alpha[r] = 2 * weight
	}
	row.Lay(w.allocate)
	return w
}

func (w *room) allocate(arena *row.Arena) {
	for i := range 2*w.depth + 1 {
		row.Take(arena, &w.points[i])
	}
	for r := range w.reach {
		row.Take(arena, &w.pairsX[r])
		for i := range r + 1 {
			row.Take(arena, &w.pairs[r][i])
		}
	}
	row.Take(arena, &w.faces[0], &w.faces[1])
	row.Take(arena, &w.basis)
	row.Take(arena, &w.loss)
	row.Take(arena, &w.rate)
	row.Take(arena, &w.change)
	row.Take(arena, &w.recovery)
	row.Take(arena, &w.scalar)
	if w.Eigen {
		row.Take(arena, &w.eigen)
		row.Take(arena, &w.waves)
		row.Take(arena, &w.amplitudes)
	}
}

// Recover takes Newton's method from the last ξ, which settles nearly every
// cell; the rest get the guarded method.
func (w *room) Recover(first [3]int, n int, _ row.Row[physics.State], plan *scheme.Plan) {
	const newtonSteps = 6
	out := block.Cells(plan.Out, first)
	w.path.Begin(n, block.Cells(plan.In, first), out, w.recovery)
	pending := true
	for i := 0; pending && i < newtonSteps; i++ {
		pending = w.path.Iterate(n, w.Gas, w.recovery) > 0
	}
	copy(plan.Out.From(first, scheme.FieldXi), w.recovery.Values(paperflux.RecoveryXi, n))
	if !pending {
		return
	}
	for i, flag := range w.recovery.Values(paperflux.RecoveryPending, n) {
		if flag > 0 {
			cell, ok := w.Gas.RecoverCell(out.At(i).U)
			if out.Set(i, cell); !ok {
				w.Fail(block.Moved(first, 0, i))
			}
		}
	}
}

func (w *room) DivB(register *halo.Grid, first [3]int, n int, _ bool) row.Row[float64] {
	clear(w.scalar.Values(0, n+row.Lanes))
	for axis, over := range w.OverSpacing {
		for r := 1; r <= w.reach && over > 0; r++ {
			below := register.From(block.Moved(first, axis, -r), physics.Field+axis)
			above := register.From(block.Moved(first, axis, r), physics.Field+axis)
			w.path.AddDerivative(n, w.Weights[r-1]*over, row.Over(below), row.Over(above), w.scalar)
		}
	}
	return w.scalar
}

// findZigzags fails the cells of a row that zigzag along an axis, given the rows
// on each side, before the oscillation can grow enough to make them inadmissible.
func (w *room) findZigzags(first [3]int, n int, below, points, above row.Row[physics.Point]) {
	watching := w.plan.Positivity && w.plan.Shares == nil
	if !watching || w.path.Magnetised(n, w.Gas, points) <= 0 || w.path.Zigzag(n, w.Gas, below, points, above, w.scalar) <= 0 {
		return
	}
	for i, flag := range w.scalar.Values(0, n) {
		if flag > 0 {
			w.Fail(block.Moved(first, 0, i))
		}
	}
}
