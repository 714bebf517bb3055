package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// mixture is a violent flow with a random choice of all that CT5 offers.
func mixture(t *testing.T, random *rand.Rand) Problem {
	chance := func() bool { return random.IntN(2) == 0 }
	size := func() int { return 9 + random.IntN(16) }
	geometry, cells := decomp.Cartesian, [][3]int{{size(), size(), 1}, {1, size(), size()}, {size(), 1, size()}, {size(), 7, 6}}[random.IntN(4)]
	if cells[0] > 1 && cells[2] == 1 && chance() {
		geometry = decomp.Spherical
	} else if cells[1] == 1 && chance() {
		geometry = decomp.Cylindrical
	}
	strength, contrast := math.Pow(10, 3*random.Float64()-2), math.Pow(10, 1+4*random.Float64())
	var maps [3]func(float64) float64
	if chance() {
		maps[random.IntN(3)] = sinhMap
	}
	p := gridded(t, geometry, cells, [3]float64{1, 1, 1}, [3]float64{2, 2, 2}, func(s Site) physics.Primitive {
		gas := state(1, 0, 0, 0, 0, 0, 0, 1e-3)
		if gas.B[2] = strength; speckles(s) > 0 {
			gas.P *= contrast
		}
		return gas
	}, maps[:]...)
	p.Law, p.Stepping.Integrator = physics.GasLaw(random.IntN(2)), IntegratorNames()[random.IntN(2)]
	if chance() {
		p = withTracers(p, speckles)
	}
	if chance() {
		p = heated(p, func(gas physics.Primitive) float64 { return -20 * gas.P })
	}
	if chance() {
		p.Sources.Force = perCell(func(at Site, gas physics.Primitive) physics.Vec3 { return physics.Vec3{gas.Rho * at.T} })
	}
	addMovingNozzle(&p, random, strength)
	return p
}

func addMovingNozzle(p *Problem, random *rand.Rand, strength float64) {
	axis, side := random.IntN(3), random.IntN(2)
	if !p.Mesh.Active(axis) {
		return
	}
	beam := state(10, 0, 0, 0, 0, 0, strength, 1e-3)
	beam.V[axis] = 0.999 * float64(1-2*side)
	p.Boundaries[axis][side] = []halo.Boundary{halo.Outflow, halo.Reflect, halo.Equator, halo.Inflow}[random.IntN(4)]
	p.Inlets[axis][side] = Inlet{
		State: func(Site) physics.Primitive { return beam },
		Where: func(s Site) bool { return math.Abs(float64(s.Cell[(axis+1)%3]+s.Cell[(axis+2)%3])-30*s.T) < 3 },
	}
}

func TestMixturesOfFeaturesGiveTheSameBitsOnAnyRanks(t *testing.T) {
	const seeds, steps = 16, 6
	limited, retries := 0, 0
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(seed, 11))
		p := mixture(t, random)
		want := simulate(t, p, 1, Options{Threads: 1}, steps, nil)
		half := simulate(t, p, 2+random.IntN(5), Options{Threads: 1}, steps/2, nil)
		simulate(t, p, 2+random.IntN(5), Options{Threads: 2}, steps/2, half).requireSame(t, fmt.Sprint("seed ", seed), want)
		end := want.history[len(want.history)-1]
		limited, retries = limited+end.TotalLimited, retries+end.Retries
	}
	if limited == 0 || retries == 0 {
		t.Errorf("the flows are too mild: %d cells were limited, and %d steps repeated", limited, retries)
	}
}
