package casefile

import (
	"fmt"
	"math"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/physics"
	"rmhd/solver"
)

// probesPerAxis keeps the look at a state as quick on 4096² cells as on 16².
const probesPerAxis = 9

func interior(mesh decomp.Mesh) decomp.Block { return decomp.Block{Size: mesh.Cells} }

// probe tries a state on a lattice of cells in the box, so that most unphysical
// data are blamed on their key before anything is allocated or queued. The
// solver checks every cell.
func (s *state) probe(in *reader, box decomp.Block, t float64) {
	var count [3]int
	for axis, size := range box.Size {
		count[axis] = min(size, probesPerAxis)
	}
	for n := 0; n < count[0]*count[1]*count[2] && in.err == nil; n++ {
		cell := box.Start
		for axis, i := range [3]int{n % count[0], n / count[0] % count[1], n / count[0] / count[1]} {
			cell[axis] += i * (box.Size[axis] - 1) / max(count[axis]-1, 1)
		}
		site := s.fields.site(cell, t)
		if s.where != nil && !s.where(site) {
			continue
		}
		if name, cause := s.fault(site); name != "" {
			in.fail(s.table+"."+name, "at %s: %s", position(s.fields.mesh, site), cause)
		}
	}
}

// fault returns the name of the key that makes the state unphysical, and how.
func (s *state) fault(site solver.Site) (name, cause string) {
	var values [8]float64
	s.fields.run(site, values[:])
	fastest := 1
	for i, name := range s.fieldNames() {
		switch value := values[i]; {
		case !isFinite(value):
			return name, fmt.Sprintf("%s is %g, and must be a finite number", name, value)
		case value <= 0 && (name == "rho" || name == "p"):
			return name, fmt.Sprintf("%s is %g, and must be positive", name, value)
		case i >= 1 && i <= 3 && math.Abs(value) > math.Abs(values[fastest]):
			fastest = i
		}
	}
	for i, name := range s.tracerNames {
		if value := s.tracers[i](site); !isFinite(value) {
			return name, fmt.Sprintf("%s is %g, and must be a finite number", name, value)
		}
	}
	w := s.at(site)
	if speed := math.Sqrt(squared(w.V)); speed >= 1 {
		return s.fieldNames()[fastest], fmt.Sprintf("the speed |v| is %g, and must be below 1, the speed of light", speed)
	}
	return s.potentialFault(site, w.B)
}

func (s *state) potentialFault(site solver.Site, field physics.Vec3) (name, cause string) {
	for _, term := range s.curl[site.Level]() {
		if !isFinite(field[term.component]) && !isFinite(term.derivative(site)) {
			return fmt.Sprintf("A%d", 4-term.axis-term.component),
				"its derivative is not finite; the potential must also be defined a few cells outside the mesh"
		}
	}
	return "", ""
}

func position(mesh decomp.Mesh, site solver.Site) string {
	text := place.Name(mesh, site.X, site.Y, site.Z)
	if site.T != 0 {
		text += fmt.Sprintf(", t = %g", site.T)
	}
	return text
}
