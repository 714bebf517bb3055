package decomp

import (
	"fmt"
	"math"
)

// Geometry says what the three coordinates are. Vector components are
// orthonormal, in the order of the coordinates.
type Geometry int

// The geometries. The curved ones are symmetric about their axis.
const (
	Cartesian   Geometry = iota // x, y, z
	Cylindrical                 // r, φ, z
	Spherical                   // r, θ, φ
)

// GeometryNames lists the names of the geometries, in the order of their values.
func GeometryNames() []string { return []string{"cartesian", "cylindrical", "spherical"} }

func (g Geometry) String() string {
	if g < Cartesian || g > Spherical {
		return fmt.Sprintf("geometry %d", int(g))
	}
	return GeometryNames()[g]
}

// Azimuth returns the axis of φ, or -1 if there is none.
func (g Geometry) Azimuth() int {
	if g == Cartesian {
		return -1
	}
	return int(g)
}

// WithGeometry returns the mesh in a geometry. An angle with one cell takes in the
// whole circle or sphere, whatever ends were given, so that volumes are true.
func (m Mesh) WithGeometry(g Geometry) (Mesh, error) {
	m.Geometry = g
	if phi := g.Azimuth(); (g == Cylindrical || g == Spherical) && !m.Active(phi) && !nearly(m.Upper[phi]-m.Lower[phi], 2*math.Pi) {
		m.Lower[phi], m.Upper[phi] = -math.Pi, math.Pi
	}
	if g == Spherical && !m.Active(1) {
		m.Lower[1], m.Upper[1] = 0, math.Pi
	}
	if g == Spherical && nearly(m.Upper[1], math.Pi) {
		m.Upper[1] = math.Pi
	}
	return m, m.ValidateForRun()
}

// nearly allows for an angle that was typed with a few digits.
func nearly(angle, exact float64) bool { return math.Abs(angle/exact-1) < 1e-5 }

// IsUniform reports whether the mesh is Cartesian and has no stretch.
func (m Mesh) IsUniform() bool { return m.Geometry == Cartesian && m.Stretch == [3]Stretch{} }

// OnAxis reports whether a side of the mesh lies at r = 0, or at θ = 0 or π.
func (m Mesh) OnAxis(axis, side int) bool {
	end := [2]float64{m.Lower[axis], m.Upper[axis]}[side]
	isPole := m.Geometry == Spherical && axis == 1 && m.Active(1) && (end == 0 || end == math.Pi)
	return isPole || m.Geometry != Cartesian && axis == 0 && end == 0
}

// HasPole reports whether the mesh touches its axis or its centre.
func (m Mesh) HasPole() bool { return m.OnAxis(0, 0) || m.OnAxis(1, 0) || m.OnAxis(1, 1) }

func (m Mesh) validateGeometry() error {
	switch g := m.Geometry; {
	case g == Cartesian:
		return nil
	case g != Cylindrical && g != Spherical:
		return fmt.Errorf("unknown %s", g)
	case m.Active(g.Azimuth()):
		return fmt.Errorf("a %s mesh is axisymmetric, so it takes 1 cell in phi, not %d: write the cells as %s",
			g, m.Cells[g.Azimuth()], map[Geometry]string{Cylindrical: "[r, 1, z]", Spherical: "[r, theta]"}[g])
	case m.Lower[0] < 0:
		return fmt.Errorf("r starts at %g: it must not be negative", m.Lower[0])
	case g == Spherical && (m.Lower[1] < 0 || m.Upper[1] > math.Pi):
		return fmt.Errorf("theta runs from %g to %g: it must lie between 0 and pi", m.Lower[1], m.Upper[1])
	}
	return nil
}
