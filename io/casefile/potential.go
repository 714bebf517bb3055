package casefile

import (
	"slices"
	"sync"

	"rmhd/decomp/metric"
	"rmhd/io/formula"
	"rmhd/solver"
)

// curlTerms returns what component i of the vector potential adds to B.
func curlTerms(f *formulas, p solver.Problem, key string, potential formula.Term, i int) (terms []curlTerm) {
	next, last := (i+1)%3, (i+2)%3
	for _, term := range []curlTerm{{axis: last, component: next, sign: 1}, {axis: next, component: last, sign: -1}} {
		scaleVaries := term.axis < i && i <= p.Mesh.Geometry.Azimuth() && f.typed.Has(key)
		if scaleVaries || f.scope.Uses(potential, formula.X+formula.Input(term.axis)) || f.scope.Uses(potential, formula.Cell) {
			term.potential = f.program(p, key, potential)
			if term.potential.smoothing != nil && p.Mesh.Active(term.component) {
				term.memos = newMemos()
			}
			terms = append(terms, term)
		}
	}
	return terms
}

// placed returns the terms with the differences of a problem's mesh.
func placed(terms []curlTerm, p solver.Problem) []curlTerm {
	terms = slices.Clone(terms)
	for i := range terms {
		term, potential := &terms[i], *terms[i].potential
		if potential.grid, term.potential = newGrid(p), &potential; !p.Mesh.IsUniform() {
			term.metric = p.Metric()
			term.polar = term.polarRows(3 - term.axis - term.component)
			term.tabulate()
		}
	}
	return terms
}

// curlTerm adds sign times the derivative of a potential along axis to a component of B.
type curlTerm struct {
	potential       *siteProgram
	axis, component int
	sign            float64
	// memos is set if the derivative is smoothed along the component's axis.
	memos *sync.Pool
	// metric is nil on a uniform Cartesian mesh.
	metric *metric.Metric
	// polar holds the cells in θ whose operator a pole changes.
	polar map[int]*polarRow
	// samples holds the metric's along each axis, from the index -sampleMargin on.
	samples [3][]metric.Sample
}

const sampleMargin = 8

// tabulate keeps the samples, of which a cell takes hundreds. A very long axis is not worth the memory.
func (c *curlTerm) tabulate() {
	const longest = 1 << 14
	for axis, cells := range c.metric.Mesh.Cells {
		for i := -sampleMargin; i < min(cells, longest)+sampleMargin; i++ {
			c.samples[axis] = append(c.samples[axis], c.metric.Sample(axis, i))
		}
	}
}

func (c *curlTerm) sample(axis, i int) metric.Sample {
	if at := i + sampleMargin; at >= 0 && at < len(c.samples[axis]) {
		return c.samples[axis][at]
	}
	return c.metric.Sample(axis, i)
}

// derivative is the scheme's own, taken between cell centres, so that the scheme's
// divergence of the curl vanishes to round-off. CT5's is smoothed along the component of B.
func (c *curlTerm) derivative(site solver.Site) float64 {
	value := c.smoothedDerivative(site)
	for axis := 0; axis < 3 && c.metric != nil; axis++ {
		value /= c.area(axis, site.Cell[axis])
	}
	return value
}

func (c *curlTerm) smoothedDerivative(site solver.Site) float64 {
	if c.memos == nil {
		return c.plainDerivative(site)
	}
	m := c.memos.Get().(*memo)
	defer c.memos.Put(m)
	at := func(by int) float64 { return m.derivative(c, c.potential.shifted(site, c.component, by)) }
	if row, ok := c.polar[site.Cell[theta]]; ok && c.component == theta {
		return row.weigh(at)
	}
	weights := c.potential.smoothing
	sum := float64(weights[0] * at(0))
	for r := 1; r < len(weights); r++ {
		sum += float64(weights[r] * (at(r) + at(-r)))
	}
	return sum
}

func (c *curlTerm) plainDerivative(site solver.Site) float64 {
	p, sum := c.potential, 0.0
	if row, ok := c.polar[site.Cell[theta]]; ok && c.axis == theta {
		return row.weigh(func(by int) float64 { return c.value(p.shifted(site, theta, by)) })
	}
	for r, weight := range p.weights {
		sum += float64(weight * (c.value(p.shifted(site, c.axis, r+1)) - c.value(p.shifted(site, c.axis, -r-1))))
	}
	if c.metric != nil {
		return sum
	}
	return sum / p.mesh.Spacing(c.axis)
}

// value returns the potential; with a metric, times its scale factor.
func (c *curlTerm) value(site solver.Site) float64 {
	if c.metric == nil {
		return c.potential.value(site)
	}
	if c.metric.CrossesCentre() && site.Cell[0] < 0 {
		site.Cell[theta] = c.metric.Opposite(site.Cell[theta])
	}
	var position [3]float64
	h := 1.0
	for axis, i := range site.Cell {
		s := c.sample(axis, i)
		site.Cell[axis], position[axis], h = s.Cell, s.Position, h*s.H[3-c.axis-c.component]
	}
	site.X, site.Y, site.Z = position[0], position[1], position[2]
	return float64(h * c.potential.value(site))
}

func (g *grid) shifted(site solver.Site, axis, by int) solver.Site {
	site.Cell[axis] += by
	*[3]*float64{&site.X, &site.Y, &site.Z}[axis] = g.mesh.Center(axis, site.Cell[axis])
	return site
}

// memo keeps one thread's latest plain derivatives, since eleven cells need each.
// It holds 16 layers of a box of cells as wide as the solver's tiles.
type memo [16][32][128]struct {
	site    solver.Site
	value   float64
	isKnown bool
}

func newMemos() *sync.Pool { return &sync.Pool{New: func() any { return new(memo) }} }

func (m *memo) derivative(c *curlTerm, site solver.Site) float64 {
	entry := &m[site.Cell[2]&15][site.Cell[1]&31][site.Cell[0]&127]
	if !entry.isKnown || entry.site != site {
		entry.site, entry.value, entry.isKnown = site, c.plainDerivative(site), true
	}
	return entry.value
}
