package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/physics/riemann"
)

// draws makes seeded problems: docs/verification.md, "The scorecard".
type draws struct{ *rand.Rand }

func newDraws() draws { return draws{rand.New(rand.NewPCG(27, 1))} }

func (d draws) between(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

func (d draws) vector(size float64) physics.Vec3 {
	return physics.Vec3{d.NormFloat64(), d.NormFloat64(), d.NormFloat64()}.Times(size)
}

func (d draws) gas() physics.Gas { return physics.Gas{Gamma: float64(4+d.IntN(2)) / 3} }

func velocityOf(u physics.Vec3) physics.Vec3 { return u.Times(1 / math.Sqrt(1+u.Dot(u))) }

// boosted returns a state that is carried along x at a speed.
func boosted(w physics.Primitive, speed float64) physics.Primitive {
	lorentz, e := 1/math.Sqrt(1-speed*speed), w.B.Cross(w.V)
	w.B[1], w.B[2] = lorentz*(w.B[1]-speed*e[2]), lorentz*(w.B[2]+speed*e[1])
	w.V = physics.Vec3{w.V[0] + speed, w.V[1] / lorentz, w.V[2] / lorentz}.Times(1 / (1 + speed*w.V[0]))
	return w
}

// collision returns two streams whose left shock is of any strength. That shock
// crosses the mesh at up to half of its speed through the gas behind it, in either direction.
func (d draws) collision(isMagnetised bool) riemann.Tube {
	for {
		gas, stream := d.gas(), physics.Primitive{Rho: 1, P: d.between(1e-3, 10)}
		if isMagnetised {
			stream.B = physics.Vec3{float64(d.IntN(2)), 1}.Times(d.between(0.3, 2) * math.Sqrt(stream.P))
		}
		stream.V = velocityOf(physics.Vec3{d.between(0.05, 12) * gas.SpeedBound(stream, 0)})
		other := stream
		other.V[0] *= -1
		atRest, err := riemann.Tube{Gas: gas, Left: stream, Right: other}.Solve(nil)
		if err != nil {
			continue
		}
		head := atRest.Left[0].Head
		wanted := head * d.between(0.005, 0.5) * float64(1-2*d.IntN(2))
		boost := (wanted - head) / (1 - wanted*head)
		return riemann.Tube{Gas: gas, Left: boosted(stream, boost), Right: boosted(other, boost)}
	}
}

func (d draws) tube() riemann.Tube {
	field, speed := d.between(0.2, 3)*float64(min(d.IntN(4), 1)), d.between(0.1, 1.5)
	side := func() physics.Primitive {
		return physics.Primitive{Rho: d.between(0.1, 10), P: d.between(0.03, 30), V: velocityOf(d.vector(speed)), B: d.vector(field)}
	}
	tube := riemann.Tube{Gas: d.gas(), Left: side(), Right: side()}
	tube.Right.B[0] = tube.Left.B[0]
	return tube
}

// runTube returns a scheme's and the exact ρ and p, just before a wave leaves. It returns nothing if there is no regular solution.
func runTube(t *testing.T, tube riemann.Tube, scheme string, cells int) (got, want map[string][]float64) {
	exact, err := tube.Solve(nil)
	if err != nil {
		return nil, nil
	}
	p := box(-1, 1, halo.Outflow, tube.Gas.Gamma, func(s Site) physics.Primitive {
		if s.X < 0 {
			return tube.Left
		}
		return tube.Right
	}, cells)
	p.Scheme.Name = scheme
	waves := exact.Waves()
	end := 0.85 / max(math.Abs(waves[0].Head), math.Abs(waves[len(waves)-1].Head))
	want = map[string][]float64{}
	for i := range cells {
		w := exact.At(p.Mesh.Center(0, i) / end)
		want["rho"], want["p"] = append(want["rho"], w.Rho), append(want["p"], w.P)
	}
	s := runTo(t, p, end)
	return map[string][]float64{"rho": field(t, s, "rho"), "p": field(t, s, "p")}, want
}

func totalVariation(a []float64) (sum float64) {
	for i := range a[1:] {
		sum += math.Abs(a[i+1] - a[i])
	}
	return sum
}

// variations returns the total variation of p over the true one, for some collisions, in rising order.
func variations(t *testing.T, count int, isMagnetised bool) (ratios []float64) {
	for d := newDraws(); len(ratios) < count; {
		if got, want := runTube(t, d.collision(isMagnetised), CT5, 400); got != nil {
			ratios = append(ratios, totalVariation(got["p"])/totalVariation(want["p"]))
		}
	}
	slices.Sort(ratios)
	t.Logf("magnetised %v: median %.3f, nine in ten below %.3f, largest %.3f", isMagnetised, ratios[count/2], ratios[count*9/10], ratios[count-1])
	return ratios
}

func TestSlowShocksLeaveNoRipples(t *testing.T) { requireNoRipples(t, 12) }

func requireNoRipples(t *testing.T, count int) {
	for _, isMagnetised := range []bool{false, true} {
		if ratios := variations(t, count, isMagnetised); !(slices.Max(ratios) <= 1.2) {
			t.Errorf("magnetised %v: p varies by %.3f times the true amount", isMagnetised, ratios)
		}
	}
}

func beatES5OnRandomTubes(t *testing.T, count int) {
	var ratios []float64
	mean := 0.0
	for d := newDraws(); len(ratios) < count; {
		tube := d.tube()
		ours, want := runTube(t, tube, CT5, 200)
		if ours == nil {
			continue
		}
		theirs, _ := runTube(t, tube, "ES5", 200)
		ratios = append(ratios, floats.Distance(ours["rho"], want["rho"], 1)/floats.Distance(theirs["rho"], want["rho"], 1))
		mean += math.Log(ratios[len(ratios)-1]) / float64(count)
	}
	slices.Sort(ratios)
	t.Logf("error of rho over ES5's: geometric mean %.3f, nine in ten below %.3f, largest %.3f", math.Exp(mean), ratios[count*9/10], ratios[count-1])
	if !(math.Exp(mean) < 0.85) {
		t.Errorf("the errors are %.2f times ES5's", ratios)
	}
}

func TestCT5BeatsES5OnRandomTubes(t *testing.T) { beatES5OnRandomTubes(t, 10) }

func TestAnAnnulusOfHugeRadiusIsAPlane(t *testing.T) {
	blast := func(g decomp.Geometry, radius float64) []float64 {
		p := gridded(t, g, [3]int{32, 1, 16}, [3]float64{radius}, [3]float64{radius + 2, 1, 1}, func(s Site) physics.Primitive {
			if math.Hypot(float64(s.Cell[0])-15.5, float64(s.Cell[2])-7.5) < 4 {
				return state(1, 0, 0.3, 0, 0.5, 0.3, 0.2, 10)
			}
			return state(1, -0.5, 0, 0.1, 0.5, 0.3, 0.2, 0.01)
		})
		p.Boundaries[0], p.Boundaries[2] = [2]halo.Boundary{halo.Outflow, halo.Outflow}, [2]halo.Boundary{halo.Periodic, halo.Periodic}
		return field(t, runTo(t, p, 0.8), "rho")
	}
	plane := blast(decomp.Cartesian, 0)
	for _, radius := range []float64{1 << 20, 1 << 30} {
		got := largestDifference(blast(decomp.Cylindrical, radius), plane)
		if t.Logf("at r = %g, rho differs by %.2g", radius, got); !(got < 100/radius) {
			t.Error("that is more than 100/r")
		}
	}
}
