package solver

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
)

// outcome is everything that a run leaves, put together from all its ranks.
type outcome struct {
	history []Diagnostics
	bits    map[string][]uint64
}

func newOutcome(p Problem) *outcome {
	o := &outcome{bits: map[string][]uint64{}}
	for _, name := range append(p.FieldNames(), p.StateNames()...) {
		o.bits[name] = make([]uint64, p.Mesh.CellCount())
	}
	return o
}

func (o *outcome) meshIndex(s *Solver, i int) int {
	block, cells := s.Block(), s.problem.Mesh.Cells
	return decomp.Flatten(block.Start, cells) + decomp.Flatten(decomp.Unflatten(i, block.Size), cells)
}

// simulate takes steps on goroutine ranks, from the end of an earlier outcome if there is one.
func simulate(t *testing.T, p Problem, ranks int, options Options, steps int, from *outcome) *outcome {
	t.Helper()
	o := newOutcome(p)
	onRanks(ranks, func(comm halo.Comm) {
		options := options
		options.Comm = comm
		s, err := New(p, options)
		if err != nil {
			t.Error(err)
			return
		}
		defer s.Close()
		if from != nil {
			err = s.Restore(from.history[len(from.history)-1].Progress, func(name string, dst []float64) error {
				for i := range dst {
					dst[i] = math.Float64frombits(from.bits[name][o.meshIndex(s, i)])
				}
				return nil
			})
		}
		history := []Diagnostics{s.Diagnostics()}
		for ; err == nil && steps >= len(history); history = append(history, s.Diagnostics()) {
			err = s.Step(math.Inf(1))
		}
		if err != nil {
			t.Error(err)
		}
		if comm.Rank() == ranks-1 {
			o.history = history
		}
		values := make([]float64, s.Block().CellCount())
		for _, name := range slices.Sorted(maps.Keys(o.bits)) {
			if s.Field(name, values) != nil && s.State(name, values) != nil {
				t.Errorf("no field %s", name)
			}
			for i, v := range values {
				o.bits[name][o.meshIndex(s, i)] = math.Float64bits(v)
			}
		}
	})
	return o
}

func (o *outcome) requireSame(t *testing.T, what string, want *outcome) {
	t.Helper()
	for i, got := range o.history {
		if wanted := want.history[len(want.history)-len(o.history)+i]; got != wanted {
			t.Fatalf("%s: diagnostics\n%+v, want\n%+v", what, got, wanted)
		}
	}
	for name, bits := range o.bits {
		for i := range bits {
			if bits[i] != want.bits[name][i] {
				t.Fatalf("%s: %s is %v in cell %d, want %v", what, name, math.Float64frombits(bits[i]), i, math.Float64frombits(want.bits[name][i]))
			}
			if math.IsNaN(math.Float64frombits(bits[i])) {
				t.Fatalf("%s: %s is NaN in cell %d", what, name, i)
			}
		}
	}
}

func TestSameBitsOnAnyRanksAndThreads(t *testing.T) {
	problems := map[string]Problem{
		"3D":      ripples(halo.Periodic, 13, 11, 10),
		"3D wall": ripples(halo.Reflect, 10, 9, 14),
		"x and z": ripples(halo.Outflow, 20, 1, 19),
		"y and z": ripples(halo.Inflow, 1, 20, 19),
		"wide":    ripples(halo.Outflow, 301, 4),
		"1D":      ripples(halo.Reflect, 523),
	}
	for _, kind := range []halo.Boundary{halo.Periodic, halo.Outflow, halo.Inflow, halo.Reflect} {
		problems[string(kind)] = ripples(kind, 61, 47)
	}
	if testing.Short() {
		problems = map[string]Problem{"small": ripples(halo.Reflect, 13, 11)}
	}
	for name, p := range problems {
		want := simulate(t, p, 1, Options{Threads: 1}, 2, nil)
		for _, split := range [][2]int{{1, 3}, {2, 1}, {3, 2}, {4, 1}, {9, 2}} {
			simulate(t, p, split[0], Options{Threads: split[1]}, 2, nil).requireSame(t, fmt.Sprint(name, split), want)
		}
	}
}

func TestEverySchemeHasTheSameBitsOnAnyRanks(t *testing.T) {
	schemes := []Scheme{{Basis: "eigen"}, {Name: "ES4", Dissipation: "roe"}}
	for _, name := range SchemeNames() {
		schemes = append(schemes, Scheme{Name: name})
	}
	for _, scheme := range schemes {
		p := ripples(halo.Reflect, 13, 2, 12)
		p.Scheme, p.Boundaries[2], p.Stepping.Integrator = scheme, [2]halo.Boundary{halo.Periodic, halo.Periodic}, "ssprk3"
		for _, path := range []string{"", "none"} {
			options := Options{Threads: 2, Vector: path}
			simulate(t, p, 4, options, 1, nil).requireSame(t, fmt.Sprint(scheme), simulate(t, p, 1, options, 1, nil))
		}
	}
}

func TestLimiterAndRestartHaveTheSameBitsOnAnyRanks(t *testing.T) {
	periodic := blast(5, 12, 11, 13)
	for axis := range 3 {
		periodic.Mesh.Lower[axis], periodic.Mesh.Upper[axis] = -1.2, 2
		periodic.Boundaries[axis] = [2]halo.Boundary{halo.Periodic, halo.Periodic}
	}
	problems := []Problem{blast(1, 31, 27), periodic}
	if testing.Short() {
		problems = problems[:1]
	}
	for _, p := range problems {
		want := simulate(t, p, 1, Options{Threads: 1}, 6, nil)
		half := simulate(t, p, 6, Options{Threads: 1}, 3, nil)
		if half.history[3].Limited == 0 {
			t.Fatal("the limiter has not acted")
		}
		simulate(t, p, 9, Options{Threads: 2}, 6, nil).requireSame(t, "9 ranks", want)
		simulate(t, p, 2, Options{Threads: 1}, 0, half).requireSame(t, "restored", half)
		simulate(t, p, 4, Options{Threads: 3}, 3, half).requireSame(t, "restarted", want)
	}
}

func TestSignalOfOneRankReachesAllInOneStep(t *testing.T) {
	onRanks(3, func(comm halo.Comm) {
		s := start(t, orszagTang(12, 12), Options{Comm: comm})
		for step, want := range []uint8{0, 0b1001, 0} {
			if step == 1 && comm.Rank() > 0 {
				s.Signal(1 << (3 * (comm.Rank() - 1)))
			}
			if err := s.Step(9); err != nil || s.Signals() != want {
				t.Errorf("rank %d, step %d: signals %b, want %b; error %v", comm.Rank(), step, s.Signals(), want, err)
			}
		}
	})
}

func TestThinBlocksAreRefused(t *testing.T) {
	onRanks(5, func(comm halo.Comm) {
		if _, err := New(orszagTang(8, 8), Options{Comm: comm}); err == nil || !strings.Contains(err.Error(), "largest rank count that fits is 4") {
			t.Errorf("error %v", err)
		}
	})
}
