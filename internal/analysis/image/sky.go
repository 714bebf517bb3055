package image

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"rmhd/physics/synchrotron"
)

// sky is a map of square pixels. The origin of space is seen at (0, 0).
type sky struct {
	synchrotron.Observer
	pixels [2]int
	// lower is the corner of the map, and pitch the side of a pixel.
	lower [2]float64
	pitch float64
	// planes holds the mean I, Q and U of each pixel, x fastest.
	planes [3][]float64

	rays   [2]int  // across each pixel
	sights []sight // of the box that is being added
}

// The pixels along the longer side of a map, where the caller leaves them open.
// A map with fewer pixels still has that many rays.
const fewestPixels, mostPixels = 256, 1024

// skyBytes bounds the memory of the map that newSky makes for that many pixels.
func skyBytes(pixels int) int64 {
	const planes = 5 // I, Q and U, and two to blur them in
	side := int64(cmp.Or(pixels, mostPixels))
	return 8 * planes * side * side
}

// newSky returns a dark map that covers a box of cells with those widths in x, y and z, and
// a margin around it. It has that many pixels along its longer side; with 0, a
// cell is a whole number of pixels wide if the limits allow.
func newSky(o synchrotron.Observer, box region, widths [3]float64, margin float64, pixels int) *sky {
	// resolution is how far one can go in a direction before some index has changed by 1.
	resolution := func(direction r3.Vec) float64 {
		least := math.Inf(1)
		for axis, share := range array(direction) {
			least = min(least, widths[axis]/math.Abs(share))
		}
		return least
	}
	var middles, sides, details [2]float64
	for i, ends := range box.outline(o) {
		middles[i], sides[i], details[i] = (ends[0]+ends[1])/2, ends[1]-ends[0], resolution([2]r3.Vec{o.Right, o.Up}[i])
	}
	longer, finest := max(sides[0], sides[1])+2*margin, min(details[0], details[1])
	m := &sky{Observer: o}
	m.pitch = max(finest/float64(cover(fewestPixels*finest, longer)), longer/mostPixels)
	if pixels > 0 {
		m.pitch = longer / float64(pixels)
	}
	for i := range 2 {
		m.pixels[i], m.rays[i] = cover(sides[i]+2*margin, m.pitch), cover(m.pitch, min(details[i], longer/fewestPixels))
		m.lower[i] = middles[i] - float64(m.pixels[i])*m.pitch/2
	}
	for i := range m.planes {
		m.planes[i] = make([]float64, m.pixels[0]*m.pixels[1])
	}
	return m
}

// cover returns how many pieces it takes to cover a length, whatever the rounding.
func cover(length, piece float64) int { return max(int(math.Ceil(length/piece-1e-9)), 1) }

// center returns the coordinate of pixel i along an axis of the map.
func (m *sky) center(axis, i int) float64 { return m.lower[axis] + (float64(i)+0.5)*m.pitch }

// beamReach is where a beam is cut off, in units of its width. It has fallen to 2^-16 there.
const beamReach = 2

// blur convolves the map with a round Gaussian beam of that full width at half
// maximum. It keeps the flux, if the map has a margin of beamReach widths.
func (m *sky) blur(width float64) {
	reach := int(beamReach * width / m.pitch)
	beam := make([]float64, 2*reach+1)
	for i := range beam {
		beam[i] = math.Exp2(-math.Pow(2*float64(i-reach)*m.pitch/width, 2))
	}
	floats.Scale(1/floats.Sum(beam), beam)
	for k, plane := range m.planes {
		m.planes[k] = blurAndTranspose(blurAndTranspose(plane, m.pixels[0], beam), m.pixels[1], beam)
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
