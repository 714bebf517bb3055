package ct5flux

import (
	"rmhd/internal/kernel"
	"rmhd/internal/vec"
	"rmhd/physics"
)

// Flow holds, with B, what the field's stencils need of a cell. They reach two cells further than
// the gas's, so a Point is made later and in fewer cells, and need not be kept as long.
type Flow struct {
	Rho, P, Enthalpy, Lorentz, Theta float64
	V                                vec.V
	// ThetaH is the entropy variable of B.
	ThetaH vec.V
}

// Field is the electromagnetic field. Only a curved grid has Flux, the flux of E through each face.
type Field struct{ E, B, Flux vec.V }

// Input is a physics.Cell field by field, so that a turned frame can reorder them without a copy.
type Input = [len(physics.State{}) + 1]*float64

// Unpack takes a cell from its conserved variables to its primitive ones.
//
//kernel:rows gas.Law=0..1
func Unpack(gas physics.Gas, input Input, flow *Flow, b *vec.V, field *Field, _ *kernel.Ahead) {
	unpack(gas, input, flow, b)
	field.E, field.B = electric(flow.V, *b), *b
}

func unpack(gas physics.Gas, input Input, flow *Flow, b *vec.V) {
	cell := physics.Cell{Xi: *input[len(input)-1]}
	for k := range cell.U {
		cell.U[k] = *input[k]
	}
	p := gas.Primitive(&cell)
	v, theta := vec.V(p.V), p.Rho/p.P*p.Lorentz()
	*b = vec.V(p.B)
	*flow = Flow{Rho: p.Rho, P: p.P, Enthalpy: cell.Xi * (1 - v.Dot(v)), Lorentz: p.Lorentz(), Theta: theta, V: v, ThetaH: fieldVariables(theta, v, *b)}
}

func electric(v, b vec.V) vec.V { return b.Cross(v) }

// fieldVariables returns θH.
func fieldVariables(theta float64, v, b vec.V) vec.V {
	return b.Times(1-v.Dot(v)).PlusTimes(v.Dot(b), v).Times(theta)
}
