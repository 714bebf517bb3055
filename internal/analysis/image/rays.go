package image

import (
	"math"
	"runtime"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"rmhd/decomp"
	"rmhd/internal/platform/progress"
	"rmhd/physics/synchrotron"
)

// sample is what a ray finds at a point.
type sample struct {
	light synchrotron.Stokes
	// step is how far the ray may go before it looks again, and detail the size of the smallest feature there.
	step, detail float64
}

// medium gives the sample at a point. Several threads call it at once.
type medium func(point r3.Vec) sample

// caster sends the rays of a map through one box.
type caster struct {
	*sky
	box     region
	medium  medium
	outline [2][2]float64
	// faint is an intensity that is not worth more rays.
	faint float64
}

// sight is the mean light of some rays, and the smallest detail that they met.
type sight struct {
	light  synchrotron.Stokes
	detail float64
}

// add integrates the emission in a box along the rays. Boxes that touch count
// nothing twice, and the sums do not depend on the number of threads.
func (m *sky) add(box region, medium medium, meter progress.Meter) {
	c := caster{sky: m, box: box, medium: medium, outline: box.outline(m.Observer)}
	if m.sights == nil {
		m.sights = make([]sight, len(m.planes[0]))
	}
	m.eachPixel(meter.Nth(0, 2), func(i, j, n int) { m.sights[n] = c.pixel(i, j, math.Inf(1)) })
	var sum, norm float64
	for _, seen := range m.sights {
		sum, norm = sum+seen.light[0], math.Hypot(norm, seen.light[0])
	}
	c.faint = norm / sum * norm / 100 // of the mean, weighted by itself so that empty sky does not count
	m.eachPixel(meter.Nth(1, 2), func(i, j, n int) {
		seen := m.sights[n]
		if detail, isRough := c.roughness(i, j); isRough && detail < m.pitch/float64(2*min(m.rays[0], m.rays[1])) {
			seen = c.pixel(i, j, detail)
		}
		for k, plane := range m.planes {
			plane[n] += seen.light[k]
		}
	})
}

func (m *sky) eachPixel(meter progress.Meter, visit func(i, j, n int)) {
	var group sync.WaitGroup
	threads := runtime.GOMAXPROCS(0)
	for thread := range threads {
		group.Go(func() {
			for j := thread; j < m.pixels[1]; j += threads {
				if thread == 0 {
					meter.Tell(float64(j) / float64(m.pixels[1]))
				}
				for i := range m.pixels[0] {
					visit(i, j, j*m.pixels[0]+i)
				}
			}
		})
	}
	group.Wait()
}

// roughness tells whether a pixel stands out from its neighbours, and gives the smallest detail behind them.
func (c *caster) roughness(i, j int) (detail float64, isRough bool) {
	const smooth = 0.05
	at := func(i, j int) sight {
		return c.sights[min(max(j, 0), c.pixels[1]-1)*c.pixels[0]+min(max(i, 0), c.pixels[0]-1)]
	}
	here := at(i, j)
	detail = here.detail
	for _, pair := range [2][2]sight{{at(i-1, j), at(i+1, j)}, {at(i, j-1), at(i, j+1)}} {
		detail = min(detail, pair[0].detail, pair[1].detail)
		isRough = isRough || math.Abs(pair[0].light[0]+pair[1].light[0]-2*here.light[0]) > smooth*max(here.light[0], c.faint)
	}
	return detail, isRough
}

// patch is a rectangle of the map, with its middle and its sides.
type patch struct{ middle, sides [2]float64 }

// part returns one of the patches into which so many columns and rows cut this one.
func (p patch) part(n int, counts [2]int) (part patch) {
	for axis, index := range [2]int{n % counts[0], n / counts[0]} {
		part.sides[axis] = p.sides[axis] / float64(counts[axis])
		part.middle[axis] = p.middle[axis] + part.sides[axis]*float64(2*index+1-counts[axis])/2
	}
	return part
}

// halvings is how often the rays of a rough pixel may be set closer.
const halvings = 3

// finestRays returns the least distance between rays.
func (m *sky) finestRays() float64 { return m.pitch / float64(min(m.rays[0], m.rays[1])<<halvings) }

// pixel sends rays through the part of a pixel that lies within the outline,
// where the light may end abruptly. It adds rays where they miss features of size detail.
func (c *caster) pixel(i, j int, detail float64) sight {
	const fewestAcrossRings = 64
	var lit patch
	seen, rays := sight{detail: math.Inf(1)}, c.rays
	for axis, index := range [2]int{i, j} {
		ends := c.outline[axis]
		from, to := max(c.center(axis, index)-c.pitch/2, ends[0]), min(c.center(axis, index)+c.pitch/2, ends[1])
		if from >= to {
			return seen
		}
		if lit.middle[axis], lit.sides[axis] = (from+to)/2, to-from; c.box.geometry != decomp.Cartesian {
			rays[axis] = max(rays[axis], cover(to-from, (ends[1]-ends[0])/fewestAcrossRings))
		}
	}
	for n := range rays[0] * rays[1] {
		part := lit.part(n, rays)
		ray := c.ray(part.middle)
		seen.light.Add(c.refined(part, ray.light, detail, halvings), part.sides[0]/c.pitch*part.sides[1]/c.pitch)
		seen.detail = min(seen.detail, ray.detail)
	}
	return seen
}

// refined quarters a patch, whose middle has that light, until its mean light is settled.
func (c *caster) refined(p patch, light synchrotron.Stokes, detail float64, halvings int) (mean synchrotron.Stokes) {
	const settled = 0.01
	if halvings == 0 || detail >= max(p.sides[0], p.sides[1])/2 {
		return light
	}
	var quarters [4]synchrotron.Stokes
	for n := range quarters {
		quarters[n] = c.ray(p.part(n, [2]int{2, 2}).middle).light
		mean.Add(quarters[n], 0.25)
	}
	if math.Abs(mean[0]-light[0]) <= settled*max(mean[0], c.faint) {
		return mean
	}
	mean = synchrotron.Stokes{}
	for n, quarter := range quarters {
		mean.Add(c.refined(p.part(n, [2]int{2, 2}), quarter, detail, halvings-1), 0.25)
	}
	return mean
}

// ray sums the light behind a point of the map, by the midpoint rule.
func (c *caster) ray(at [2]float64) sight {
	origin, seen := r3.Add(r3.Scale(at[0], c.Right), r3.Scale(at[1], c.Up)), sight{detail: math.Inf(1)}
	point := func(s float64) r3.Vec { return r3.Add(origin, r3.Scale(s, c.Towards)) }
	var room [8]float64
	crossings := c.box.crossings(room[:0], origin, c.Towards)
	for k := 1; k < len(crossings); k++ {
		from, to := crossings[k-1], crossings[k]
		if from == to || !c.box.holds(point((from+to)/2)) {
			continue
		}
		found := c.medium(point(from))
		for left, steps := to-from, 0; steps != 1; {
			steps = cover(left, found.step)
			length := left / float64(steps)
			found = c.medium(point(to - left + length/2))
			seen.light.Add(found.light, length)
			seen.detail, left = min(seen.detail, found.detail), left-length
		}
	}
	return seen
}
