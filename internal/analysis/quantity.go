package analysis

import (
	"math"
	"slices"
	"strings"

	"rmhd/physics"
)

// quantity is something that snapshots hold, or that follows from what they hold.
type quantity struct {
	name, label string
	// signed quantities get colours that are centred on zero.
	signed bool
	// vanishes says that the quantity can be zero, but for round-off, in much of the domain.
	vanishes bool
	// needs lists the primitive variables that it follows from.
	needs []string
	// of gives it for a state. It is nil if that takes the neighbours, and so the solver.
	of func(physics.Primitive) float64
}

func primitiveNames() []string { return []string{"rho", "v1", "v2", "v3", "B1", "B2", "B3", "p"} }

// component points at the variable of a state that has that index in primitiveNames.
func component(s *physics.Primitive, index int) *float64 {
	switch {
	case index == 0:
		return &s.Rho
	case index <= 3:
		return &s.V[index-1]
	case index <= 6:
		return &s.B[index-4]
	}
	return &s.P
}

func quantities() []quantity {
	all := primitiveNames()
	velocity, field, both := all[1:4], all[4:7], all[1:7]
	var list []quantity
	for i, label := range []string{"ρ", "v₁", "v₂", "v₃", "B₁", "B₂", "B₃", "p"} {
		vector := slices.Contains(both, all[i])
		list = append(list, quantity{name: all[i], label: label, signed: vector, vanishes: vector, needs: all[i : i+1],
			of: func(s physics.Primitive) float64 { return *component(&s, i) }})
	}
	return append(list,
		quantity{name: "lorentz", label: "Lorentz factor", needs: velocity, of: physics.Primitive.Lorentz},
		quantity{name: "pmag", label: "magnetic pressure", vanishes: true, needs: both, of: physics.Primitive.MagneticPressure},
		quantity{name: "bmag", label: "|B|", vanishes: true, needs: field, of: func(s physics.Primitive) float64 { return norm(s.B) }},
		quantity{name: "speed", label: "|v|", vanishes: true, needs: velocity, of: func(s physics.Primitive) float64 { return norm(s.V) }},
		quantity{name: "divb", label: "∇·B", signed: true, vanishes: true, needs: field},
		quantity{name: "entropy_production", label: "entropy production", vanishes: true, needs: all},
		quantity{name: "limited", label: "limited"},
	)
}

func norm(v physics.Vec3) float64 { return math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]) }

// findQuantity takes any letter case, and vx or Bx as case files do.
func findQuantity(name string) (quantity, bool) {
	if len(name) == 2 {
		name = name[:1] + strings.NewReplacer("x", "1", "y", "2", "z", "3").Replace(strings.ToLower(name[1:]))
	}
	for _, q := range quantities() {
		if strings.EqualFold(q.name, name) {
			return q, true
		}
	}
	return quantity{}, false
}

const logPrefix = "log_"

func cutLog(name string) (rest string, log bool) {
	if len(name) > len(logPrefix) && strings.EqualFold(name[:len(logPrefix)], logPrefix) {
		return name[len(logPrefix):], true
	}
	return name, false
}
