package e2e

import (
	"math"
	"path/filepath"
	"testing"

	"rmhd/io/history"
)

func columnOf(dir, name string) []float64 {
	return must(must(history.Read(filepath.Join(dir, "history.csv"))).Column(name))
}

func last(values []float64) float64 { return values[len(values)-1] }

// laden has all that CT5 adds, on a Cartesian mesh, and curved on a spherical one.
const (
	laden = "harris mesh.cells=[20,14] params.width=0.3 physics.eos=TM physics.tracers=[upper,dust] initial.dust=noise(2) " +
		"initial.B2=0.1*sin(pi*y) source.f1=rho*upper*sin(t+y) source.heating=-p*noise(3)^2 mesh.map.y=sinh(2*s-1) output.every=0.2 "
	curved = "rotor mesh.geometry=spherical mesh.cells=[20,12] mesh.lower=[1,0] mesh.upper=[5,pi/2] mesh.map.x=log " +
		"boundary.y=[axis,equator] physics.tracers=wind initial.rho=1/r^2 initial.v1=0 initial.v2=0 initial.A3=tan(theta/2)/r " +
		"inflow.x_lower.where=theta<0.7 inflow.x_lower.rho=1 inflow.x_lower.p=1 inflow.x_lower.u1=2 inflow.x_lower.wind=1 " +
		"inflow.x_lower.A3=tan(theta/2)/r inflow.x_lower.B3=theta history.wind=rho*lorentz*wind time.end=9 output.every=0.2 "
)

func TestNewPhysicsHasTheSameBitsOnAnyRanksAndAcrossARestart(t *testing.T) {
	t.Parallel()
	for _, line := range []string{laden, curved} {
		dir := t.TempDir()
		run(t, 3, dir, line+"time.max_steps=4").Expect(t, 0)
		continuesExactly(t, 4, dir, line, 4)
	}
}

func TestTheHistoryAccountsForSources(t *testing.T) {
	t.Parallel()
	dir := finish(t, alone, laden+"boundary.y=periodic mesh.map=auto time.max_steps=10")
	for _, name := range []string{"energy", "momentum_1"} {
		total, supplied := columnOf(dir, name), last(columnOf(dir, "source_"+name))
		if gain := last(total) - total[0]; !(math.Abs(gain-supplied) < 1e-11) || !(math.Abs(supplied) > 1e-3) {
			t.Errorf("%s has gained %g, and the sources gave %g", name, gain, supplied)
		}
	}
}

// A uniform flow in a spherical shell has closed forms for all the integrals.
func TestTheHistoryHasTrueVolumes(t *testing.T) {
	t.Parallel()
	dir := finish(t, 2, "balsara-3 mesh.geometry=spherical mesh.cells=200 mesh.lower=1 mesh.upper=2 mesh.map.x=log time.end=0 "+
		"initial.rho=2 initial.p=3 initial.v1=0.6 initial.B1=0 initial.B2=0 initial.B3=5 history.moment=rho*r^2")
	volume := 4 * math.Pi / 3 * 7
	enthalpy := 2 + 2.5*3
	for name, want := range map[string]float64{
		"mass": 2.5 * volume, "energy_kinetic": 2.5 * 0.25 * volume, "energy_field": 25 * 1.36 / 2 * volume,
		"energy_thermal": (enthalpy*1.25*1.25 - 3 - 2.5*1.25) * volume, "moment": 2 * 4 * math.Pi / 5 * 31,
	} {
		if got := columnOf(dir, name)[0]; !(math.Abs(got/want-1) < 1e-4) {
			t.Errorf("%s is %g, want %g", name, got, want)
		}
	}
}

func TestASourceThatGivesNaNStopsTheRunAndKeepsItsState(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	everyRankExits(t, 2, 1, runArgs(dir, "balsara-3 mesh.cells=40 source.heating=x>0.3?sqrt(0.05-t):0"), "cell", "the last good state")
	if s := summaryOf(dir); s.Steps == 0 || len(checkpointsOf(dir)) != 1 {
		t.Errorf("it ended with %+v", s)
	}
}

// The heat is 3e-6 of the energy, and far less than what the sums gain at the levels' boundaries and the sides.
func TestEachPartOfTheEnergyIsRightOnARefinedCurvedMesh(t *testing.T) {
	t.Parallel()
	dir := finish(t, alone, "balsara-3 scheme=auto time.cfl=auto mesh.geometry=cylindrical mesh.cells=[16,1,32] mesh.lower=[0,0,0] "+
		"mesh.upper=[2,2*pi,4] mesh.map.x=sinh(s) mesh.map.z=sinh(s) boundary.x=axis,reflect boundary.z=inflow,outflow "+
		"initial=auto initial.rho=1 initial.p=1e-6 initial.u3=10 initial.B3=0.01 "+
		"refine.levels=1 refine.at_least=r<0.4&&z<1 time.max_steps=2")
	const volume = 16 * math.Pi
	for name, density := range map[string]float64{
		"energy_kinetic": 101 - math.Sqrt(101), "energy_field": 0.5e-4, "energy_thermal": 1e-6 * (2.5*101 - 1),
	} {
		for _, got := range columnOf(dir, name) {
			if want := density * volume; !(math.Abs(got/want-1) < 1e-4) {
				t.Errorf("%s is %g, want %g", name, got, want)
			}
		}
	}
}
