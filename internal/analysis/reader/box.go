package reader

import (
	"iter"
	"slices"

	"rmhd/decomp"
	"rmhd/internal/platform/progress"
)

// Values fills dst with a field's values in a box of cells, x fastest.
type Values func(box decomp.Block, dst []float64) error

// BandCells is about how many cells are read at a time.
const BandCells = 1 << 18

// Bands cuts a box into pieces of at most limit cells, in the order of its values.
// They are runs of whole rows, unless one row is longer than that.
func Bands(box decomp.Block, limit int) iter.Seq[decomp.Block] {
	var step, count [3]int
	for axis, below := 0, 1; axis < 3; axis++ {
		step[axis] = min(max(limit/below, 1), box.Size[axis])
		count[axis] = (box.Size[axis] + step[axis] - 1) / step[axis]
		below *= box.Size[axis]
	}
	return func(yield func(decomp.Block) bool) {
		for _, index := range Cells(decomp.Block{Size: count}) {
			var band decomp.Block
			for axis, i := range index {
				band.Start[axis] = box.Start[axis] + i*step[axis]
				band.Size[axis] = min(step[axis], box.Size[axis]-i*step[axis])
			}
			if !yield(band) {
				return
			}
		}
	}
}

// Cells yields the offset and the index of each cell of a box.
func Cells(box decomp.Block) iter.Seq2[int, [3]int] {
	return func(yield func(int, [3]int) bool) {
		offset := 0
		for k := range box.Size[2] {
			for j := range box.Size[1] {
				for i := range box.Size[0] {
					if !yield(offset, [3]int{box.Start[0] + i, box.Start[1] + j, box.Start[2] + k}) {
						return
					}
					offset++
				}
			}
		}
	}
}

func offsetIn(box decomp.Block, cell [3]int) int {
	return cell[0] - box.Start[0] + box.Size[0]*(cell[1]-box.Start[1]+box.Size[1]*(cell[2]-box.Start[2]))
}

// All returns the values of a box.
func (read Values) All(box decomp.Block) ([]float64, error) {
	values := make([]float64, box.CellCount())
	return values, read(box, values)
}

// Metered tells a meter what share of so many cells has been read.
func (read Values) Metered(meter progress.Meter, cells int) Values {
	done := 0
	return func(box decomp.Block, dst []float64) error {
		meter.Tell(float64(done) / float64(cells))
		done += box.CellCount()
		return read(box, dst)
	}
}

// Stream returns a function that hands out the values of a box in order, any number at a time.
func (read Values) Stream(box decomp.Block) func(dst []float64) error {
	remaining := slices.Collect(Bands(box, BandCells))
	var buffer, unread []float64
	return func(dst []float64) error {
		for len(dst) > 0 {
			if len(unread) == 0 {
				buffer = slices.Grow(buffer[:0], remaining[0].CellCount())[:remaining[0].CellCount()]
				if err := read(remaining[0], buffer); err != nil {
					return err
				}
				remaining, unread = remaining[1:], buffer
			}
			n := copy(dst, unread)
			dst, unread = dst[n:], unread[n:]
		}
		return nil
	}
}

// wrap is a piece of a box that may leave a mesh, and the cells that the mesh repeats there.
type wrap struct{ piece, source decomp.Block }

// wraps cuts a box where it leaves a mesh of the given cells.
func wraps(box decomp.Block, cells [3]int) []wrap {
	list := []wrap{{box, box}}
	for axis, n := range cells {
		var cut []wrap
		for _, w := range list {
			for at, end := box.Start[axis], box.Start[axis]+box.Size[axis]; at < end; at += w.piece.Size[axis] {
				w.piece.Start[axis], w.source.Start[axis] = at, modulo(at, n)
				w.piece.Size[axis] = min(end-at, n-modulo(at, n))
				w.source.Size = w.piece.Size
				cut = append(cut, w)
			}
		}
		list = cut
	}
	return list
}

// copy puts the values of the piece among those of its box.
func (w wrap) copy(dst []float64, box decomp.Block, values []float64) {
	for first := range w.piece.Rows() {
		copy(dst[offsetIn(box, first):][:w.piece.Size[0]], values[offsetIn(w.piece, first):])
	}
}

// wrapped lets boxes leave a mesh of the given cells, which repeats itself there.
func (read Values) wrapped(cells [3]int) Values {
	return func(box decomp.Block, dst []float64) error {
		list := wraps(box, cells)
		if len(list) == 1 {
			return read(list[0].source, dst)
		}
		for _, w := range list {
			values, err := read.All(w.source)
			if err != nil {
				return err
			}
			w.copy(dst, box, values)
		}
		return nil
	}
}

// combiner makes one value of some that lie a stride apart.
type combiner func(values []float64, stride int, weights []float64) float64

// filtered combines neighbours along an axis. For each cell of the result, the
// stencil gives the first cell to read and the weights.
func (read Values) filtered(axis int, stencil func(cell int) (int, []float64), combine combiner) Values {
	return func(box decomp.Block, dst []float64) error {
		count := box.Size[axis]
		firsts, weights := make([]int, count), make([][]float64, count)
		for i := range count {
			firsts[i], weights[i] = stencil(box.Start[axis] + i)
		}
		reach := box
		reach.Start[axis], reach.Size[axis] = firsts[0], firsts[count-1]+len(weights[count-1])-firsts[0]
		values, err := read.All(reach)
		if err != nil {
			return err
		}
		stride := [3]int{1, reach.Size[0], reach.Size[0] * reach.Size[1]}[axis]
		for offset, cell := range Cells(box) {
			i := cell[axis] - box.Start[axis]
			cell[axis] = firsts[i]
			dst[offset] = combine(values[offsetIn(reach, cell):], stride, weights[i])
		}
		return nil
	}
}

// weighDifferences sums the weighted differences from the first value.
func weighDifferences(values []float64, stride int, weights []float64) (sum float64) {
	for k := 1; k < len(weights); k++ {
		if v := values[k*stride]; v != values[0] {
			sum += weights[k] * (v - values[0])
		}
	}
	return sum
}

// ReadEach returns the values of each field in a box.
func ReadEach(Readers []Values, box decomp.Block) ([][]float64, error) {
	columns := make([][]float64, len(Readers))
	for i, read := range Readers {
		var err error
		if columns[i], err = read.All(box); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

func modulo(i, n int) int { return (i%n + n) % n }
