package levels

import (
	"math/bits"

	"rmhd/decomp"
	"rmhd/solver/internal/kernel/formulas/level"
	"rmhd/solver/internal/team"
)

// The fine faces of a shell come from Tb, by an interpolation that keeps div b.

// made is a coarse cell whose fine faces are interpolated, by its index in the windows of the means and of the faces.
type made struct {
	coarse, fine int32
	// isBounded says that its lower faces are the fine level's own.
	isBounded bool
}

// seam is a coarse face on the fine level's boundary, beside such a cell.
type seam struct {
	// coarse and fine are the indices of the face, and cell that of the cell's first child.
	coarse, fine, cell int32
	// normal is the place of its axis, and side that of the face in the cell.
	normal, side int8
}

func (s *shells) listFaces(own *shell, isUnder func(*chart, [3]int) bool) {
	indices := func(cell [3]int) (coarse, fine int32) {
		return int32(own.means.index(cell)), int32(own.faces.index(decomp.Plus(cell, cell)))
	}
	for j, axis := range s.staggered {
		box := own.Widened(decomp.Moved([3]int{}, axis, 1))
		own.made[j] = make([]made, 0, onFaces(box, axis).CellCount())
		for cell := range onFaces(box, axis).Cells() {
			if coarse, fine := indices(cell); !isUnder(own.chart, cell) {
				own.made[j] = append(own.made[j], made{coarse, fine, isUnder(own.chart, decomp.Moved(cell, axis, -1))})
			}
		}
		box = own.Widened(s.Mesh.Along(1))
		first := decomp.CeilDiv(box.Start[axis]+decomp.Brick, decomp.Brick)*decomp.Brick - decomp.Brick
		for plane := first; plane <= box.Start[axis]+box.Size[axis]; plane += decomp.Brick {
			faces := box
			faces.Start[axis], faces.Size[axis] = plane, 1
			for face := range faces.Cells() {
				cell, side := face, 0
				if isUnder(own.chart, face) {
					cell, side = decomp.Moved(face, axis, -1), 1
				}
				if coarse, fine := indices(face); box.Contains(cell) && isUnder(own.chart, face) != isUnder(own.chart, decomp.Moved(face, axis, -1)) {
					_, child := indices(cell)
					own.seams = append(own.seams, seam{coarse, fine, child, int8(j), int8(side)})
				}
			}
		}
	}
}

func (s *shells) interpolateField(on *team.Thread, task int) {
	r, own := s.room(on), &s.own[task]
	s.extend(own.means, own.chart.Level)
	var halves [3]children
	offsets := s.offsets(own.faces)
	for j := range s.staggered {
		halves[j] = s.halveFaces(r, own.means, j)
	}
	if own.axial != nil {
		own.axial.completeHalves(r, own.means, &halves, own.means.step(s.staggered[own.axial.along]))
	}
	for j := range s.staggered {
		values := own.faces.field(j)
		for child, half := range halves[j][:1<<len(s.staggered)] {
			line, isInner := values[offsets[child]:], child>>j&1 == 1
			for _, m := range own.made[j] {
				if isInner || !m.isBounded {
					line[m.fine] = half[m.coarse]
				}
			}
		}
	}
	for _, seam := range own.seams {
		s.sew(own.faces, &offsets, &halves[seam.normal], seam)
	}
	for j, axis := range s.staggered {
		s.extendAlong(own.faces, own.chart.Level+1, j, axis)
		r.toCells(s.toField(axis), own.field.field(j), own.faces.rows(j, 1)[0], own.faces.step(axis))
		withFringe := own.cells.Widened(decomp.Moved([3]int{}, axis, fringeDepth))
		own.ruler.toField(own.faces, own.field.field(j), own.faces.field(j), withFringe, axis, s.Background)
		own.field.copyOut(own.field.field(j), own.cells.Block, own.cells.grid, own.cells.Start, fieldOf(axis))
	}
}

// halveFaces returns, for each child, one component on its lower face.
func (s *shells) halveFaces(r *room, means *window, j int) children {
	halves := children{means.rows(j, 1)[0]}
	for i, axis := range s.staggered {
		if i != j {
			r.halve(level.OfMeans(), &halves, 1<<i, means.step(axis))
			continue
		}
		for child, faces := range halves[:1<<i] {
			halves[child+1<<i] = r.take(len(faces))[:len(faces)]
			r.toCells([3]float64{150.0 / 256, -25.0 / 256, 3.0 / 256}, halves[child+1<<i], faces, means.step(axis))
		}
	}
	return halves
}

// sew lets the first layer of ghost cells carry off what the fine level's own faces have beyond the interpolated ones.
func (s *shells) sew(faces *window, offsets *[8]int, halves *children, seam seam) {
	var surplus [8]float64
	normal, count := int(seam.normal), 1<<len(s.staggered)
	for child := range count {
		if child>>normal&1 == 0 {
			surplus[child] = float64(2*seam.side-1) * (faces.field(normal)[int(seam.fine)+offsets[child]] - halves[child][seam.coarse])
			surplus[child+1<<normal] = surplus[child]
		}
	}
	balance(surplus[:count])
	for j := range s.staggered {
		for child := range count {
			if j != normal && child>>j&1 == 1 && child>>normal&1 == int(seam.side) {
				faces.field(j)[int(seam.cell)+offsets[child]] += surplus[child] - surplus[child-1<<j]
			}
		}
	}
}

// balance replaces the divergence of a cell's children by the potential whose differences, on the faces between them, even it out.
func balance(values []float64) {
	walsh(values)
	for mode := range values {
		if values[mode] /= float64(2 * len(values) * max(bits.OnesCount(uint(mode)), 1)); mode == 0 {
			values[mode] = 0
		}
	}
	walsh(values)
}

func walsh(values []float64) {
	for bit := 1; bit < len(values); bit *= 2 {
		for i := range values {
			if i&bit == 0 {
				values[i], values[i+bit] = values[i]+values[i+bit], values[i]-values[i+bit]
			}
		}
	}
}
