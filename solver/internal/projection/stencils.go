package projection

import (
	"math"
	"slices"
)

// stencils applies δ and J to whole lines along one axis, in place. Corner i
// lies below cell i. J is the mean of two neighbours after a filter.
type stencils struct {
	cells   int
	sides   [2]Side
	spacing float64
	// Past an Open side, actual repeats the last cell and smooth extrapolates.
	// mirrored takes the side for an Equator, as the modes of the potential do.
	actual, smooth, mirrored *filter
	undoActual               bandLU // nil with no Open side
}

func newStencils(cells int, sides [2]Side, spacing float64) *stencils {
	s := &stencils{cells: cells, sides: sides, spacing: spacing, actual: newFilter(cells, sides)}
	s.mirrored, s.smooth = s.actual, newFilter(cells, sides)
	for k, ghost := range s.smooth.ghostCells() {
		s.smooth.ghosts[k] = addGhost(nil, sides, cells, false, ghost, 1)
	}
	if slices.Contains(sides[:], Open) {
		for side, kind := range sides {
			if kind == Open {
				sides[side] = Equator
			}
		}
		s.mirrored, s.undoActual = newFilter(cells, sides), s.actual.factorise()
	}
	return s
}

// gains returns the factors by which δ and J scale a mode with so many waves
// in so many cells. Where they vanish, they are exactly zero.
func (s *stencils) gains(waves, cells int) (difference, interpolation float64) {
	waves = min(waves, cells-waves)
	half := math.Pi * float64(waves) / float64(cells)
	mean := math.Sin(math.Pi * float64(cells-2*waves) / float64(2*cells))
	return 2 * math.Sin(half) / s.spacing, mean * filterGain(2*half)
}

func (s *stencils) differenceToCorners(line []float64) { s.pairCells(line, -1, 1/s.spacing) }
func (s *stencils) differenceToCells(line []float64)   { s.pairCorners(line, -1, 1/s.spacing) }

func (s *stencils) interpolateToCorners(line []float64) {
	s.actual.apply(line)
	s.pairCells(line, 1, 0.5)
}

// extrapolateToCorners is interpolateToCorners with a field that goes on smoothly past Open sides.
func (s *stencils) extrapolateToCorners(line []float64) {
	s.smooth.apply(line)
	s.pairCells(line, 1, 0.5)
}

func (s *stencils) isOnRim(corner int) bool {
	return s.sides[0] == Open && corner <= reach || s.sides[1] == Open && corner >= s.cells-reach
}

// interpolateToCells is the adjoint of interpolateToCorners, but for the cells
// near an Open side. There it trades the actual filter for the mirrored one, so
// that the divergence of a gradient is exactly the operator that the modes
// diagonalise. The trade fades ninefold with each cell.
func (s *stencils) interpolateToCells(line []float64) {
	s.pairCorners(line, 1, 0.5)
	s.mirrored.apply(line)
	if s.undoActual != nil {
		s.mirrored.apply(line)
		s.undoActual.solve(line)
	}
}

// pairCells gives each corner scale × (the cell above + sign × the cell below).
// The sign is also the parity at a Wall, for the normal field is the one that is differenced.
func (s *stencils) pairCells(line []float64, sign, scale float64) {
	n := s.cells
	first, last := line[0], line[n-1]
	for i := n - 1; i > 0; i-- {
		line[i] = scale * (line[i] + sign*line[i-1])
	}
	if s.sides[0] == Periodic {
		line[0] = scale * (first + sign*last)
		return
	}
	line[0], line[n] = 0, 0
	if s.sides[0] == Wall {
		line[0] = 2 * scale * first
	}
	if s.sides[1] == Wall {
		line[n] = 2 * scale * sign * last
	}
}

// pairCorners gives each cell scale × (the corner above + sign × the corner below).
func (s *stencils) pairCorners(line []float64, sign, scale float64) {
	n := s.cells
	top := line[n%len(line)]
	for i := range n - 1 {
		line[i] = scale * (line[i+1] + sign*line[i])
	}
	line[n-1] = scale * (top + sign*line[n-1])
	clear(line[n:])
}
