package synchrotron

import (
	"math"
	"runtime"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
)

// Box is a region of space between two corners.
type Box struct{ Lower, Upper [3]float64 }

func array(v r3.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

// Image is a map of square pixels. The origin of space is seen at (0, 0).
type Image struct {
	Observer
	Pixels [2]int
	// Lower is the corner of the map, and Pixel the side of a pixel.
	Lower [2]float64
	Pixel float64
	// Planes holds the mean I, Q and U of each pixel, x fastest.
	Planes [3][]float64

	// outline holds the ends of the box along each axis of the map.
	outline [2][2]float64
	rays    [2]int  // across each pixel
	step    float64 // along a ray
}

// The pixels along the longer side of a map, where the caller leaves them open.
// A map with fewer pixels still has that many rays.
const fewestPixels, mostPixels = 256, 1024

// NewImage returns a dark map that covers a box of cells with those widths, and
// a margin around it. It has that many pixels along its longer side; with 0, a
// cell is a whole number of pixels wide if the limits allow.
func NewImage(o Observer, box Box, widths [3]float64, margin float64, pixels int) *Image {
	// resolution is how far one can go in a direction before some index has changed by 1.
	resolution := func(direction r3.Vec) float64 {
		least := math.Inf(1)
		for axis, share := range array(direction) {
			least = min(least, widths[axis]/math.Abs(share))
		}
		return least
	}
	var middles, sides, details [2]float64
	for i, direction := range []r3.Vec{o.Right, o.Up} {
		for axis, share := range array(direction) {
			middles[i] += share * (box.Lower[axis] + box.Upper[axis]) / 2
			sides[i] += math.Abs(share) * (box.Upper[axis] - box.Lower[axis])
		}
		details[i] = resolution(direction)
	}
	longer, finest := max(sides[0], sides[1])+2*margin, min(details[0], details[1])
	m := &Image{Observer: o, step: resolution(o.Towards) / 2}
	m.Pixel = max(finest/float64(cover(fewestPixels*finest, longer)), longer/mostPixels)
	if pixels > 0 {
		m.Pixel = longer / float64(pixels)
	}
	for i := range 2 {
		m.Pixels[i], m.rays[i] = cover(sides[i]+2*margin, m.Pixel), cover(m.Pixel, min(details[i], longer/fewestPixels))
		m.outline[i] = [2]float64{middles[i] - sides[i]/2, middles[i] + sides[i]/2}
		m.Lower[i] = middles[i] - float64(m.Pixels[i])*m.Pixel/2
	}
	for i := range m.Planes {
		m.Planes[i] = make([]float64, m.Pixels[0]*m.Pixels[1])
	}
	return m
}

// cover returns how many pieces it takes to cover a length, whatever the rounding.
func cover(length, piece float64) int { return max(int(math.Ceil(length/piece-1e-9)), 1) }

// Center returns the coordinate of pixel i along an axis of the map.
func (m *Image) Center(axis, i int) float64 { return m.Lower[axis] + (float64(i)+0.5)*m.Pixel }

// Add integrates the emission in a box along the rays. Boxes that touch count
// nothing twice. Several threads call emissionAt, and the sums do not depend on how many.
func (m *Image) Add(box Box, emissionAt func(point [3]float64) Stokes) {
	var group sync.WaitGroup
	threads := runtime.GOMAXPROCS(0)
	for thread := range threads {
		group.Go(func() {
			for j := thread; j < m.Pixels[1]; j += threads {
				for i := range m.Pixels[0] {
					m.addPixel(i, j, box, emissionAt)
				}
			}
		})
	}
	group.Wait()
}

// lit returns the part of pixel i that lies within the outline, where the light may end abruptly.
func (m *Image) lit(axis, i int) (start, length float64) {
	start = max(m.Center(axis, i)-m.Pixel/2, m.outline[axis][0])
	return start, max(min(m.Center(axis, i)+m.Pixel/2, m.outline[axis][1])-start, 0)
}

func (m *Image) addPixel(i, j int, box Box, emissionAt func([3]float64) Stokes) {
	towards, rays := array(m.Towards), m.rays[0]*m.rays[1]
	left, width := m.lit(0, i)
	bottom, height := m.lit(1, j)
	weight := width * height / (m.Pixel * m.Pixel * float64(rays))
	for ray := 0; ray < rays && weight > 0; ray++ {
		x := left + width*(float64(ray%m.rays[0])+0.5)/float64(m.rays[0])
		y := bottom + height*(float64(ray/m.rays[0])+0.5)/float64(m.rays[1])
		origin := array(r3.Add(r3.Scale(x, m.Right), r3.Scale(y, m.Up)))
		from, to := box.clip(origin, towards)
		if from >= to {
			continue
		}
		steps := cover(to-from, m.step)
		length := (to - from) / float64(steps)
		var sum Stokes
		for step := range steps {
			s := from + (float64(step)+0.5)*length
			light := emissionAt([3]float64{origin[0] + s*towards[0], origin[1] + s*towards[1], origin[2] + s*towards[2]})
			sum[0], sum[1], sum[2] = sum[0]+light[0], sum[1]+light[1], sum[2]+light[2]
		}
		for k, plane := range m.Planes {
			plane[j*m.Pixels[0]+i] += sum[k] * length * weight
		}
	}
}

// clip returns the distances between which a ray is in the box.
func (b Box) clip(origin, direction [3]float64) (from, to float64) {
	from, to = math.Inf(-1), math.Inf(1)
	for axis, share := range direction {
		if share != 0 {
			lower, upper := (b.Lower[axis]-origin[axis])/share, (b.Upper[axis]-origin[axis])/share
			from, to = max(from, min(lower, upper)), min(to, max(lower, upper))
		} else if origin[axis] < b.Lower[axis] || origin[axis] >= b.Upper[axis] {
			return 0, 0
		}
	}
	return from, to
}

// BeamReach is where a beam is cut off, in units of its width. It has fallen to 2^-16 there.
const BeamReach = 2

// Blur convolves the map with a round Gaussian beam of that full width at half
// maximum. It keeps the flux, if the map has a margin of BeamReach widths.
func (m *Image) Blur(width float64) {
	reach := int(BeamReach * width / m.Pixel)
	beam := make([]float64, 2*reach+1)
	for i := range beam {
		beam[i] = math.Exp2(-math.Pow(2*float64(i-reach)*m.Pixel/width, 2))
	}
	floats.Scale(1/floats.Sum(beam), beam)
	for k, plane := range m.Planes {
		m.Planes[k] = blurAndTranspose(blurAndTranspose(plane, m.Pixels[0], beam), m.Pixels[1], beam)
	}
}

// blurAndTranspose convolves rows of that length, and returns them as columns.
func blurAndTranspose(values []float64, length int, beam []float64) []float64 {
	result, rows := make([]float64, len(values)), len(values)/length
	padded := make([]float64, length+len(beam)-1)
	for j := range rows {
		copy(padded[len(beam)/2:], values[j*length:][:length])
		for i := range length {
			result[i*rows+j] = floats.Dot(beam, padded[i:][:len(beam)])
		}
	}
	return result
}
