package solver

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rmhd/halo"
	"rmhd/internal/platform/vector"
	"rmhd/internal/testing/pins"
	"rmhd/physics"
)

func TestRanksShareOnlyThePortablePath(t *testing.T) {
	onRanks(2, func(comm halo.Comm) {
		if path := start(t, orszagTang(8, 8), Options{Comm: comm, Vector: []string{"", "none"}[comm.Rank()]}).Vector(); path != "none" {
			t.Errorf("rank %d runs %s", comm.Rank(), path)
		}
	})
}

func TestBadPathOfOneRankIsRefusedOnAll(t *testing.T) {
	onRanks(2, func(comm halo.Comm) {
		_, err := New(orszagTang(8, 8), Options{Comm: comm, Vector: []string{"", "mmx"}[comm.Rank()]})
		if err == nil || !strings.Contains(err.Error(), `no vector path "mmx"`) {
			t.Errorf("rank %d: error %v", comm.Rank(), err)
		}
	})
}

func TestRanksOnMixedPathsGiveTheSameBits(t *testing.T) {
	paths := pins.VectorPaths()
	if len(paths) < 2 {
		t.Skip("this processor has fewer than two vector paths")
	}
	const steps = 4
	p := blast(1, 31, 27)
	want := simulate(t, p, 1, Options{Threads: 1}, steps, nil).history[steps]
	onRanks(2, func(comm halo.Comm) {
		name := paths[comm.Rank()].String()
		s := start(t, p, Options{Comm: comm, Threads: 1, Vector: name})
		for range steps {
			if err := s.Step(math.Inf(1)); err != nil {
				t.Error(err)
			}
		}
		if s.Vector() != name || s.Diagnostics() != want {
			t.Errorf("asked for %s, %s gives\n%+v, want\n%+v", name, s.Vector(), s.Diagnostics(), want)
		}
	})
}

func TestPortableRunAgreesWithVectorRun(t *testing.T) {
	for _, name := range SchemeNames() {
		p := ripples(halo.Reflect, 13, 11)
		p.Scheme.Name = name
		vector, portable := simulate(t, p, 1, Options{Threads: 1}, 3, nil), simulate(t, p, 1, Options{Threads: 1, Vector: "none"}, 3, nil)
		for _, field := range p.StateNames() {
			for i, bits := range vector.bits[field] {
				if a, b := math.Float64frombits(bits), math.Float64frombits(portable.bits[field][i]); !(math.Abs(a-b) <= 1e-12) {
					t.Fatalf("%s: %s of cell %d is %v, and %v on the portable path", name, field, i, a, b)
				}
			}
		}
	}
}

// digest takes in the fields and the history of a run.
func (o *outcome) digest() string {
	var numbers []float64
	for _, name := range slices.Sorted(maps.Keys(o.bits)) {
		for _, bits := range o.bits[name] {
			numbers = append(numbers, math.Float64frombits(bits))
		}
	}
	return fmt.Sprintf("%s %.8x", pins.Digest(numbers), sha256.Sum256(fmt.Append(nil, o.history)))
}

// After a change that is meant to alter the bits, `make generate` pins them anew.
func TestPinnedRuns(t *testing.T) {
	with := func(scheme Scheme, p Problem) Problem {
		p.Scheme = scheme
		return p
	}
	runs := map[string]Problem{
		"vortex":        orszagTang(16, 16),
		"CT5-blast":     with(Scheme{Name: "CT5"}, blast(20, 21, 19)),
		"CT5-3D":        with(Scheme{Name: "CT5"}, ripples(halo.Periodic, 9, 8, 7)),
		"ES5-3D":        with(Scheme{Name: "ES5"}, ripples(halo.Reflect, 9, 8, 7)),
		"ES5-blast":     with(Scheme{Name: "ES5"}, blast(20, 21, 19)),
		"ES4-roe-tube":  with(Scheme{Name: "ES4", Dissipation: "roe"}, tube(state(1, 0, 0, 0, 10, 7, 7, 1000), state(1, 0, 0, 0, 10, 0.7, 0.7, 0.1), 30)),
		"ES7-collision": with(Scheme{Name: "ES7"}, tube(state(1, 0.9999, 0, 0, 10, 70, 7, 1e-3), state(1e-3, -0.999, 0, 0, 10, -7, -70, 1e-3), 30)),
		"EC6-inflow":    with(Scheme{Name: "EC6"}, ripples(halo.Inflow, 12, 9)),
	}
	pins.CheckScalar(t, "testdata/runs.txt", func(path vector.Path) []string {
		lines := rareScalars()
		for _, name := range slices.Sorted(maps.Keys(runs)) {
			lines = append(lines, name+" "+simulate(t, runs[name], 1, Options{Threads: 1, Vector: path.String()}, 8, nil).digest())
		}
		return lines
	})
}

// rareScalars digests scalar code that decides the state, but that a short run may not reach.
func rareScalars() []string {
	var factors, recovered []float64
	for caution := 0.0; caution <= mostCaution; caution += cautionRelief {
		factors = append(factors, math.Exp2(-caution))
	}
	gas, random := physics.Gas{Gamma: 1.4}, rand.New(rand.NewPCG(1, 2))
	for range 200 {
		size := func() float64 { return math.Ldexp(1+random.Float64(), random.IntN(16)-10) }
		speed := func() float64 { return 1.15 * (random.Float64() - 0.5) }
		cell, _ := gas.RecoverCell(gas.Cell(state(size(), speed(), speed(), speed(), size(), size(), size(), size())).U)
		recovered = append(recovered, cell.Xi)
	}
	return []string{"caution " + pins.Digest(factors), "guarded-recovery " + pins.Digest(recovered)}
}
