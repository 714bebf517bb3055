package halo

import (
	"slices"

	"rmhd/decomp"
)

// Piece is a box of values that a plan reads or writes.
type Piece struct {
	decomp.Patch
	// Kind tells apart the lattices of a level, such as the faces across each axis. Only pieces of one Level and Kind meet.
	Kind int
	// Grid is the place of its grid in its rank's list, and Field that of its first field there.
	Grid, Field int
	// Origin is the place on the lattice of that grid's cell (0, 0, 0).
	Origin [3]int
}

// Pieces takes each patch whole, in a grid of its own.
func Pieces(patches []decomp.Patch) (pieces []Piece) {
	counts := map[int]int{}
	for _, p := range patches {
		pieces = append(pieces, Piece{Patch: p, Grid: counts[p.Rank], Origin: p.Start})
		counts[p.Rank]++
	}
	return pieces
}

// Periods holds the cells of the base mesh along each periodic axis, and 0 along any other.
type Periods [3]int

// images calls visit with each shift by whole periods that may bring a box in touch with the mesh of a level.
func (p Periods) images(box decomp.Block, level int, visit func(shift [3]int)) {
	var from, to [3]int
	for axis, period := range p {
		if period <<= level; period > 0 && box.Start[axis]+box.Size[axis] >= period {
			from[axis] = -1
		}
		if period > 0 && box.Start[axis] <= 0 {
			to[axis] = 1
		}
	}
	for z := from[2]; z <= to[2]; z++ {
		for y := from[1]; y <= to[1]; y++ {
			for x := from[0]; x <= to[0]; x++ {
				visit([3]int{x * p[0] << level, y * p[1] << level, z * p[2] << level})
			}
		}
	}
}

// finder finds the pieces that may touch a box.
type finder struct {
	// shifts holds the logarithm of a bin's size along each axis.
	shifts [3]int
	bins   map[uint64][]int32
	found  []int32
}

// newFinder takes the pieces that it is told to keep, in bins of about their mean size.
func newFinder(pieces []Piece, keeps func(*Piece) bool) *finder {
	f := &finder{bins: map[uint64][]int32{}}
	for axis := range f.shifts {
		total := 0
		for i := range pieces {
			total += pieces[i].Size[axis]
		}
		for f.shifts[axis] = 5; len(pieces)<<f.shifts[axis] < total; {
			f.shifts[axis]++
		}
	}
	for i := range pieces {
		if p := &pieces[i]; keeps(p) {
			f.eachBin(p, p.Block, func(key uint64) { f.bins[key] = append(f.bins[key], int32(i)) })
		}
	}
	return f
}

// eachBin visits hashes of the bins. Two bins with one hash only cost time.
func (f *finder) eachBin(like *Piece, box decomp.Block, visit func(key uint64)) {
	const mixer = 0x9E3779B97F4A7C15
	var from, to [3]int
	for axis, shift := range f.shifts {
		from[axis], to[axis] = box.Start[axis]>>shift, (box.Start[axis]+box.Size[axis]-1)>>shift
	}
	for z := from[2]; z <= to[2]; z++ {
		for y := from[1]; y <= to[1]; y++ {
			for x := from[0]; x <= to[0]; x++ {
				visit(((uint64(like.Level<<8+like.Kind)*mixer+uint64(z))*mixer+uint64(y))*mixer + uint64(x))
			}
		}
	}
}

// near returns, in rising order, the pieces on a target's lattice that may touch a box or its images.
func (f *finder) near(target *Piece, box decomp.Block, periods Periods) []int32 {
	f.found = f.found[:0]
	periods.images(box, target.Level, func(shift [3]int) {
		f.eachBin(target, box.Shifted(shift), func(key uint64) { f.found = append(f.found, f.bins[key]...) })
	})
	slices.Sort(f.found)
	return slices.Compact(f.found)
}
