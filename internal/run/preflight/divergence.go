package preflight

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/physics"
	"rmhd/solver"
)

// noticeable is the least div B worth a warning, in units of |B| over the size of the domain.
const noticeable = 1e-3

// DivergenceWarning returns a warning if the formulas for the initial field
// clearly have a divergence, and otherwise "".
func DivergenceWarning(c *casefile.Case) string {
	const roundOff = 1e-8
	if c.Seed.File != "" {
		return ""
	}
	if c.Problem.Scheme.Traits().KeepsDivB || c.Problem.Project {
		return trialProjection(c)
	}
	_, length := tiling(c.Problem.Mesh)
	switch m := sampleMesh(c.Problem); {
	case m.net < roundOff*m.terms:
		// As from a vector potential: what counts is that it vanishes on the mesh.
		return ""
	case m.noisy && m.net*length > noticeable*m.field:
		return divergenceText(m.net*length/m.field, "")
	}
	return fluxWarning(c.Problem)
}

// fluxWarning tiles the domain with boxes, and integrates the flux out of each
// by two rules: a net flux on which they agree is real. Differences on the mesh
// cannot tell, since on a coarse one they show truncation error, and a sample
// of a huge one misses a jump.
func fluxWarning(p solver.Problem) string {
	const agreement = 4
	tiles, length := tiling(p.Mesh)
	rough, fine := gaussRule(2), gaussRule(5)
	var net, doubt, field, worst float64
	var where solver.Site
	for tile := range indices(tiles.Cells) {
		estimate, _ := meanDivergence(p, tiles, tile, rough)
		divergence, strength := meanDivergence(p, tiles, tile, fine)
		net, doubt, field = net+math.Abs(divergence), doubt+math.Abs(divergence-estimate), field+strength
		if math.Abs(divergence) > worst {
			worst, where = math.Abs(divergence), tiles.Site(tile, p.StartTime)
		}
	}
	if relative := net * length / field; net > agreement*doubt && relative > noticeable {
		return divergenceText(relative, ", most of all near "+place.Name(p.Mesh, where.X, where.Y, where.Z))
	}
	return ""
}

// SeedDivergenceWarning is DivergenceWarning for data from a file, which exist
// only on the mesh. It takes the solver's own measure, and allows for resampling.
func SeedDivergenceWarning(mesh decomp.Mesh, divB float64) string {
	_, length := tiling(mesh)
	spacing := length
	for axis := range 3 {
		if mesh.Active(axis) {
			least, _ := place.Widths(mesh, axis)
			spacing = min(spacing, least)
		}
	}
	if relative := divB * length / spacing; relative > 1 {
		return divergenceText(relative, "")
	}
	return ""
}

func divergenceText(relative float64, where string) string {
	return fmt.Sprintf("the initial div B is not zero: on average it is %.2g of |B| over the size of the domain%s. "+
		"It stays unless initial.project is true; "+
		"a field from the vector potential initial.A1, A2, A3 has none, if it repeats across periodic sides", relative, where)
}

// meshSample is what the scheme's own differences show, summed over some cells.
type meshSample struct {
	// net is Σ|div B|, terms the sum of the sizes of its terms, and field Σ|B|.
	net, terms, field float64
	// noisy is set if B depends on a cell's index, and not only on its position.
	noisy bool
}

func sampleMesh(p solver.Problem) (m meshSample) {
	const samples = 256
	for cell := range lattice(decomp.Block{Size: p.Mesh.Cells}, samples) {
		divergence := 0.0
		for axis := range 3 {
			derivative := meshDerivative(p, cell, axis)
			divergence, m.terms = divergence+derivative, m.terms+math.Abs(derivative)
		}
		site := siteOf(&p, cell)
		b := p.Initial(site).B
		site.Cell = [3]int{}
		m.net, m.field, m.noisy = m.net+math.Abs(divergence), m.field+norm(b), m.noisy || p.Initial(site).B != b
	}
	return m
}

