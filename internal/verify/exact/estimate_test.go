package exact

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"rmhd/physics"
	"rmhd/physics/riemann"
	"rmhd/solver"
)

// The tests of physics/riemann start a search from the same file.
func TestCoarseRunGivesTheProfileThatAGuessConvergesFrom(t *testing.T) {
	p := load(t, "riemann-1").Problem
	got, err := coarseRun(riemann.Tube{Gas: p.Gas(), Left: p.Initial(solver.Site{X: -1}), Right: p.Initial(solver.Site{X: 1})})
	text, readErr := os.ReadFile("../../../physics/riemann/testdata/coarse-riemann-1.txt")
	if err := errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	rows := strings.NewReader(string(text))
	for _, p := range got {
		for _, value := range slices.Concat([]float64{p.X, p.Rho}, p.V[:], p.B[:], []float64{p.P}) {
			var want float64
			if _, err := fmt.Fscan(rows, &want); err != nil || !(math.Abs(value-want) <= 1e-4) {
				t.Fatalf("at x = %g: got %g, want %g, with error %v", p.X, value, want, err)
			}
		}
	}
}

// Weak waves are too poor a guess for these tubes.
func TestTubesThatNeedTheCoarseRun(t *testing.T) {
	solve := func(tube riemann.Tube) physics.Primitive {
		ran := false
		solution, err := tube.Solve(func(tube riemann.Tube) ([]riemann.Point, error) {
			profile, err := coarseRun(tube)
			ran = err == nil
			return profile, err
		})
		if err != nil || !ran {
			t.Fatalf("%+v: error %v; the coarse run finished: %v", tube, err, ran)
		}
		return solution.At(0)
	}
	hot, still := physics.Gas{Law: physics.TaubMathews}, physics.Primitive{Rho: 1, B: physics.Vec3{1}, P: 1}
	sheared := still
	sheared.V[1] = 0.3
	for _, gas := range []physics.Gas{{Gamma: 5. / 3}, hot} {
		solve(riemann.Tube{Gas: gas, Left: sheared, Right: still})
	}
	stream := func(v float64) physics.Primitive { return physics.Primitive{Rho: 1, V: physics.Vec3{v}, P: 1e-10} }
	if got := solve(riemann.Tube{Gas: hot, Left: stream(0.8), Right: stream(-0.8)}).Rho; !(math.Abs(got*0.6/4-1) < 1e-6) {
		t.Errorf("cold streams are compressed by %g, want four times their Lorentz factor", got)
	}
}
