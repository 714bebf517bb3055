package ct5

import (
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
)

// A jump needs the bends of three faces in a line. Along x those are one row, shifted.
// Along y and z the first row of faces finds all three, and each later row only the last.

// fieldJump gives the jumps of a component of B across an axis, along which its faces start at first.
func (r *room) fieldJump(axis, component int, p at, n, first int, jump row.Row[float64]) {
	var values [6]row.Row[float64]
	var bends [3]row.Row[float64]
	partLine(values[:], &r.points, ct5flux.ProfileField+component, p, axis, -3)
	r.fieldBends[axis][component].line(bends[:], p, axis, -1)
	for i := range bends {
		switch stencil := (*[4]row.Row[float64])(values[i:]); {
		case axis == 0 && i == 0:
			r.path.Bend(n+2, stencil, bends[0])
		case axis > 0 && (p.along(axis) == first || i == 2):
			r.path.Bend(n, stencil, bends[i])
		}
	}
	r.path.FieldJump(n, &values, &bends, jump)
}

func (r *room) gasJumps(f *faceRow) {
	type profiles = row.Row[ct5flux.GasProfile]
	var values [6]profiles
	var bends [3]profiles
	partLine(values[:], &r.points, 0, f.at, f.axis, -3)
	r.gasBends[f.axis].line(bends[:], f.at, f.axis, -1)
	if f.axis == 0 {
		r.path.GasBends(f.n+2, (*[4]profiles)(values[:]), bends[0])
	} else if f.along(f.axis) == 0 {
		r.path.GasBends(f.n, (*[4]profiles)(values[:]), bends[0])
		r.path.GasBends(f.n, (*[4]profiles)(values[1:]), bends[1])
	}
	r.path.GasJumps(f.n, f.axis > 0, &values, &bends, row.Part[ct5flux.GasProfile](r.jumps, 0))
}
