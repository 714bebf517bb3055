package image

import (
	"rmhd/decomp"
	"rmhd/internal/analysis/reader"
)

// shineLevels adds the light of a slab of the finest mesh, from whichever levels hold it. The same rays
// pass through all of them, so that their edges leave no marks. It halves a slab that has too many cells.
func (g *glow) shineLevels(m *sky, slab reader.Slice, limit int) error {
	var held [][]decomp.Block
	cells := 0
	for level := range g.Mesh.Level + 1 {
		boxes := reader.Held(g.Levels(), slab.On(g.Levels().Mesh.Refined(level)))
		if len(boxes) == 0 {
			break
		}
		for _, box := range boxes {
			cells += box.CellCount()
		}
		held = append(held, boxes)
	}
	axis, _ := g.layering(limit)
	part, finestWidth := boundsOf(slab), 1<<(g.Mesh.Level+1-len(held))
	hidesCore := axis == 0 && part.upper[0] > widestRatio*part.lower[0]
	if (cells > limit || hidesCore) && slab.Box.Size[axis] >= 2*fewestLayers*finestWidth {
		lower, upper := slab, slab
		lower.Box.Size[axis] /= 2
		upper.Box.Start[axis], upper.Box.Size[axis] = slab.Box.Start[axis]+lower.Box.Size[axis], slab.Box.Size[axis]-lower.Box.Size[axis]
		if err := g.shineLevels(m, lower, limit); err != nil {
			return err
		}
		return g.shineLevels(m, upper, limit)
	}
	if err := g.lightLevels(held); err != nil {
		return err
	}
	m.add(part, g.medium(), g.meterOf(slab.Box, axis))
	return nil
}

// lightLevels reads the boxes of each level, and one more cell on every side.
func (g *glow) lightLevels(held [][]decomp.Block) error {
	var below map[[3]int]*lamp
	g.lamp = nil
	for level, boxes := range held {
		mesh, lamps := g.Levels().Mesh.Refined(level), map[[3]int]*lamp{}
		for _, box := range boxes {
			l, err := g.light(mesh, box.Widened(mesh.Along(1)).Overlap(decomp.Block{Size: mesh.Cells}))
			if err != nil {
				return err
			}
			granule := decomp.Halved(decomp.BrickOf(box.Start))
			switch lamps[granule] = l; level {
			case 0:
				g.lamp = l
			case 1:
				g.lamp.adopt(granule, l)
			default:
				below[decomp.Halved(granule)].adopt(granule, l)
			}
		}
		below = lamps
	}
	return nil
}
