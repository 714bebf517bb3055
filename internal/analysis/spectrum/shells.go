package spectrum

import (
	"fmt"
	"math"
)

// maxShells is reached only by a mesh with absurdly flat cells.
const maxShells = 1 << 26

// shells holds the power in each shell. Shell k has the modes whose wavenumber,
// in units of 2π over the longest side, rounds to k. The power of a field f
// adds up to the mean of f²/2.
type shells struct {
	power []float64
	// nyquist is the largest wavenumber along an axis. Only modes in the corners lie beyond it.
	nyquist int

	cells [3]int
	// units are the wavenumbers of the first mode along each axis.
	units [3]float64
}

// newShells returns a spectrum with no power, for a box with those cells and sides.
// An axis with one cell is absent.
func newShells(cells [3]int, sides [3]float64) (*shells, error) {
	s := &shells{cells: cells}
	longest := 0.0
	for axis, n := range cells {
		if n > 1 {
			longest = max(longest, sides[axis])
		}
	}
	for axis, n := range cells {
		s.units[axis] = longest / sides[axis]
		if highest := s.units[axis] * float64(n/2); highest > maxShells {
			return nil, fmt.Errorf("the longest side is %.3g cells of the finest axis long, which gives too many shells", 2*highest)
		}
		var mode [3]int
		mode[axis] = n / 2
		s.nyquist = max(s.nyquist, s.shell(mode))
	}
	s.power = make([]float64, 1+s.shell([3]int{cells[0] / 2, cells[1] / 2, cells[2] / 2}))
	return s, nil
}

func (s *shells) shell(mode [3]int) int {
	squared := 0.0
	for axis, m := range mode {
		k := s.units[axis] * float64(min(m, s.cells[axis]-m))
		squared += k * k
	}
	const slack = 1e-9 // a mode halfway between shells goes up, however the sides were rounded
	return int(math.Sqrt(squared) + 0.5 + slack)
}

// rowPass starts a pass over a field, and returns a function that reads its rows along x in order.
type rowPass func() (next func(row []float64) error)

const complexBytes = 16

// batchOf returns how many modes along x fit into so many bytes.
func batchOf(cells [3]int, bytes int) int {
	return min(max(bytes/(complexBytes*cells[1]*cells[2]), 1), cells[0]/2+1)
}

// workBytes returns the memory that add takes when it is given so many bytes.
func workBytes(cells [3]int, bytes int) int64 {
	const lineBytes = 32 // for each cell of an axis: its line, and the shells
	work := complexBytes * batchOf(cells, bytes) * cells[1] * cells[2]
	for _, n := range cells {
		work += lineBytes*n + fftBytes(n)
	}
	return int64(work)
}

// add adds the power of a field. It holds about that many bytes of the
// transform at a time, and passes over the field as often as that takes.
func (s *shells) add(rows rowPass, bytes int) error {
	modes, plane := s.cells[0]/2+1, s.cells[1]*s.cells[2]
	batch := batchOf(s.cells, bytes)
	planes := make([]complex128, batch*plane) // one for each mode along x
	alongX, alongY, alongZ := newRealTransform(s.cells[0]), newTransform(s.cells[1]), newTransform(s.cells[2])
	row := make([]float64, s.cells[0])
	for first := 0; first < modes; first += batch {
		count, next := min(batch, modes-first), rows()
		for at := range plane {
			if err := next(row); err != nil {
				return err
			}
			for i, c := range alongX(row)[first:][:count] {
				planes[i*plane+at] = c
			}
		}
		for i := range count {
			s.addPlane(first+i, planes[i*plane:][:plane], alongY, alongZ)
		}
	}
	return nil
}

// addPlane finishes the transform for one mode along x.
func (s *shells) addPlane(i int, plane []complex128, alongY, alongZ func([]complex128)) {
	ny, nz := s.cells[1], s.cells[2]
	for k := range nz {
		alongY(plane[k*ny:][:ny])
	}
	count := float64(s.cells[0] * ny * nz)
	weight := 1 / (count * count) // the mode stands for its mirror image too,
	if i == 0 || 2*i == s.cells[0] {
		weight /= 2 // unless that is in this plane
	}
	column := make([]complex128, nz)
	for j := range ny {
		for k := range column {
			column[k] = plane[k*ny+j]
		}
		alongZ(column)
		for k, c := range column {
			s.power[s.shell([3]int{i, j, k})] += weight * (real(c)*real(c) + imag(c)*imag(c))
		}
	}
}
