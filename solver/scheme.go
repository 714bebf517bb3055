package solver

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/scheme/ct5"
	"rmhd/solver/internal/scheme/paper"
)

// Scheme selects the discretisation in space. Its zero value is the default: CT5, with positivity.
type Scheme struct {
	// Name is one of SchemeNames. Without one, a Dissipation or Basis selects ES5.
	Name string
	// Dissipation is "rusanov" or "roe".
	Dissipation string
	// Basis is "fluid" or "eigen". Roe dissipation implies "eigen".
	Basis string
	// NoPositivity turns the limiter off, so that an inadmissible cell ends the run.
	NoPositivity bool
}

// CT5 is the Name of the scheme that conserves momentum and energy, and keeps ∇·B at zero.
const CT5 = "CT5"

// SchemeNames lists the schemes: the paper's, of which EC conserves entropy and ES
// dissipates it, and then CT5. The number is the order.
func SchemeNames() []string {
	return []string{"EC2", "EC4", "EC6", "EC8", "ES1", "ES2", "ES3", "ES4", "ES5", "ES6", "ES7", CT5}
}

// WithDefaults fills in the empty fields, and refuses what is not offered.
func (s Scheme) WithDefaults() (Scheme, error) {
	s.Name = s.name()
	if err := oneOf("scheme", s.Name, SchemeNames()...); err != nil {
		return s, err
	}
	if s.Dissipation == "" {
		s.Dissipation = "rusanov"
	}
	switch {
	case !s.Traits().HasBases && (s.Dissipation == "roe" || s.Basis == "eigen"):
		return s, fmt.Errorf(`CT5 has its own dissipation: "roe" and "eigen" are for the paper's schemes, such as ES5`)
	case s.Dissipation == "roe" && s.Basis == "fluid":
		return s, fmt.Errorf(`"roe" dissipation needs the "eigen" basis, not "fluid"`)
	case s.Dissipation == "roe" && s.Basis == "":
		s.Basis = "eigen"
	case s.Basis == "":
		s.Basis = "fluid"
	}
	if err := oneOf("dissipation", s.Dissipation, "rusanov", "roe"); err != nil {
		return s, err
	}
	return s, oneOf("basis", s.Basis, "fluid", "eigen")
}

func oneOf[T ~string](what string, value T, choices ...T) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("unknown %s %q: choose from %v", what, value, choices)
}

func (s Scheme) name() string {
	if s.Dissipation != "" || s.Basis != "" {
		return cmp.Or(s.Name, "ES5")
	}
	return cmp.Or(s.Name, CT5)
}

// Order returns the design order of a valid scheme.
func (s Scheme) Order() int {
	name := s.name()
	return int(name[len(name)-1] - '0')
}

// method is the one place where a name selects code. All else asks the method's Traits and Needs.
func (s Scheme) method() scheme.Method {
	if s.name() == CT5 {
		return ct5.Method{}
	}
	m := paper.Method{Weights: paper.Derivative(s.Order()), Eigen: s.Basis == "eigen", Roe: s.Dissipation == "roe"}
	if strings.HasPrefix(s.name(), "ES") {
		m.Order = s.Order()
	}
	return m
}

// Traits say what a scheme is and can do.
type Traits = scheme.Traits

// Traits returns those of a valid scheme.
func (s Scheme) Traits() Traits { return s.method().Traits() }

// Split cuts a mesh into blocks as a solver with this scheme does; see decomp.Split.
func (s Scheme) Split(mesh decomp.Mesh, ranks int, wanted [3]int) (decomp.Layout, error) {
	traits := s.Traits()
	layout, err := decomp.Split(mesh, ranks, traits.Depth, wanted)
	if err != nil && traits.Corners { // that exchange reaches past a thin neighbour
		return decomp.Split(mesh, ranks, 1, wanted)
	}
	return layout, err
}
