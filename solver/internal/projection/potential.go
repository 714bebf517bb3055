package projection

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
)

// Potential serves a field on the faces of a uniform mesh. It replaces this rank's block of a divergence by the
// potential with that Laplacian, in units of the finest spacing. The potential is even at a Wall, and odd at any other side.
func Potential(comm halo.Comm, layout decomp.Layout, sides [3][2]Side, values []float64) {
	g := newGrid(comm, layout, sides)
	defer g.close()
	defer g.keepSymmetry(sides, values)()
	p := newProjector(g, sides)
	g.load(values)
	var lines [3]*cellModes
	for _, axis := range g.active {
		lines[axis] = newCellModes(g.mesh.Cells[axis], sides[axis])
		g.rows[axis].apply(g.work, lines[axis].analyse)
	}
	// The modes have the frequencies of the corners', so δ has the same gains.
	for slot := range g.work {
		at := decomp.Unflatten(slot, g.slots)
		if gain := p.difference[0][at[0]] + p.difference[1][at[1]] + p.difference[2][at[2]]; gain > 0 {
			g.work[slot] /= -gain
		} else {
			g.work[slot] = 0
		}
	}
	for _, axis := range g.active {
		g.rows[axis].apply(g.work, lines[axis].synthesise)
	}
	for cell, slot := range g.cells() {
		values[cell] = g.work[slot]
	}
}

// cellModes is modes for a line of cells. Between two sides, those are every other corner of a line that is twice as fine.
type cellModes struct {
	*modes
	fine []float64
}

func newCellModes(cells int, sides [2]Side) *cellModes {
	if slices.Contains(sides[:], Periodic) {
		return &cellModes{modes: newModes(cells, sides)}
	}
	return &cellModes{newModes(2*cells, sides), make([]float64, 2*cells+1)}
}

func (m *cellModes) analyse(line []float64) {
	if m.fine == nil {
		m.modes.analyse(line)
		return
	}
	clear(m.fine)
	for i, value := range line[:len(line)-1] {
		m.fine[2*i+1] = value
	}
	m.modes.analyse(m.fine)
	copy(line, m.fine)
}

func (m *cellModes) synthesise(line []float64) {
	if m.fine == nil {
		m.modes.synthesise(line)
		return
	}
	// Each wave stands for its alias too. Between like sides the last is its own, and between unlike ones it is another's.
	clear(m.fine)
	last := len(line) - 1
	for slot, amplitude := range line[:last] {
		m.fine[slot] = 2 * amplitude
	}
	if m.parity[0] == m.parity[1] {
		m.fine[last] = line[last]
	}
	m.modes.synthesise(m.fine)
	for i := range last {
		line[i] = m.fine[2*i+1]
	}
}
