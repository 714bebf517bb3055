package image

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"rmhd/decomp"
	"rmhd/internal/analysis/reader"
	"rmhd/physics/synchrotron"
)

// lamp holds the emission of a box of one level's cells.
type lamp struct {
	box    decomp.Block
	rulers [3]ruler
	// A Cartesian box holds each cell's light. That of a ring changes round it, so it holds the sources.
	cells []synchrotron.Stokes
	rings []synchrotron.Source
	// finer has, for each of the bricks, the lamp of the granule that covers it, if there is one.
	bricks decomp.Block
	finer  []*lamp
}

// locate finds the finest lamp at some coordinates, and places them among its cells.
func (l *lamp) locate(x, y, z float64) (_ *lamp, at [3]bracket) {
	for {
		at = [3]bracket{l.rulers[0].locate(x), l.rulers[1].locate(y), l.rulers[2].locate(z)}
		if l.finer == nil {
			return l, at
		}
		var brick [3]int
		for axis := range brick {
			brick[axis] = (l.box.Start[axis]+at[axis].first+int(at[axis].upper+0.5))/decomp.Brick - l.bricks.Start[axis]
		}
		finer := l.finer[decomp.Flatten(brick, l.bricks.Size)]
		if finer == nil {
			return l, at
		}
		l = finer
	}
}

// adopt gives the lamp a finer one for a brick.
func (l *lamp) adopt(brick [3]int, finer *lamp) {
	if l.finer == nil {
		l.bricks = l.box.InBricks()
		l.finer = make([]*lamp, l.bricks.CellCount())
	}
	l.finer[decomp.Flatten(decomp.Minus(brick, l.bricks.Start), l.bricks.Size)] = finer
}

// light reads a box of a level's mesh.
func (g *glow) light(mesh decomp.Mesh, box decomp.Block) (*lamp, error) {
	l := &lamp{box: box}
	for axis := range 3 {
		l.rulers[axis] = newRuler(mesh, axis, box)
	}
	if mesh.Geometry == decomp.Cartesian {
		l.cells = make([]synchrotron.Stokes, 0, box.CellCount())
	} else {
		l.rings = make([]synchrotron.Source, 0, box.CellCount())
	}
	for part := range reader.Bands(box, reader.BandCells) {
		c, err := reader.ReadEach(g.fields[mesh.Level], part)
		if err != nil {
			return nil, err
		}
		for i, cell := range reader.Cells(part) {
			v, b, electrons := r3.Vec{X: c[0][i], Y: c[1][i], Z: c[2][i]}, r3.Vec{X: c[3][i], Y: c[4][i], Z: c[5][i]}, c[6][i]
			if r3.Norm2(v) >= 1 {
				return nil, fmt.Errorf("%s: the speed is not below 1 at %s; float32 cannot hold a Lorentz factor of thousands",
					g.Path, reader.Where(mesh, cell))
			}
			g.fewest, g.most = min(g.fewest, electrons), max(g.most, electrons)
			if source := synchrotron.NewSource(max(electrons, 0), v, b); mesh.Geometry == decomp.Cartesian {
				l.cells = append(l.cells, g.observer.Emission(&source))
			} else {
				l.rings = append(l.rings, source)
			}
		}
	}
	return l, nil
}
