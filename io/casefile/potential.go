package casefile

import (
	"sync"

	"rmhd/solver"
)

// curlTerm adds sign times the derivative of a potential along axis to a component of B.
type curlTerm struct {
	potential       *siteProgram
	axis, component int
	sign            float64
	// memos is set if the derivative is smoothed along the component's axis.
	memos *sync.Pool
}

// derivative is the scheme's own, taken between cell centres, so that the scheme's
// divergence of the curl vanishes to round-off. CT5's is smoothed along the component of B.
func (c *curlTerm) derivative(site solver.Site) float64 {
	if c.memos == nil {
		return c.plainDerivative(site)
	}
	m := c.memos.Get().(*memo)
	defer c.memos.Put(m)
	at := func(by int) float64 { return m.derivative(c, c.potential.shifted(site, c.component, by)) }
	weights := c.potential.smoothing
	sum := float64(weights[0] * at(0))
	for r := 1; r < len(weights); r++ {
		sum += float64(weights[r] * (at(r) + at(-r)))
	}
	return sum
}

func (c *curlTerm) plainDerivative(site solver.Site) float64 {
	p, sum := c.potential, 0.0
	for r, weight := range p.weights {
		sum += float64(weight * (p.value(p.shifted(site, c.axis, r+1)) - p.value(p.shifted(site, c.axis, -r-1))))
	}
	return sum / p.mesh.Spacing(c.axis)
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
