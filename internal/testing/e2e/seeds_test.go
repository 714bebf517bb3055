package e2e

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"rmhd/io/snapshot"
)

// Gas at rest between a conductor and an open end: in a dipole, and under gravity.
const (
	stillStar = "star mesh.cells=[32,16] mesh.upper=[4,pi/2] inflow=auto initial.rho=1 initial.p=0.01 " +
		"history.off.max=speed time.end=0.5 output.every=0.25 "
	stillAir = "balsara-3 scheme=auto time.cfl=auto mesh.cells=48 mesh.lower=0 mesh.upper=4 boundary.x=outflow initial=auto " +
		"initial.rho=exp(-x) initial.p=0.01*exp(-x) source.f1=-0.01*rho*lorentz history.off.max=speed time.end=20 output.times=10 "
)

func from(dir string, index int) string {
	return " initial.file=" + filepath.Join(dir, snapshot.Name(index)) + " "
}

func TestASeededRunGoesOnAsTheFirstDid(t *testing.T) {
	t.Parallel()
	const line = "star mesh.cells=[32,16] mesh.upper=[6,pi/2] time.end=1 output.every=0.5 "
	first := finish(t, alone, line)
	for _, seed := range []string{from(first, 0), from(first, 1) + "time.start=0.5"} {
		dir := finish(t, alone, line+seed)
		for _, name := range []string{"max_lorentz", "twist", "energy_thermal"} {
			if got, want := last(columnOf(dir, name)), last(columnOf(first, name)); !(math.Abs(got/want-1) < 1e-4) {
				t.Errorf("%s: %s is %g, want %g", seed, name, got, want)
			}
		}
	}
}

func TestASeededEquilibriumStays(t *testing.T) {
	t.Parallel()
	const shell = "refine.levels=1 refine.at_least=r<1.3 refine.at_most=r<1.3 "
	star, air := from(finish(t, alone, stillStar), 0), from(finish(t, alone, stillAir), 1)+"initial.from_file=rho,p,v1 "
	for name, c := range map[string]struct {
		line    string
		fastest float64
	}{
		"a dipole":               {stillStar + star, 1e-5},
		"with no formula":        {stillStar + star + "initial.A3=auto params.b0=auto", 1e-5},
		"with a wrong formula":   {stillStar + star + "params.b0=50", 1e-5},
		"finer":                  {stillStar + star + "mesh.cells=[48,24]", 5e-4},
		"refined":                {stillStar + star + shell, 5e-4},
		"refined already":        {stillStar + shell + from(finish(t, alone, stillStar+shell+"time.end=0"), 0), 1e-4},
		"an atmosphere":          {stillAir + air, 1e-7},
		"with mere placeholders": {stillAir + air + "initial.rho=1 initial.p=1", 1e-7},
	} {
		speed := last(columnOf(finish(t, alone, c.line), "off"))
		if t.Logf("%s: v = %.2g", name, speed); !(speed < c.fastest) {
			t.Fail()
		}
	}
}

func TestARestartKeepsWhatTheSidesTookFromTheSeed(t *testing.T) {
	t.Parallel()
	first := finish(t, alone, stillStar+"time.end=0")
	line := stillStar + from(first, 0) + "initial.A3=auto params.b0=auto mesh.cells=[40,24] time.max_steps="
	dir, unbroken := finish(t, 2, line+"3"), finish(t, alone, line+"6")
	check(t, os.Remove(filepath.Join(first, snapshot.Name(0))))
	run(t, 2, dir, line+"6 --restart").Expect(t, 0, "restarting from")
	sameResults(t, dir, unbroken)
}

// Here and there its gradients pass for an equilibrium, which would hold the gas back for good.
func TestABlastThatASeedHasAtAnOpenEndLeaves(t *testing.T) {
	t.Parallel()
	const line = "blast scheme=auto time.cfl=auto mesh.cells=[48,48] time.end=25 output.times=5.5 "
	first := finish(t, alone, line)
	dir := finish(t, alone, line+from(first, 1)+"time.start=5.5 initial.rho=1 initial.p=1 initial.from_file=rho,p,v1,v2,v3,B1,B2,B3")
	if got, want := last(columnOf(dir, "energy")), last(columnOf(first, "energy")); !(math.Abs(got/want-1) < 0.03) {
		t.Errorf("the energy that is left is %g, want %g", got, want)
	}
}
