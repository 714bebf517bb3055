package reader

import (
	"math"
	"slices"

	"rmhd/decomp"
)

// filling is a result of filled. The last is kept, because the components of v are found together but asked for in turn.
type filling struct {
	name    string
	level   int
	box     decomp.Block
	columns [][]float64
}

// onLevel reads a stored field on the whole mesh of one of the file's levels.
func (s *Snapshot) onLevel(name string, level int) Values {
	names := []string{name}
	if velocity := Components("v"); slices.Contains(velocity, name) && !slices.ContainsFunc(velocity, func(v string) bool { return !s.Has(v) }) {
		names = velocity
	}
	return func(box decomp.Block, dst []float64) error {
		if HoldsAll(s.file.Levels(), level, box) {
			return s.file.ReadLevel(name, level, box, dst)
		}
		last := s.lastFilled
		if last.name != names[0] || last.level != level || last.box != box {
			columns, err := s.filled(names, level, box)
			if err != nil {
				return err
			}
			*last = filling{names[0], level, box, columns}
		}
		copy(dst, last.columns[slices.Index(names, name)])
		return nil
	}
}

// filled returns one field or the three of v in a box of a level. What that does not hold comes from the level below.
func (s *Snapshot) filled(names []string, level int, box decomp.Block) (columns [][]float64, err error) {
	if HoldsAll(s.file.Levels(), level, box) {
		for range names {
			columns = append(columns, make([]float64, box.CellCount()))
		}
	} else if columns, err = s.fromBelow(names, level, box); err != nil {
		return nil, err
	}
	for i := 0; i < len(names) && level <= s.file.Levels().Finest(); i++ {
		if err := s.file.ReadLevel(names[i], level, box, columns[i]); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// fromBelow interpolates the level below. It takes the three of v as γv, so that the speed stays below that of light.
func (s *Snapshot) fromBelow(names []string, level int, box decomp.Block) ([][]float64, error) {
	coarse := &Snapshot{Header: s.file.Header}
	coarse.Mesh = coarse.Mesh.Refined(level - 1)
	reach := box
	for axis, start := range box.Start {
		first, _ := coarse.around(axis, start/2, halvingPoints)
		last, count := coarse.around(axis, (start+box.Size[axis]-1)/2, halvingPoints)
		reach.Start[axis], reach.Size[axis] = first, last+count-first
	}
	columns := make([][]float64, len(names))
	for i := range columns {
		columns[i] = make([]float64, reach.CellCount())
	}
	for _, w := range wraps(reach, coarse.Mesh.Cells) {
		pieces, err := s.filled(names, level-1, w.source)
		if err != nil {
			return nil, err
		}
		for i, piece := range pieces {
			w.copy(columns[i], reach, piece)
		}
	}
	isVelocity := len(columns) == 3
	if isVelocity {
		scale(columns, func(square float64) float64 { return 1 / math.Sqrt(max(1-square, 0x1p-52)) })
	}
	for i, name := range names {
		columns[i] = coarse.halved(columns[i], reach, box, halvingRule(name))
	}
	if isVelocity {
		scale(columns, func(square float64) float64 { return 1 / math.Sqrt(1+square) })
	}
	return columns, nil
}

// scale multiplies vectors by a function of the square of their length.
func scale(components [][]float64, factor func(square float64) float64) {
	x, y, z := components[0], components[1], components[2]
	for i := range x {
		f := factor(x[i]*x[i] + y[i]*y[i] + z[i]*z[i])
		x[i], y[i], z[i] = f*x[i], f*y[i], f*z[i]
	}
}
