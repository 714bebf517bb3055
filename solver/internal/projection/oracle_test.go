package projection

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"rmhd/decomp"
	"rmhd/halo"
)

type field = [3][]float64

// domain is a whole mesh, with operators written straight from their definitions.
type domain struct {
	decomp.Mesh
	sides [3][2]Side
}

func newDomain(cells [3]int, sides [3][2]Side) domain {
	return domain{decomp.Mesh{Cells: cells, Upper: [3]float64{1, 0.7, 2.3}}, sides}
}

func (d domain) String() string { return fmt.Sprint(d.Cells, d.Upper, d.sides) }

func points(size [3]int) iter.Seq2[int, [3]int] {
	return func(yield func(int, [3]int) bool) {
		for n := range size[0] * size[1] * size[2] {
			if !yield(n, [3]int{n % size[0], n / size[0] % size[1], n / (size[0] * size[1])}) {
				return
			}
		}
	}
}

func (d domain) index(at [3]int) int { return at[0] + d.Cells[0]*(at[1]+d.Cells[1]*at[2]) }

func (d domain) sample(value func(component int, at [3]int) float64) (b field) {
	for c := range b {
		for _, at := range points(d.Cells) {
			b[c] = append(b[c], value(c, at))
		}
	}
	return b
}

// value reads a component in any cell or ghost cell.
func (d domain) value(b field, c int, at [3]int) float64 {
	sign := 1.0
	for axis, n := range d.Cells {
		for at[axis] < 0 || at[axis] >= n {
			kind, image := d.sides[axis][0], -1-at[axis]
			if at[axis] >= n {
				kind, image = d.sides[axis][1], 2*n-1-at[axis]
			}
			switch kind {
			case Periodic:
				image = (at[axis] + 4*n) % n
			case Open:
				image = min(max(at[axis], 0), n-1)
			}
			if at[axis] = image; kind == Wall && c == axis || kind == Equator && c != axis {
				sign = -sign
			}
		}
	}
	return sign * b[c][d.index(at)]
}

// term applies δ along one axis and J along the others, at the point below and behind another.
func (d domain) term(along int, above [3]int, value func([3]int) float64) (sum float64) {
	var weights [3][]float64
	for axis := range weights {
		switch {
		case !d.Active(axis) && axis == along:
			return 0
		case !d.Active(axis):
			weights[axis] = []float64{1}
		case axis == along:
			weights[axis] = []float64{-1 / d.Spacing(axis), 1 / d.Spacing(axis)}
		default:
			weights[axis] = []float64{11. / 1440, -93. / 1440, 802. / 1440, 802. / 1440, -93. / 1440, 11. / 1440}
		}
		above[axis] -= len(weights[axis]) / 2
	}
	for k, wz := range weights[2] {
		for j, wy := range weights[1] {
			for i, wx := range weights[0] {
				sum += wx * wy * wz * value([3]int{above[0] + i, above[1] + j, above[2] + k})
			}
		}
	}
	return sum
}

// worstDivergence is in units of the finest spacing, over all corners whose stencil does not pass an Open side.
func (d domain) worstDivergence(b field) (worst float64) {
	var first, count [3]int
	finest := math.Inf(1)
	for axis, n := range d.Cells {
		if count[axis] = 1; d.Active(axis) {
			finest, count[axis] = min(finest, d.Spacing(axis)), n+1
			for side, kind := range d.sides[axis] {
				if kind == Open {
					first[axis] += 3 * (1 - side)
					count[axis] = max(count[axis]-3, 0)
				}
			}
		}
	}
	for _, at := range points(count) {
		corner, div := [3]int{at[0] + first[0], at[1] + first[1], at[2] + first[2]}, 0.0
		for c := range b {
			div += d.term(c, corner, func(cell [3]int) float64 { return d.value(b, c, cell) })
		}
		worst = max(worst, math.Abs(div)*finest)
	}
	return worst
}

// rough returns random values, whose normal component extrapolates to zero at a Wall if there is room.
func (d domain) rough(seed uint64) field {
	random := rand.New(rand.NewPCG(seed, 1))
	b := d.sample(func(int, [3]int) float64 { return 2*random.Float64() - 1 })
	return d.sample(func(c int, at [3]int) float64 {
		for side, end := range [2]int{0, d.Cells[c] - 1} {
			if d.Active(c) && d.sides[c][side] == Wall && at[c] == end {
				at[c] += 1 - 2*side
				return b[c][d.index(at)] / 3
			}
		}
		return b[c][d.index(at)]
	})
}

// remove runs Remove on a grid of ranks. It returns the whole field, and the domain with the sides as taken.
func (d domain) remove(t testing.TB, ranks [3]int, b field) (field, domain) {
	layout := decomp.Layout{Mesh: d.Mesh, Ranks: ranks}
	whole, taken := clone(b), d
	var group sync.WaitGroup
	for rank, comm := range halo.Local(ranks[0] * ranks[1] * ranks[2]) {
		group.Go(func() {
			block := layout.Block(rank)
			var own field
			var indices []int
			for _, at := range points(block.Size) {
				i := d.index([3]int{at[0] + block.Start[0], at[1] + block.Start[1], at[2] + block.Start[2]})
				indices = append(indices, i)
				for c := range own {
					own[c] = append(own[c], b[c][i])
				}
			}
			if sides, err := Remove(comm, layout, d.sides, own, nil); err != nil {
				t.Errorf("%v: %v", d, err)
			} else if rank == 0 {
				taken.sides = sides
			}
			for c := range own {
				for n, i := range indices {
					whole[c][i] = own[c][n]
				}
			}
		})
	}
	done := make(chan struct{})
	go func() { group.Wait(); close(done) }()
	select {
	case <-done:
	case <-time.After(time.Minute):
		t.Fatalf("%v on %v: the ranks hang", d, ranks)
	}
	return whole, taken
}

func clone(b field) field { return field{slices.Clone(b[0]), slices.Clone(b[1]), slices.Clone(b[2])} }

func sameBits(a, b field) bool {
	return slices.EqualFunc(slices.Concat(a[:]...), slices.Concat(b[:]...),
		func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) })
}

func distance(a, b field) (worst, length float64) {
	for c := range a {
		for i, v := range a[c] {
			worst, length = max(worst, math.Abs(v-b[c][i])), math.Hypot(length, v-b[c][i])
		}
	}
	return worst, length
}
