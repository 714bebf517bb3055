package casefile

import (
	"math"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/formula"
	"rmhd/physics"
	"rmhd/solver"
)

// grid is what formulas need to know of the problem.
type grid struct {
	mesh     decomp.Mesh
	periodic [3]bool
	weights  []float64 // of the scheme's central derivative
}

func newGrid(p solver.Problem) *grid {
	g := &grid{mesh: p.Mesh, weights: p.Scheme.DerivativeWeights()}
	for axis, sides := range p.Boundaries {
		g.periodic[axis] = sides[0] == halo.Periodic
	}
	return g
}

func (g *grid) site(cell [3]int, t float64) solver.Site {
	return solver.Site{Cell: cell, X: g.mesh.Center(0, cell[0]), Y: g.mesh.Center(1, cell[1]), Z: g.mesh.Center(2, cell[2]), T: t}
}

// noiseKey wraps the index, so that noise is periodic where the mesh is.
func (g *grid) noiseKey(cell [3]int) float64 {
	for axis, n := range g.mesh.Cells {
		if g.periodic[axis] && (cell[axis] < 0 || cell[axis] >= n) {
			cell[axis] = (cell[axis]%n + n) % n
		}
	}
	return formula.CellKey(cell)
}

// siteProgram computes formulas at a site.
type siteProgram struct {
	*grid
	program *formula.Program
	noisy   bool
}

func (p *siteProgram) run(site solver.Site, dst []float64) {
	inputs := formula.Inputs{formula.X: site.X, formula.Y: site.Y, formula.Z: site.Z, formula.T: site.T}
	if p.noisy {
		inputs[formula.Cell] = p.noiseKey(site.Cell)
	}
	p.program.Run(inputs, dst)
}

func (p *siteProgram) value(site solver.Site) float64 {
	var value [1]float64
	p.run(site, value[:])
	return value[0]
}

// derivative is the scheme's own, taken between cell centres. Such derivatives
// commute, so the scheme's divergence of a curl vanishes to round-off.
func (p *siteProgram) derivative(site solver.Site, axis int) float64 {
	shifted := func(by int) float64 {
		s := site
		s.Cell[axis] += by
		*[3]*float64{&s.X, &s.Y, &s.Z}[axis] = p.mesh.Center(axis, s.Cell[axis])
		return p.value(s)
	}
	sum := 0.0
	for r, weight := range p.weights {
		sum += float64(weight * (shifted(r+1) - shifted(-r-1)))
	}
	return sum / p.mesh.Spacing(axis)
}

// curlTerm adds sign times the derivative of a potential along axis to a component of B.
type curlTerm struct {
	potential       *siteProgram
	axis, component int
	sign            float64
}

// state is a table of formulas: [initial], [exact] or an inflow.
type state struct {
	table string
	// fields computes the primitives in the order of a snapshot.
	fields       *siteProgram
	fourVelocity bool
	curl         []curlTerm
	steady       bool
}

func (s *state) at(site solver.Site) physics.Primitive {
	var f [8]float64
	s.fields.run(site, f[:])
	w := physics.Primitive{Rho: f[0], V: physics.Vec3(f[1:4]), B: physics.Vec3(f[4:7]), P: f[7]}
	if s.fourVelocity {
		lorentz := math.Sqrt(1 + squared(w.V))
		for i := range w.V {
			w.V[i] /= lorentz
		}
	}
	for _, term := range s.curl {
		w.B[term.component] += term.sign * term.potential.derivative(site, term.axis)
	}
	return w
}

func squared(v physics.Vec3) float64 {
	return float64(v[0]*v[0]) + float64(v[1]*v[1]) + float64(v[2]*v[2])
}