func norm(b physics.Vec3) float64 { return math.Sqrt(b[0]*b[0] + b[1]*b[1] + b[2]*b[2]) }

// meshDerivative differences the component of B along an axis, along that axis.
func meshDerivative(p solver.Problem, cell [3]int, axis int) (derivative float64) {
	if !p.Mesh.Active(axis) {
		return 0
	}
	at := func(offset int) float64 {
		other, n := cell, p.Mesh.Cells[axis]
		if other[axis] += offset; p.Boundaries[axis][0] == halo.Periodic {
			other[axis] = (other[axis]%n + n) % n
		}
		return p.Initial(siteOf(&p, other)).B[axis]
	}
	for r, weight := range p.Scheme.Traits().Derivative {
		derivative += weight * (at(r+1) - at(-r-1))
	}
	return derivative / p.Mesh.Spacing(axis)
}

// tiling returns the boxes, as a coarse mesh, and the longest side of the domain.
// Odd counts keep their faces off the middle, where jumps usually lie.
func tiling(mesh decomp.Mesh) (tiles decomp.Mesh, length float64) {
	dimensions := 0
	for axis := range 3 {
		if mesh.Active(axis) {
			dimensions++
			length = max(length, mesh.Upper[axis]-mesh.Lower[axis])
		}
	}
	tiles = mesh
	for axis := range 3 {
		if mesh.Active(axis) {
			tiles.Cells[axis] = [...]int{1: 257, 2: 29, 3: 7}[dimensions]
		}
	}
	return tiles, length
}

// rule is a quadrature on [0, 1].
type rule struct{ nodes, weights []float64 }

func gaussRule(n int) rule {
	r := rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.nodes, r.weights, 0, 1)
	return r
}

// meanDivergence returns the flux out of a tile over its volume, and the mean |B| on its faces.
func meanDivergence(p solver.Problem, tiles decomp.Mesh, tile [3]int, r rule) (divergence, strength float64) {
	faces := 0.0
	for axis := range 3 {
		if !tiles.Active(axis) {
			continue
		}
		above := tile
		if above[axis]++; p.Boundaries[axis][1] == halo.Periodic {
			above[axis] %= tiles.Cells[axis]
		}
		in, lowerStrength := faceMeans(p, tiles, tile, axis, r)
		out, upperStrength := faceMeans(p, tiles, above, axis, r)
		divergence += (out - in) / tiles.Spacing(axis)
		strength, faces = strength+lowerStrength+upperStrength, faces+2
	}
	return divergence, strength / faces
}

// faceMeans averages the normal component of B, and |B|, over a tile's lower face.
func faceMeans(p solver.Problem, tiles decomp.Mesh, tile [3]int, normal int, r rule) (flux, strength float64) {
	var rules [3]rule
	var counts [3]int
	for axis := range rules {
		switch {
		case axis == normal:
			rules[axis] = rule{[]float64{0}, []float64{1}}
		case tiles.Active(axis):
			rules[axis] = r
		default:
			rules[axis] = rule{[]float64{0.5}, []float64{1}}
		}
		counts[axis] = len(rules[axis].nodes)
	}
	for node := range indices(counts) {
		site := solver.Site{T: p.StartTime}
		var x [3]float64
		weight := 1.0
		for axis, i := range node {
			share := (float64(tile[axis]) + rules[axis].nodes[i]) / float64(tiles.Cells[axis])
			// Only the cells count, and a formula may change right on the boundary.
			share = min(max(share, 1e-9), 1-1e-9)
			x[axis] = p.Mesh.Lower[axis] + share*(p.Mesh.Upper[axis]-p.Mesh.Lower[axis])
			site.Cell[axis] = int(share * float64(p.Mesh.Cells[axis]))
			weight *= rules[axis].weights[i]
		}
		site.X, site.Y, site.Z = x[0], x[1], x[2]
		b := p.Initial(site).B
		flux += weight * b[normal]
		strength += weight * norm(b)
	}
	return flux, strength
}
