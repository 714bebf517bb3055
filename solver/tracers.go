package solver

import (
	"fmt"
	"slices"

	"rmhd/solver/fields"
	"rmhd/solver/internal/tracers"
)

// MaxTracers is the most tracers that a problem may have.
const MaxTracers = tracers.Most

// Tracer is a passive scalar, which each parcel of mass keeps. It needs CT5.
// Several threads call its functions at once; a nil function gives 0.
type Tracer struct {
	Name string
	// Initial goes with Problem.Initial, and each of the Inlets with that Inlet's State.
	Initial func(Site) float64
	Inlets  [3][2]func(Site) float64
}

func (p Problem) tracerNames() (names []string) {
	for _, t := range p.Tracers {
		names = append(names, t.Name)
	}
	return names
}

// heldNames lists the arrays that hold D times each tracer.
func (p Problem) heldNames() (names []string) {
	for _, t := range p.Tracers {
		names = append(names, "D_"+t.Name)
	}
	return names
}

// tracerFormulas picks one function of each tracer.
func (p Problem) tracerFormulas(pick func(Tracer) func(Site) float64) (formulas []tracers.Formula) {
	for _, t := range p.Tracers {
		formulas = append(formulas, tracers.Formula{Name: t.Name, Of: pick(t)})
	}
	return formulas
}

func (p Problem) checkTracers() error {
	if len(p.Tracers) > MaxTracers {
		return fmt.Errorf("%d tracers: the limit is %d", len(p.Tracers), MaxTracers)
	}
	names, taken := p.tracerNames(), fields.Names(fields.Primitive|fields.Derived|fields.Stored|fields.Saved)
	for i, name := range names {
		if name == "" || slices.Contains(slices.Concat(taken, names[:i]), name) {
			return fmt.Errorf("a tracer cannot be named %q: it needs a name that no other field has", name)
		}
	}
	return nil
}
