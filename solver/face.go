package solver

import (
	"rmhd/internal/kernel"
	"rmhd/internal/kernel/row"
	"rmhd/internal/stencil"
	"rmhd/physics"
)

// crossing is what a row of n faces needs: the cells on both sides along its
// axis, and the two-point fluxes across it in the order of kernel.Combine.
type crossing struct {
	axis, n int
	left    [3]int // the cell before the first face
	cells   [kernel.WindowCells]row.Row[physics.Point]
	pairs   [kernel.MaxPairs]row.Row[physics.PairFlux]
	// ahead holds rows that will be needed soon, to fetch from memory meanwhile.
	ahead [2]row.Span[physics.Cell]
}

// face computes the numerical flux of a row of faces.
func (w *worker) face(c *crossing, faces row.Row[kernel.Face]) {
	if w.stencil != nil {
		w.dissipate(c)
	}
	w.path.Combine(c.n, w.reach, w.alpha, &c.pairs, w.loss, faces)
	if p := &w.plan; p.shares != nil {
		right := moved(c.left, c.axis, 1)
		w.path.Limit(c.n, w.gas, c.axis, p.lowSpeeds[c.axis], cells(p.in, c.left), cells(p.in, right),
			row.Over(p.shares.From(c.left, 0)), row.Over(p.shares.From(right, 0)), faces)
	} else {
		w.tallyOutflow(c)
	}
}

// dissipate fills w.loss.
func (w *worker) dissipate(c *crossing) {
	var variables [kernel.WindowCells]row.Row[physics.State]
	for i := range 2 * w.depth {
		variables[i] = row.Part[physics.State](c.cells[i], kernel.PointW)
	}
	left, right := c.cells[w.depth-1], c.cells[w.depth]
	w.path.FaceBasis(c.n, w.gas, c.axis, left, right, w.basis)
	if !w.useEigen {
		w.path.Dissipate(c.n, w.stencil, w.basis, &variables, w.loss, c.ahead[0], c.ahead[1])
		return
	}

	production := row.Part[float64](w.loss, kernel.LossProduction)
	w.path.EigenProblem(c.n, w.gas, c.axis, left, right, w.basis, w.eigen)
	for range physics.JacobiSweeps {
		w.path.EigenSweep(c.n, w.eigen)
	}
	w.path.EigenWaves(c.n, w.useRoe, w.eigen, w.waves, production)
	for j := range 2*w.depth - 1 {
		w.path.EigenProject(c.n, w.basis, w.eigen, variables[j], variables[j+1], row.Part[kernel.Amplitudes](w.amplitudes, j))
	}
	for wave := range len(physics.State{}) {
		w.path.EigenDamp(c.n, w.stencil, row.Part[stencil.Differences](w.amplitudes, wave*stencil.MaxDifferences),
			row.Part[float64](w.waves, kernel.WavesUnit), row.Part[float64](w.waves, wave), row.Part[float64](w.loss, wave), production)
	}
	w.path.EigenExpand(c.n, w.basis, w.eigen, row.Part[physics.State](w.loss, 0))
}
