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

// Scheme selects the discretisation in space. Its zero value is the default:
// ES5 with Rusanov dissipation in the fluid basis, with positivity.
type Scheme struct {
	// Name is one of SchemeNames.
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

const defaultScheme = "ES5"

// SchemeNames lists the schemes: the paper's, of which EC conserves entropy and ES
// dissipates it, and then CT5. The number is the order.
func SchemeNames() []string {
	return []string{"EC2", "EC4", "EC6", "EC8", "ES1", "ES2", "ES3", "ES4", "ES5", "ES6", "ES7", CT5}
}

// WithDefaults fills in the empty fields, and refuses what is not offered.
func (s Scheme) WithDefaults() (Scheme, error) {
	if s.Name == "" {
		s.Name = defaultScheme
	}
	if s.Dissipation == "" {
		s.Dissipation = "rusanov"
	}
	switch {
	case s.isCT5() && (s.Dissipation == "roe" || s.Basis == "eigen"):
		return s, fmt.Errorf(`CT5 has its own dissipation: "roe" and "eigen" are for the paper's schemes, such as ES5`)
	case s.Dissipation == "roe" && s.Basis == "fluid":
		return s, fmt.Errorf(`"roe" dissipation needs the "eigen" basis, not "fluid"`)
	case s.Dissipation == "roe" && s.Basis == "":
		s.Basis = "eigen"
	case s.Basis == "":
		s.Basis = "fluid"
	}
	if err := oneOf("scheme", s.Name, SchemeNames()...); err != nil {
		return s, err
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

// Order returns the design order of a valid scheme.
func (s Scheme) Order() int {
	name := cmp.Or(s.Name, defaultScheme)
	return int(name[len(name)-1] - '0')
}

func (s Scheme) isCT5() bool      { return s.Name == CT5 }
func (s Scheme) dissipates() bool { return !strings.HasPrefix(s.Name, "EC") }

// reach is the k of the paper's 2k-th order entropy-conservative flux.
func (s Scheme) reach() int { return (s.Order() + 1) / 2 }

// family is a scheme in the form that its room takes.
type family interface {
	Traits() scheme.Traits
	NewRoom(scheme.Setting) scheme.Room
}

func (s Scheme) family(mesh decomp.Mesh) family {
	if s.isCT5() {
		return &ct5.Method{Mesh: mesh}
	}
	m := paper.Method{Weights: s.derivativeWeights(), Eigen: s.Basis == "eigen", Roe: s.Dissipation == "roe"}
	if s.dissipates() {
		m.Order = s.Order()
	}
	return m
}

func (s Scheme) traits(mesh decomp.Mesh) scheme.Traits { return s.family(mesh).Traits() }

// Traits are what a scheme can do, and what it needs.
type Traits = scheme.Traits

// Traits returns those of a valid scheme.
func (s Scheme) Traits() Traits { return s.traits(decomp.Mesh{}) }

// Split cuts a mesh into blocks as a solver with this scheme does; see decomp.Split.
func (s Scheme) Split(mesh decomp.Mesh, ranks int, wanted [3]int) (decomp.Layout, error) {
	traits := s.traits(mesh)
	layout, err := decomp.Split(mesh, ranks, traits.Depth, wanted)
	if err != nil && traits.Corners { // that exchange reaches past a thin neighbour
		return decomp.Split(mesh, ranks, 1, wanted)
	}
	return layout, err
}

// derivativeWeights returns the c of the scheme's own central derivative,
// Σ c[r-1] (f(i+r) - f(i-r)) / Δx for r from 1. Twice these are the paper's α_{k,r}.
func (s Scheme) derivativeWeights() []float64 {
	k := s.reach()
	weights := make([]float64, k)
	numerator, denominator := -1, 1
	for r := 1; r <= k; r++ {
		numerator *= -(k - r + 1)
		denominator *= k + r
		weights[r-1] = float64(numerator) / float64(denominator*r)
	}
	return weights
}
