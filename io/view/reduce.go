package view

import (
	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
)

// tag keeps these messages apart from the halo's.
const tag = 1

// Reduce turns a field on this rank's block into its Share of the view, x fastest, in
// the same memory. Each value is a mean by volume. Every rank must call it.
//
// The mean is taken along one axis after the other, cell by cell in rising order. A
// rank hands an unfinished mean on to the next, so the bits do not depend on the layout.
func (w Window) Reduce(comm halo.Comm, layout decomp.Layout, values []float64) []float64 {
	block := layout.Block(comm.Rank())
	if !w.Touches(block) {
		return nil
	}
	size := block.Size
	for axis := 0; axis < 3 && len(values) > 0; axis++ {
		p := pass{Window: w, comm: comm, layout: layout, axis: axis, inner: 1}
		for _, n := range size[:axis] {
			p.inner *= n
		}
		values, size[axis] = p.run(block, values)
	}
	return values
}

// Touches reports whether Reduce looks at any value of the block.
func (w Window) Touches(block decomp.Block) bool {
	for axis := range 3 {
		if from, to := w.overlap(block, axis); from == to {
			return false
		}
	}
	return true
}

// pass coarsens along one axis.
type pass struct {
	Window
	comm   halo.Comm
	layout decomp.Layout
	axis   int
	// inner is the number of values from one cell to the next along the axis.
	inner int
}

// run returns the coarsened values, and their number along the axis.
func (p pass) run(block decomp.Block, values []float64) ([]float64, int) {
	from, to := p.overlap(block, p.axis)
	factor, length := p.Coarsen[p.axis], block.Size[p.axis]
	if factor == 1 && to-from == length {
		return values, length
	}
	skipped := p.Box.Start[p.axis] - block.Start[p.axis]
	weights := p.weights(from, to)
	// means has a value for each line along the axis.
	means, done := make([]float64, len(values)/length), 0
	if from%factor != 0 {
		p.trade(0, means)
	}
	for outer := range len(means) / p.inner {
		mean := means[outer*p.inner:][:p.inner]
		for i := from; i < to; i++ {
			layer := values[(outer*length+skipped+i)*p.inner:][:p.inner]
			if i%factor == 0 {
				copy(mean, layer)
			} else {
				blend(mean, layer, weights[i-from])
			}
			if (i+1)%factor == 0 {
				done += copy(values[done:], mean)
			}
		}
	}
	if to%factor != 0 {
		p.trade(1, means)
	}
	return values[:done], to/factor - from/factor
}

// blend moves means towards a layer. In this form a constant stays exact, and no mean leaves the range of its values.
func blend(means, layer []float64, weight float64) {
	for k, value := range layer {
		means[k] += float64(weight * (value - means[k]))
	}
}

// trade takes unfinished means from the rank below (side 0), or gives them to the one above.
func (p pass) trade(side int, means []float64) {
	peer, _ := p.layout.Neighbor(p.comm.Rank(), p.axis, side)
	exchange := p.comm.NewExchange([]halo.Route{{Peer: peer, SendTag: tag, RecvTag: tag, Count: len(means)}})
	defer exchange.Close()
	send, received := exchange.Buffers(0)
	copy(send, means)
	exchange.Start()
	exchange.Wait()
	if side == 0 {
		copy(means, received)
	}
}

// weights gives each cell's volume over that of its coarse cell up to and with it.
func (p pass) weights(from, to int) []float64 {
	weights, start := make([]float64, to-from), p.Box.Start[p.axis]
	for i := from; i < to; i++ {
		first := i - i%p.Coarsen[p.axis]
		weights[i-from] = place.Volume(p.layout.Mesh, p.axis, start+i, start+i+1) / place.Volume(p.layout.Mesh, p.axis, start+first, start+i+1)
	}
	return weights
}
