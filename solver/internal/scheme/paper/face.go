package paper

import (
	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/paperflux"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/stencil"
)

// crossing is what a row of n faces needs: the cells on both sides along its
// axis, and the two-point fluxes across it in the order of paperflux.Combine.
type crossing struct {
	axis, n int
	left    [3]int // the cell before the first face
	cells   [paperflux.WindowCells]row.Row[physics.Point]
	pairs   [paperflux.MaxPairs]row.Row[physics.PairFlux]
	// ahead holds rows that will be needed soon, to fetch from memory meanwhile.
	ahead [2]row.Span[physics.Cell]
}

// face computes the numerical flux of a row of faces.
func (w *room) face(c *crossing, faces row.Row[paperflux.Face]) {
	if w.stencil != nil {
		w.dissipate(c)
	}
	w.path.Combine(c.n, w.reach, w.alpha, &c.pairs, w.loss, faces)
	if w.Limited {
		right := decomp.Moved(c.left, c.axis, 1)
		w.path.Limit(c.n, w.Gas, c.axis, w.LowSpeeds[c.axis], patch.Cells(w.In, c.left), patch.Cells(w.In, right),
			row.Over(w.Shares.From(c.left, 0)), row.Over(w.Shares.From(right, 0)), faces)
	} else {
		w.tallyOutflow(c)
	}
}

// dissipate fills w.loss.
func (w *room) dissipate(c *crossing) {
	var variables [paperflux.WindowCells]row.Row[physics.State]
	for i := range 2 * w.depth {
		variables[i] = row.Part[physics.State](c.cells[i], paperflux.PointW)
	}
	left, right := c.cells[w.depth-1], c.cells[w.depth]
	w.path.FaceBasis(c.n, w.Gas, c.axis, left, right, w.basis)
	if !w.Eigen {
		w.path.Dissipate(c.n, w.stencil, w.basis, &variables, w.loss, c.ahead[0], c.ahead[1])
		return
	}

	production := row.Part[float64](w.loss, paperflux.LossProduction)
	w.path.EigenProblem(c.n, w.Gas, c.axis, left, right, w.basis, w.eigen)
	for range physics.JacobiSweeps {
		w.path.EigenSweep(c.n, w.eigen)
	}
	w.path.EigenWaves(c.n, w.Roe, w.eigen, w.waves, production)
	for j := range 2*w.depth - 1 {
		w.path.EigenProject(c.n, w.basis, w.eigen, variables[j], variables[j+1], row.Part[paperflux.Amplitudes](w.amplitudes, j))
	}
	for wave := range len(physics.State{}) {
		w.path.EigenDamp(c.n, w.stencil, row.Part[stencil.Differences](w.amplitudes, wave*stencil.MaxDifferences),
			row.Part[float64](w.waves, paperflux.WavesUnit), row.Part[float64](w.waves, wave), row.Part[float64](w.loss, wave), production)
	}
	w.path.EigenExpand(c.n, w.basis, w.eigen, row.Part[physics.State](w.loss, 0))
}

// tallyOutflow adds up the numerical entropy flux, eq. (64), through those
// faces of a row that lie on a boundary of the domain.
func (w *room) tallyOutflow(c *crossing) {
	for side := range 2 {
		// How far the boundary lies beyond the first face.
		lane, n := side*w.Size[c.axis]-1-c.left[c.axis], c.n
		if c.axis == 0 {
			n = 1
		}
		if !w.OnBoundary(c.axis, side) || lane < 0 || lane > c.n-n {
			continue
		}
		weight, flux := float64(2*side-1)*w.OverSpacing[c.axis], w.scalar
		cell := func(offset int) row.Row[physics.Point] { return c.cells[w.depth-1+offset].Shift(lane) }
		w.path.DissipatedEntropy(n, weight, cell(0), cell(1), w.loss.Shift(lane), flux)
		for r, i := 1, 0; r <= w.reach; r++ {
			for left := 1 - r; left <= 0; left, i = left+1, i+1 {
				w.path.AddPairEntropy(n, c.axis, weight*w.alpha[r-1], cell(left), cell(left+r), c.pairs[i].Shift(lane), flux)
			}
		}
		w.Add(w.Sum(ledger.SumOutflow), n, flux)
		if w.stencil == nil || w.Observes {
			continue
		}
		// At a jump, half of the production would swamp the entropy that a side lets through.
		w.path.ColdSideEntropy(n, weight, cell(0), cell(1), w.loss.Shift(lane), flux)
		w.Add(w.Sum(ledger.SumOutflow), n, flux)
		w.path.ColdSideEntropy(n, -weight, cell(0), cell(1), w.loss.Shift(lane), flux)
		w.Add(w.Sum(ledger.SumProduction), n, flux)
	}
}
