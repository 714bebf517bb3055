// Package ct5 is CT5, the scheme that conserves, keeps ∇·B at zero and never
// destroys entropy. docs/method.md derives it.
package ct5

import (
	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/team"
)

// Method is CT5, which has no settings.
type Method struct{}

// Traits says what the method is.
func (Method) Traits() scheme.Traits {
	derivative, smoothing := ct5flux.Derivative(), ct5flux.Smoothing()
	return scheme.Traits{
		Depth: reach, Corners: true, Derivative: derivative[:], Smoothing: smoothing[:], IsGeneral: true, KeepsDivB: true, Dissipates: true,
	}
}

// thickestTile bounds the planes of a tile in 3D, and so the memory of its seams.
const thickestTile = 256

// Needs returns what the stepper must provide.
func (Method) Needs(mesh decomp.Mesh) scheme.Needs {
	// Each tile repeats its margins, so it is tall, unless its rows run along y or z.
	tallest := 1024
	if !mesh.Active(0) {
		tallest = row.Width
	}
	n := scheme.Needs{
		RatesPerCell: true, StepRule: metric.StepRule{Sum: 1, Largest: ct5flux.AxisWeight, Diagonal: ct5flux.DiagonalWeight},
		SafeShare: ct5flux.SafeShare, SafeShareIn1D: ct5flux.SafeShareIn1D, MostCFL: ct5flux.MostCFL,
		Fade: ct5flux.Fade, Dominant: ct5flux.Dominant,
		Tiling: patch.Tiling{Tallest: tallest, Shortest: 24, Widest: tallest}, RoomBytes: 8 << 20,
	}
	switch newFrame(mesh).dims {
	case 1:
		n.StepRule = metric.PlainRule()
	case 3:
		n.Tiling, n.RoomBytes = patch.Tiling{Tallest: thickestTile, Shortest: 24, Widest: 64, Narrowest: 8}, 30<<20
	}
	return n
}

// NewRooms returns the method for each thread. They share the tables of the metric.
func (Method) NewRooms(set *patch.Set, threads []*team.Thread) (rooms []scheme.Room) {
	var largest [3]int
	for _, p := range set.Own {
		largest = [3]int{max(largest[0], p.Size[0]), max(largest[1], p.Size[1]), max(largest[2], p.Size[2])}
	}
	if set.IsRefined { // the patches will change
		largest = set.Domains[len(set.Domains)-1].Mesh.Cells
	}
	grids := new([]*grid)
	for _, on := range threads {
		rooms = append(rooms, newRoom(set.Domain, on, grids, largest))
	}
	rooms[0].(*room).Lay(set)
	return rooms
}

// Lay makes the tables of the metric, for all rooms.
func (r *room) Lay(set *patch.Set) {
	*r.grids = nil
	for _, p := range set.Own {
		if p.Measures != nil {
			*r.grids = append(*r.grids, newGrid(&p.Metric, p.Start, p.Size, &r.frame))
		}
	}
}
