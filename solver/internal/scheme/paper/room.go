// Package paper is the room of Wu and Shu's entropy-conservative and entropy-stable schemes.
package paper

import (
	"math"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/paperflux"
	"rmhd/solver/internal/kernel/generated/paperrows"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/stencil"
	"rmhd/solver/internal/team"
)

// Method is one of the paper's schemes.
type Method struct {
	// Weights are those of the central derivative; their number is the k of order 2k.
	Weights []float64
	// Order is that of the dissipation, and 0 if the scheme conserves entropy.
	Order      int
	Eigen, Roe bool
}

// Derivative returns the Weights for a design order. Twice these are the paper's α_{k,r}.
func Derivative(order int) []float64 {
	k := (order + 1) / 2
	weights := make([]float64, k)
	numerator, denominator := -1, 1
	for r := 1; r <= k; r++ {
		numerator *= -(k - r + 1)
		denominator *= k + r
		weights[r-1] = float64(numerator) / float64(denominator*r)
	}
	return weights
}

// Traits says what the method is.
func (m Method) Traits() scheme.Traits {
	t := scheme.Traits{Depth: len(m.Weights), Derivative: m.Weights, Dissipates: m.Order > 0, HasBases: true}
	if t.Dissipates {
		t.Depth = stencil.Depth(m.Order)
	}
	return t
}

// Needs returns what the stepper must provide. The limiter rests on Euler steps that keep a cell admissible.
func (Method) Needs(decomp.Mesh) scheme.Needs {
	return scheme.Needs{
		StepRule: metric.PlainRule(), SafeShare: 0.7, SafeShareIn1D: 0.6, MostCFL: math.Inf(1), EulerSteps: true,
		Fade: 5, Dominant: math.Inf(1),
		// Each tile costs about one row extra to start.
		Tiling: patch.Tiling{Tallest: 128, Shortest: 6, Widest: 128}, RoomBytes: 10 << 20,
	}
}

type room struct {
	// Task is the present one.
	scheme.Task
	Method
	path         paperrows.Path
	reach, depth int
	alpha        paperflux.Weights
	stencil      *stencil.Stencil // nil if the scheme conserves entropy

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

// NewRooms returns the method for each thread.
func (m Method) NewRooms(_ *patch.Set, threads []*team.Thread) (rooms []scheme.Room) {
	for _, on := range threads {
		rooms = append(rooms, m.newRoom(paperrows.Path(on.Kernels)))
	}
	return rooms
}

func (m Method) newRoom(path paperrows.Path) *room {
	w := &room{Method: m, path: path, reach: len(m.Weights), depth: m.Traits().Depth}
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

// recover takes Newton's method from the last ξ, which settles nearly every
// cell; the rest get the guarded method.
func (w *room) recover(first [3]int, n int) {
	const newtonSteps = 6
	out := patch.Cells(w.Out, first)
	w.path.Begin(n, patch.Cells(w.In, first), out, w.recovery)
	pending := true
	for i := 0; pending && i < newtonSteps; i++ {
		pending = w.path.Iterate(n, w.Gas, w.recovery) > 0
	}
	copy(w.Out.From(first, patch.FieldXi), w.recovery.Values(paperflux.RecoveryXi, n))
	if !pending {
		return
	}
	for i, flag := range w.recovery.Values(paperflux.RecoveryPending, n) {
		if flag > 0 {
			cell, ok := w.Gas.RecoverCell(out.At(i).U)
			if out.Set(i, cell); !ok {
				w.Fail(w.Patch, decomp.Moved(first, 0, i))
			}
		}
	}
}

func (w *room) DivB(line patch.Line, in patch.Register, _ bool) row.Row[float64] {
	register, first, n := line.Registers[in], line.First, line.N
	clear(w.scalar.Values(0, n+row.Lanes))
	for axis, over := range line.OverSpacing {
		for r := 1; r <= w.reach && over > 0; r++ {
			below := register.From(decomp.Moved(first, axis, -r), physics.Field+axis)
			above := register.From(decomp.Moved(first, axis, r), physics.Field+axis)
			w.path.AddDerivative(n, w.Weights[r-1]*over, row.Over(below), row.Over(above), w.scalar)
		}
	}
	return w.scalar
}

// findZigzags fails the cells of a row that zigzag along an axis, given the rows
// on each side, before the oscillation can grow enough to make them inadmissible.
func (w *room) findZigzags(first [3]int, n int, below, points, above row.Row[physics.Point]) {
	watching := w.Positivity && !w.Limited
	if !watching || w.path.Magnetised(n, w.Gas, points) <= 0 || w.path.Zigzag(n, w.Gas, below, points, above, w.scalar) <= 0 {
		return
	}
	for i, flag := range w.scalar.Values(0, n) {
		if flag > 0 {
			w.Fail(w.Patch, decomp.Moved(first, 0, i))
		}
	}
}
