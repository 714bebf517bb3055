package sides

import (
	"slices"

	"rmhd/decomp"
	"rmhd/solver/internal/patch"
)

// marginCells is how far beyond its lip a nozzle holds the flux through its side fast. A sheet
// of current forms where that ends, and any nearer it would take field from the beam.
const marginCells = 6

// margin marks the columns of a nozzle, and those near it.
type margin struct {
	*patch.Table[bool]
	// hull is the box round the marks.
	hull decomp.Block
	line []bool
}

func newMargin(in *inlet) *margin {
	var by [3]int
	for axis, depth := range in.patch.Ghost {
		by[axis] = min(depth, 1) * marginCells
	}
	box := in.layers(in.columns.Widened(by), -1, -1)
	return &margin{Table: patch.NewTable[bool](box), line: make([]bool, max(box.Size[0], box.Size[1], box.Size[2]))}
}

func (m *margin) find(in *inlet) {
	for column := range m.Cells() {
		shown, _ := in.alongSide(column, false)
		*m.At(column) = in.Where(in.patch.Site(shown, in.all.time))
	}
	m.hull = decomp.Block{}
	m.widen((in.axis + 1) % 3)
	m.widen((in.axis + 2) % 3)
}

func (m *margin) widen(axis int) {
	starts, line := m.Block, m.line[:m.Size[axis]]
	starts.Size[axis] = 1
	for start := range starts.Cells() {
		for i := range line {
			line[i] = *m.At(decomp.Moved(start, axis, i))
		}
		for i := range line {
			if slices.Contains(line[max(i-marginCells, 0):min(i+marginCells+1, len(line))], true) {
				column := decomp.Moved(start, axis, i)
				*m.At(column), m.hull = true, m.hull.Including(column)
			}
		}
	}
}
