package image

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"rmhd/physics/synchrotron"
)

func TestAGaussianCloudStaysGaussianUnderTheBeam(t *testing.T) {
	const variance, width = 0.01, 0.3
	box, center := region{lower: [3]float64{0, 1, 2}, upper: [3]float64{1.6, 3, 3.4}}, [3]float64{0.7, 2.1, 2.7}
	o := synchrotron.NewObserver(37, 200, 1)
	m := newSky(o, box, [3]float64{0.02, 0.02, 0.02}, beamReach*width, 150)
	m.add(box, func(p r3.Vec) sample {
		light := math.Exp(-math.Pow(floats.Distance([]float64{p.X, p.Y, p.Z}, center[:], 2), 2)/(2*variance)) / math.Pow(2*math.Pi*variance, 1.5)
		return sample{synchrotron.Stokes{light, -light / 2, light / 4}, 0.0125, 0.02}
	}, nil)
	m.blur(width)
	blurred, seen := variance+width*width/(8*math.Ln2), r3.Vec{X: center[0], Y: center[1], Z: center[2]}
	peak := 1 / (2 * math.Pi * blurred)
	for n, got := range m.planes[0] {
		x, y := m.center(0, n%m.pixels[0])-r3.Dot(seen, o.Right), m.center(1, n/m.pixels[0])-r3.Dot(seen, o.Up)
		want := peak * math.Exp(-(x*x+y*y)/(2*blurred))
		if !(math.Abs(got-want) < 2e-3*peak) || m.planes[1][n] != -got/2 || m.planes[2][n] != got/4 {
			t.Fatalf("at (%g, %g) from the centre: I = %g, want %g; Q = %g, U = %g", x, y, got, want, m.planes[1][n], m.planes[2][n])
		}
	}
	if flux := floats.Sum(m.planes[0]) * m.pitch * m.pitch; !(math.Abs(flux-1) < 1e-8) {
		t.Errorf("the flux is %v", flux)
	}
}
