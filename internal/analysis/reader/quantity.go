package reader

import (
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/physics"
	"rmhd/solver/fields"
)

// quantity is something that snapshots hold, or that follows from what they hold.
type quantity struct {
	Name, Label string
	// Signed quantities get colours that are centred on zero.
	Signed bool
	// Vanishes says that the quantity can be zero, but for round-off, in much of the domain.
	Vanishes bool
	// Diverges says the same of its inverse.
	Diverges bool
	// needs lists the primitive variables that it follows from.
	needs []string
	// Of gives it for a state. It is nil if that takes the neighbours.
	Of func(physics.Primitive) float64
	// thermal says that it depends on the gas law.
	thermal bool
	// vector is "v" or "B" for a component or the size of that vector, or of its curl.
	vector string
	// curl lists the components of the vector's curl that it is made of.
	curl []int
}

func primitiveNames() []string { return fields.Names(fields.Primitive) }

// Components names those of v or B.
func Components(vector string) []string { return []string{vector + "1", vector + "2", vector + "3"} }

// componentLabels numbers a vector's components, or on a curved mesh names their directions.
func (s *Snapshot) componentLabels(vector string) (labels []string) {
	for axis, subscript := range []string{"₁", "₂", "₃"} {
		if s.Mesh.Geometry != decomp.Cartesian {
			subscript = "⸜" + CoordinateLabel(s.Mesh, axis)
		}
		labels = append(labels, vector+subscript)
	}
	return labels
}

func (s *Snapshot) quantities() []quantity {
	all := primitiveNames()
	velocity, field, both := all[1:4], all[4:7], all[1:7]
	of := fields.Pointwise(physics.Gas{Gamma: s.Gamma, Law: s.Law})
	var list []quantity
	for i, label := range slices.Concat([]string{"ρ"}, s.componentLabels("v"), s.componentLabels("B"), []string{"p"}) {
		vector := slices.Contains(both, all[i])
		list = append(list, quantity{Name: all[i], Label: label, Signed: vector, Vanishes: vector, needs: all[i : i+1],
			Of: func(w physics.Primitive) float64 { return *fields.Component(&w, i) }})
		if vector {
			list[i].vector = all[i][:1]
		}
	}
	return slices.Concat(list, s.curlQuantities("current", "B"), s.curlQuantities("vorticity", "v"), []quantity{
		{Name: "lorentz", Label: "Lorentz factor", needs: velocity, Of: physics.Primitive.Lorentz},
		{Name: "pmag", Label: "magnetic pressure", Vanishes: true, needs: both, Of: physics.Primitive.MagneticPressure},
		{Name: "bmag", Label: "|B|", Vanishes: true, needs: field, vector: "B", Of: of["bmag"]},
		{Name: "speed", Label: "|v|", Vanishes: true, needs: velocity, vector: "v", Of: of["speed"]},
		{Name: "temperature", Label: "temperature p/ρ", needs: []string{"rho", "p"}, Of: of["temperature"]},
		{Name: "beta", Label: "plasma β", Diverges: true, needs: all[1:], Of: of["beta"]},
		{Name: "sigma", Label: "magnetisation σ", Vanishes: true, needs: all, thermal: true, Of: of["sigma"]},
		{Name: "sigma_cold", Label: "b²/ρ", Vanishes: true, needs: all[:7], Of: of["sigma_cold"]},
		{Name: "mach", Label: "Mach number", Vanishes: true, needs: append([]string{"rho", "p"}, velocity...), thermal: true, Of: of["mach"]},
		{Name: "divb", Label: "∇·B", Signed: true, Vanishes: true, needs: field},
		{Name: "entropy_production", Label: "entropy production", Vanishes: true, needs: all},
		{Name: "limited", Label: "limited"},
		{Name: LevelName, Label: "level"},
	})
}

// aliases gives the quantity behind each other name of a component: vx or Bx, as in case files, and J1 or Jx,
// and on a curved mesh vr or Bphi.
func (s *Snapshot) aliases() map[string]string {
	names := map[string]string{}
	for axis := range 3 {
		for short, full := range map[string]string{"v": "v", "B": "B", "J": "current"} {
			names[short+decomp.AxisName(axis)] = Components(full)[axis]
			if s.Mesh.Geometry != decomp.Cartesian {
				names[short+place.Coordinate(s.Mesh.Geometry, axis)] = Components(full)[axis]
			}
		}
		names[Components("J")[axis]] = Components("current")[axis]
	}
	return names
}

// findQuantity takes any letter case, and aliases.
func (s *Snapshot) findQuantity(name string) (quantity, bool) {
	for alias, full := range s.aliases() {
		if strings.EqualFold(alias, name) {
			name = full
		}
	}
	for _, q := range s.quantities() {
		if strings.EqualFold(q.Name, name) {
			return q, true
		}
	}
	return quantity{}, false
}

const logPrefix = "log_"

// CutLog takes log_ off the front of a name.
func CutLog(name string) (rest string, log bool) {
	if len(name) > len(logPrefix) && strings.EqualFold(name[:len(logPrefix)], logPrefix) {
		return name[len(logPrefix):], true
	}
	return name, false
}
