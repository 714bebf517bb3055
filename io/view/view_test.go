package view

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// eachCell visits the cells of a block, with their places in it and in an array of the given shape.
func eachCell(block decomp.Block, shape [3]int, visit func(cell [3]int, inBlock, inArray int)) {
	for n := range block.CellCount() {
		i, j, k := block.Start[0]+n%block.Size[0], block.Start[1]+n/block.Size[0]%block.Size[1], block.Start[2]+n/block.Size[0]/block.Size[1]
		visit([3]int{i, j, k}, n, (k*shape[1]+j)*shape[0]+i)
	}
}

// gathered reduces a field on the ranks of a layout, and joins their shares.
func gathered(t *testing.T, w Window, layout decomp.Layout, field []float64) []float64 {
	coarse := must(w.Mesh(layout.Mesh))
	joined := slices.Repeat([]float64{math.NaN()}, coarse.CellCount())
	var ranks sync.WaitGroup
	for rank, comm := range halo.Local(layout.Ranks[0] * layout.Ranks[1] * layout.Ranks[2]) {
		ranks.Go(func() {
			block := layout.Block(rank)
			values := make([]float64, block.CellCount())
			eachCell(block, layout.Mesh.Cells, func(_ [3]int, mine, at int) { values[mine] = field[at] })
			values, share := w.Reduce(comm, layout, values), w.Share(block)
			if len(values) != share.CellCount() || len(values) > w.MostCells(layout.Block(0)) {
				t.Errorf("rank %d has %d values for %+v", rank, len(values), share)
				return
			}
			eachCell(share, coarse.Cells, func(_ [3]int, mine, at int) { joined[at] = values[mine] })
		})
	}
	ranks.Wait()
	return joined
}

func volume(mesh decomp.Mesh, cell [3]int) float64 {
	across := func(axis int, f func(float64) float64) float64 {
		return f(mesh.Face(axis, cell[axis]+1)) - f(mesh.Face(axis, cell[axis]))
	}
	plain := func(x float64) float64 { return x }
	switch mesh.Geometry {
	case decomp.Cylindrical:
		return across(0, func(r float64) float64 { return r * r / 2 }) * across(1, plain) * across(2, plain)
	case decomp.Spherical:
		return across(0, func(r float64) float64 { return r * r * r / 3 }) * -across(1, math.Cos) * across(2, plain)
	}
	return across(0, plain) * across(1, plain) * across(2, plain)
}

func randomView(random *rand.Rand, geometry decomp.Geometry) (Window, decomp.Layout) {
	mesh := decomp.Mesh{Cells: [3]int{12, 10, 9}, Upper: [3]float64{2, 3, 1}}
	if phi := geometry.Azimuth(); phi >= 0 {
		mesh.Cells[phi] = 1
	}
	layout := decomp.Layout{Mesh: must(mesh.WithGeometry(geometry))}
	var w Window
	for axis, cells := range mesh.Cells {
		if cells > 1 && random.IntN(2) == 0 {
			layout.Mesh = must(layout.Mesh.Stretched(axis, func(s float64) float64 { return math.Exp(1.5 * s) }))
		}
		layout.Ranks[axis], w.Coarsen[axis] = 1+random.IntN(min(cells, 5)), 1+random.IntN(min(cells, 6))
		w.Box.Size[axis] = w.Coarsen[axis] * (1 + random.IntN(cells/w.Coarsen[axis]))
		w.Box.Start[axis] = random.IntN(cells - w.Box.Size[axis] + 1)
	}
	return w, layout
}

func TestCoarseCellsKeepTheirIntegralsWithTheSameBitsOnAnyRanks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		w, layout := randomView(random, decomp.Geometry(trial%3))
		if w.Box.Size == w.Coarsen {
			continue
		}
		fine, coarse := layout.Mesh, must(w.Mesh(layout.Mesh))
		field := make([]float64, fine.CellCount())
		for i := range field {
			field[i] = 1 + random.Float64()
		}
		got := gathered(t, w, layout, field)
		if !slices.Equal(got, gathered(t, w, decomp.Layout{Mesh: fine, Ranks: [3]int{1, 1, 1}}, field)) {
			t.Fatalf("%+v differs on %v ranks", w, layout.Ranks)
		}
		eachCell(decomp.Block{Size: coarse.Cells}, coarse.Cells, func(cell [3]int, at, _ int) {
			parts, want := decomp.Block{Size: w.Coarsen}, 0.0
			for axis, i := range cell {
				parts.Start[axis] = w.Box.Start[axis] + i*w.Coarsen[axis]
			}
			eachCell(parts, fine.Cells, func(part [3]int, _, at int) { want += field[at] * volume(fine, part) })
			if integral := got[at] * volume(coarse, cell); !(math.Abs(integral/want-1) < 1e-12) {
				t.Fatalf("%+v on a %s mesh: cell %v holds %v, want %v", w, fine.Geometry, cell, integral, want)
			}
		})
		if constant := gathered(t, w, layout, slices.Repeat([]float64{0.3}, len(field))); slices.Min(constant) != 0.3 || slices.Max(constant) != 0.3 {
			t.Fatalf("%+v changes a constant", w)
		}
	}
}
