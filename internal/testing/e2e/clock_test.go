package e2e

import (
	"math"
	"slices"
	"strings"
	"testing"

	"rmhd/io/snapshot"
)

// A run whose formulas count from its start is the same run, wherever the clock begins.
func TestARunIsTheSameFromAnyStart(t *testing.T) {
	t.Parallel()
	const line = "balsara-3 mesh.cells=[24] scheme=auto time.cfl=auto boundary.x=[inflow,outflow] params.age=t-t0 physics.tracers=dye " +
		"initial.rho=exp(x+age) initial.p=exp(-x/(1+age)) initial.B2=0 initial.B3=0 initial.dye=sin(9*x+age) " +
		"source.f1=-p*(1+age) time.start=t0 time.end=t0+0.25 output.times=auto history.dye=rho*dye params.t0="
	reference := finish(t, alone, line+"0")
	for _, start := range []string{"3", "-0.125"} {
		dir := finish(t, alone, line+start)
		for _, name := range strings.Fields("mass energy momentum_1 dye") {
			if got, want := last(columnOf(dir, name)), last(columnOf(reference, name)); !(math.Abs(got/want-1) < 1e-10) {
				t.Errorf("from t = %s, %s ends at %v, and from 0 at %v", start, name, got, want)
			}
		}
	}
}

func TestSnapshotsComeAtPowersOfAFactor(t *testing.T) {
	t.Parallel()
	const line = "orszag-tang mesh.cells=[12,12] time.start=0.02 time.end=1 output.times=auto output.every=0.01 output.factor=3 "
	dir := finish(t, alone, line+"time.max_steps=2")
	run(t, alone, dir, line+"--restart").Expect(t, 0, "restarting from")
	var times []float64
	for _, path := range must(snapshot.List(dir)) {
		file := must(snapshot.Open(path))
		times = append(times, file.Time)
		check(t, file.Close())
	}
	if want := []float64{0.02, 0.03, 0.09, 0.27, 0.81, 1}; !slices.Equal(times, want) {
		t.Errorf("snapshots at %v, want %v", times, want)
	}
}
