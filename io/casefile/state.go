package casefile

import (
	"math"
	"sync"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
	"rmhd/physics"
	"rmhd/solver"
)

// grid is what formulas need to know of the problem.
type grid struct {
	mesh     decomp.Mesh
	periodic [3]bool
	// The weights of the scheme's central derivative, and of the smoothing across it, if any.
	weights, smoothing []float64
}

func newGrid(p solver.Problem) *grid {
	traits := p.Scheme.Traits()
	g := &grid{mesh: p.Mesh, weights: traits.Derivative, smoothing: traits.Smoothing}
	for axis, sides := range p.Boundaries {
		g.periodic[axis] = sides[0] == halo.Periodic
	}
	return g
}

func (g *grid) site(cell [3]int, t float64) solver.Site { return g.mesh.Site(cell, t) }

// byLevel holds something for each level of a mesh, which is made when it is first asked for.
type byLevel[T any] [decomp.MostLevels + 1]func() T

func newByLevel[T any](p solver.Problem, of func(onLevel solver.Problem) T) *byLevel[T] {
	all := new(byLevel[T])
	for level := range all {
		all[level] = sync.OnceValue(func() T {
			onLevel := p
			onLevel.Mesh = p.Mesh.Refined(level)
			return of(onLevel)
		})
	}
	return all
}

// noiseKey wraps the index, so that noise is periodic where the mesh is. A level has the noise of its whole mesh.
func (g *grid) noiseKey(site solver.Site) float64 {
	cell := site.Cell
	for axis, n := range g.mesh.Cells {
		if n > 1 {
			n <<= site.Level - g.mesh.Level
		}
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
		inputs[formula.Cell] = p.noiseKey(site)
	}
	p.program.Run(inputs, dst)
}

func (p *siteProgram) value(site solver.Site) float64 {
	var value [1]float64
	p.run(site, value[:])
	return value[0]
}

// state is a table of formulas: [initial], [exact] or an inflow.
type state struct {
	table string
	// fields computes the primitives in the order of a snapshot.
	fields       *siteProgram
	fourVelocity bool
	curl         *byLevel[[]curlTerm]
	tracerNames  []string
	tracers      []func(solver.Site) float64
	// where selects the cells of an inflow that hold it; nil selects all.
	where  func(solver.Site) bool
	steady bool
	// terms are those of all its keys.
	terms []formula.Term
}

// fieldNames returns the keys behind the outputs of s.fields.
func (s *state) fieldNames() []string {
	names := document.Primitives()
	if s.fourVelocity {
		copy(names[1:], []string{"u1", "u2", "u3"})
	}
	return names
}

func (s *state) inlet() solver.Inlet {
	return solver.Inlet{State: s.at, Where: s.where, Steady: s.steady}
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
	for _, term := range s.curl[site.Level]() {
		w.B[term.component] += term.sign * term.derivative(site)
	}
	return w
}

func squared(v physics.Vec3) float64 {
	return float64(v[0]*v[0]) + float64(v[1]*v[1]) + float64(v[2]*v[2])
}
