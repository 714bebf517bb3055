package solver

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// requireSameBitsAnywhere runs a problem whole on one thread, and then in two halves
// with a Restore between them, each half on one of the splits.
func requireSameBitsAnywhere(t *testing.T, name string, p Problem, steps int, splits ...[3]int) Diagnostics {
	t.Helper()
	want := simulate(t, p, 1, Options{Threads: 1}, steps, nil)
	on := func(i, steps int, from *outcome) *outcome {
		split := splits[i%len(splits)]
		return simulate(t, p, split[0]*split[1]*split[2], Options{Ranks: split, Threads: 1 + i%3}, steps, from)
	}
	for i := 0; i < len(splits); i += 2 {
		on(i+1, steps-steps/2, on(i, steps/2, nil)).requireSame(t, fmt.Sprint(name, splits[i:min(i+2, len(splits))]), want)
	}
	return want.history[steps]
}

func TestCT5HasTheSameBitsWithEveryBoundaryAndThinBlocks(t *testing.T) {
	for _, kind := range []halo.Boundary{halo.Periodic, halo.Outflow, halo.Inflow, halo.Reflect, halo.Equator} {
		name := string(kind)
		requireSameBitsAnywhere(t, name, withCT5(ripples(kind, 13, 11)), 2, [3]int{13, 1, 1}, [3]int{2, 2, 1}, [3]int{1, 5, 1}, [3]int{4, 3, 1})
		if testing.Short() {
			return
		}
		requireSameBitsAnywhere(t, name, withCT5(ripples(kind, 301)), 2, [3]int{2, 1, 1}, [3]int{7, 1, 1})
		requireSameBitsAnywhere(t, name, withCT5(ripples(kind, 3, 1, 60)), 2, [3]int{3, 1, 2}, [3]int{1, 1, 1})
		requireSameBitsAnywhere(t, name, withCT5(ripples(kind, 7, 6, 8)), 2, [3]int{2, 2, 2}, [3]int{1, 1, 4})
	}
}

// A long block is marched in strips, which hand their edges on. The split ones are a single strip each.
func TestCT5HasTheSameBitsInStrips(t *testing.T) {
	stretched := gridded(t, decomp.Cartesian, [3]int{104, 16, 3}, [3]float64{}, [3]float64{1, 1, 1}, scattered, wavyMap, wavyMap)
	for name, p := range map[string]Problem{
		"periodic":  withCT5(ripples(halo.Periodic, 128, 19, 3)),
		"two tiles": withTracers(withCT5(ripples(halo.Outflow, 171, 13, 2)), speckles),
		"stretched": stretched,
	} {
		if name == "periodic" || !testing.Short() {
			requireSameBitsAnywhere(t, name, p, 2, [3]int{1, 4, 1}, [3]int{3, 1, 1})
		}
	}
}

// Such a block is cut into tiles as one of a 2D mesh is, but marched as one of 3D.
func TestCT5HasTheSameBitsOnWideBlocksOfOneLayer(t *testing.T) {
	for axis := range 3 {
		cells, split := [3]int{18, 18, 18}, [3]int{1, 1, 1}
		cells[axis], split[axis] = 2, 2
		requireSameBitsAnywhere(t, fmt.Sprint(cells), withCT5(ripples(halo.Periodic, cells[:]...)), 2, split, split)
	}
}

func TestCT5HasTheSameBitsWithNozzles(t *testing.T) {
	for _, kind := range []halo.Boundary{halo.Outflow, halo.Inflow, halo.Reflect, halo.Equator} {
		for axis := range 2 {
			for _, across := range []halo.Boundary{halo.Periodic, kind} {
				p := withCT5(ripples(kind, 12, 10))
				p.Boundaries[1-axis], p.Law = [2]halo.Boundary{across, across}, gasLaws()[axis]
				// The nozzle reaches a corner, where the ghost cells of two sides meet.
				p.Inlets[axis][axis] = Inlet{
					State: func(s Site) physics.Primitive {
						q := state(0.1, 0, 0, 0.1*math.Sin(s.T+s.X+s.Y), 0.3, 0.3, 0.5, 0.01)
						q.V[axis] = 0.99 * float64(1-2*axis)
						return q
					},
					Where: func(s Site) bool { return [2]float64{s.Y, s.X}[axis] < 2 },
				}
				requireSameBitsAnywhere(t, fmt.Sprint(kind, axis, across), p, 4, [3]int{4, 1, 1}, [3]int{2, 5, 1})
			}
		}
	}
}

// The three devices for positivity each keep something between stages, or reach across blocks.
func TestCT5HasTheSameBitsWhereItStrugglesToStayPositive(t *testing.T) {
	var limited, added []bool
	for name, p := range map[string]Problem{
		"dominant field in a part": box(-1, 1, halo.Outflow, 4.0/3, func(s Site) physics.Primitive {
			return state(math.Exp(4*s.X), 0.3*math.Sin(3*s.Y), 0.3*math.Cos(2*s.X), 0, 3, 1, 0, 0.01*math.Exp(4*s.X))
		}, 24, 18),
		"bullet": box(-1, 1, halo.Periodic, 4.0/3, func(s Site) physics.Primitive {
			if math.Hypot(s.X-0.8, s.Y) < 0.4 {
				return state(10, 0.9, 0.43, 0, 3, 1, 2, 1e-3)
			}
			return state(1e-3, 0, 0, 0, 3, 1, 2, 1e-5)
		}, 40, 18),
	} {
		end := requireSameBitsAnywhere(t, name, withCT5(p), 8, [3]int{6, 2, 1}, [3]int{1, 1, 1}, [3]int{1, 6, 1}, [3]int{3, 1, 1})
		limited, added = append(limited, end.TotalLimited > 0), append(added, end.EnergyAdded > 0)
	}
	if !slices.Contains(limited, true) || !slices.Contains(added, true) {
		t.Errorf("the limiter acted: %v; energy was added: %v", limited, added)
	}
}

// The march treats each axis in its own way, and keeps only a few planes along z.
func TestCT5GivesTheSameFlowWithItsAxesCycled(t *testing.T) {
	cells := [3]int{12, 20, 16}
	plain, cycled := ripples(halo.Periodic, cells[:]...), ripples(halo.Periodic, cells[1], cells[2], cells[0])
	cycled.Initial = func(s Site) physics.Primitive {
		s.X, s.Y, s.Z = s.Z, s.X, s.Y
		p := plain.Initial(s)
		p.V, p.B = physics.Vec3{p.V[1], p.V[2], p.V[0]}, physics.Vec3{p.B[1], p.B[2], p.B[0]}
		return p
	}
	a, b := runTo(t, withCT5(plain), 0.5), runTo(t, withCT5(cycled), 0.5)
	for name, turned := range map[string]string{"rho": "rho", "p": "p", "v1": "v3", "B1": "B3", "B2": "B1", "B3": "B2"} {
		got := field(t, b, turned)
		for i, want := range field(t, a, name) {
			at := decomp.Unflatten(i, cells)
			if other := got[decomp.Flatten([3]int{at[1], at[2], at[0]}, cycled.Mesh.Cells)]; !(math.Abs(other-want) < 1e-11) {
				t.Fatalf("%s is %v in cell %v, but %v with the axes cycled", name, want, at, other)
			}
		}
	}
}
