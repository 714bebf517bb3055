package stage

import (
	"math"

	"rmhd/decomp/metric"
	"rmhd/physics"
	"rmhd/physics/eos"
	"rmhd/solver/internal/kernel"
)

// Speeds returns the wave speeds along the first few axes.
//
//kernel:rows axes=1..3 reduce=max
func Speeds(gas physics.Gas, axes int, cell *physics.Cell, _ *kernel.Ahead) [3]float64 {
	return speeds(gas, axes, gas.Primitive(cell))
}

func speeds(gas physics.Gas, axes int, p physics.Primitive) (each [3]float64) {
	for axis := range axes {
		each[axis] = gas.SpeedBound(p, axis)
	}
	return each
}

// CrossingRates returns the WaveRates of a cell, given the two parts of each 1/Δx.
//
//kernel:rows gas.Law=0..1 axes=1..3 reduce=max
func CrossingRates(gas physics.Gas, axes int, each [3]*float64, all physics.Vec3, cell *physics.Cell, _ *kernel.Ahead) metric.Rates {
	return WaveRates(gas, axes, physics.Vec3{*each[0], *each[1], *each[2]}.Each(all), gas.Primitive(cell))
}

// WaveRates returns the rates of a state's waves, given 1/Δx along the first few axes. Their diagonal is the one nearest to the flow.
func WaveRates(gas physics.Gas, axes int, paces physics.Vec3, p physics.Primitive) metric.Rates {
	rates := metric.RatesOf(paces.Each(physics.Vec3(speeds(gas, axes, p))).Rounded())
	// The tiny start keeps a mesh of one cell from dividing by zero.
	v, squared, flow := p.V, 1e-300, 0.0
	for axis := range axes {
		squared, flow = squared+float64(paces[axis]*paces[axis]), flow+float64(paces[axis]*math.Abs(v[axis]))
	}
	length := math.Sqrt(squared)
	above, below := eos.SpeedBound(eos.Of(int(gas.Law)), gas.Gamma, p.Rho, p.P, 2*p.MagneticPressure(), 1-v.Dot(v), flow/length)
	rates.Diagonal = min(length*above/below, rates.Sum)
	return rates
}
