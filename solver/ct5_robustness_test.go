package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
)

// extremes draws states over many decades.
type extremes struct{ *rand.Rand }

func (e extremes) decades(low, high float64) float64 { return math.Pow(10, low+(high-low)*e.Float64()) }

func (e extremes) vector(size float64) physics.Vec3 {
	return physics.Vec3{size * e.NormFloat64(), size * e.NormFloat64(), size * e.NormFloat64()}
}

func (e extremes) state(field float64) physics.Primitive {
	u := e.vector(e.decades(-2, 1.5))
	lorentz := math.Sqrt(1 + u[0]*u[0] + u[1]*u[1] + u[2]*u[2])
	return physics.Primitive{Rho: e.decades(-3, 2), V: physics.Vec3{u[0] / lorentz, u[1] / lorentz, u[2] / lorentz}, B: e.vector(field), P: e.decades(-5, 4)}
}

func (e extremes) withGas(p Problem) Problem {
	p.Gamma, p.Law = 1.1+0.9*e.Float64(), gasLaws()[e.IntN(2)]
	return p
}

// requireConservingFinish joins the ends of a problem, and runs it with CT5.
func requireConservingFinish(t *testing.T, name string, p Problem, end float64) {
	t.Helper()
	p.Scheme.Name = CT5
	for axis := range 3 {
		p.Boundaries[axis] = [2]halo.Boundary{halo.Periodic, halo.Periodic}
	}
	s := start(t, p, Options{})
	defer s.Close()
	first := s.Diagnostics()
	for s.now.Time < end {
		err, d := s.Step(end), s.now
		drift := largest([]float64{d.Mass/first.Mass - 1, (d.Energy-d.EnergyAdded)/first.Energy - 1, largestDifference(d.Momentum[:], first.Momentum[:]) / first.Energy, d.DivB})
		// The proof covers neither the limiter nor a finite step. One first step in 4000 tubes loses 5e-4 of the entropy, which the next repays.
		isSlight := d.Step == 1 && d.Limited > 0 && -d.EntropyProduced < 1e-3*math.Abs(first.Entropy)
		isLawful := d.EntropyDissipated >= 0 && (d.EntropyProduced >= 0 || isSlight)
		if err != nil || !(d.MinRho > 0 && d.MinP > 0 && drift < 1e-12 && isLawful && d.NormalField == first.NormalField && d.Step < 1000) {
			t.Fatalf("%s, %+v: error %v, drift %.2g, %+v", name, p.Gas(), err, drift, d)
		}
	}
	if share := s.now.EnergyAdded / first.Energy; !(share < 0.01) {
		t.Errorf("%s, %+v: %.2g of the energy was added", name, p.Gas(), share)
	}
}

func TestCT5FinishesExtremeTubes(t *testing.T) { finishExtremeTubes(t, 100) }

func finishExtremeTubes(t *testing.T, count int) {
	random := extremes{rand.New(rand.NewPCG(3, 4))}
	if testing.Short() {
		count = 5
	}
	for range count {
		field := random.decades(-2, 1.5)
		left, right := random.state(field), random.state(field)
		right.B[0] = left.B[0]
		requireConservingFinish(t, fmt.Sprint(left, right), random.withGas(tube(left, right, 64)), 0.3)
	}
}

// Beside the jump in B, the ringing of the Maxwell terms makes |E| exceed |B| in the thin, fast gas.
func TestCT5AddsLittleEnergyWhereTheFieldAllButOutrunsLight(t *testing.T) {
	p := tube(state(0.5898, 0.2594, -0.1634, -0.5421, -4.43, -6.834, -10.34, 0.8842), state(0.001192, 0.8759, -0.05038, 0.479, -4.43, -15.09, 6.117, 0.0001833), 64)
	for _, p.Law = range gasLaws() {
		requireConservingFinish(t, "tube", p, 0.3)
	}
}

func TestCT5FinishesExtremeBlasts(t *testing.T) { finishExtremeBlasts(t, 12) }

func finishExtremeBlasts(t *testing.T, count int) {
	random := extremes{rand.New(rand.NewPCG(5, 6))}
	if testing.Short() {
		count = 1
	}
	for i := range count {
		inside, outside := random.state(0), random.state(random.decades(-2, 2))
		inside.B = outside.B
		cells := []int{24, 24}
		if i%6 == 5 {
			cells = []int{12, 12, 12}
		}
		p := box(-1, 1, halo.Periodic, 0, func(s Site) physics.Primitive {
			if s.X*s.X+s.Y*s.Y+s.Z*s.Z < 0.16 {
				return inside
			}
			return outside
		}, cells...)
		requireConservingFinish(t, fmt.Sprint(cells, inside, outside), random.withGas(p), 0.6)
	}
}

func TestCT5ThatCannotGoOnNamesTheCellAndKeepsTheState(t *testing.T) {
	p := withCT5(tube(state(1, -0.999, 0, 0, 0, 0, 0, 1e-6), state(1e-6, 0, 0.999, 0, 0, 0, 0, 1e-9), 100))
	p.Scheme.NoPositivity = true
	var messages []string
	for _, ranks := range []int{1, 25} {
		found := make([]string, ranks)
		onRanks(ranks, func(comm halo.Comm) {
			s := start(t, p, Options{Comm: comm})
			for range 20 {
				before, pressure := s.Diagnostics(), field(t, s, "p")
				if err := s.Step(1); err != nil {
					if found[comm.Rank()] = err.Error(); s.Diagnostics() != before || !slices.Equal(field(t, s, "p"), pressure) {
						t.Error("the failed step changed the state")
					}
					break
				}
			}
		})
		messages = append(messages, found...)
	}
	messages = slices.Compact(messages)
	for _, want := range []string{"cell [5", " at x = 0.0", "positivity is switched off", "last good state is rho = "} {
		if len(messages) != 1 || !strings.Contains(messages[0], want) {
			t.Errorf("want %q in one message on all ranks: %q", want, messages)
		}
	}
}
