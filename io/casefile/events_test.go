package casefile

import (
	"math"
	"strings"
	"testing"

	"rmhd/solver"
)

// coldBox would take one step to its end, for its sound is so slow.
const coldBox = `
mesh = {cells = [16], lower = [0], upper = [1]}
boundary = {x = "periodic"}
physics = {gamma = "5/3"}
params = {late = "t - 0.37", w = 1e-4}
initial = {rho = 1, p = 1e-4}
time = {end = 1}
`

// runCase takes overrides that are separated by spaces.
func runCase(t *testing.T, text, overrides string) *solver.Solver {
	t.Helper()
	c := mustParse(t, text, strings.Fields(overrides)...)
	s, err := solver.New(c.Problem, solver.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	for s.Diagnostics().Time < c.End {
		if err := s.Step(c.End); err != nil {
			t.Fatal(overrides, err)
		}
	}
	return s
}

func TestTheStepMissesNothingThatASourceDoesInTime(t *testing.T) {
	for profile, integral := range map[string]float64{
		"0.1<t<0.2": 0.1, "t>0": 1, "t>=1?1e9:1": 1, "(abs(late)<w)/w": 2, "mod(t,0.1)<0.01": 0.1, "sin(50*t)>0.999": 8 * math.Acos(0.999) / 25,
		"exp(-(late/w)^2)/w": math.SqrtPi, "sech(late/w)^2/w": 2, "max(0,1-abs(late)/w)/w": 1, "max(0,late*(w-late))/w^3": 1.0 / 6,
		"(tanh(late/w)-tanh(late/w-10))/w": 20, "exp(-t/w)/w": 1, "min(1,t/0.3)": 0.85, "sqrt(t)": 2.0 / 3,
		"sin(60*t)": (1 - math.Cos(60)) / 60, "sin(4*pi*t)^100": 0.0795892, "exp(-((late-x/40)/w/30)^2)/w/30": math.SqrtPi,
		"x<1/16&&sin(9*t+x)>0.9": math.Acos(0.9) / 36,
	} {
		for _, more := range []string{"", "time.integrator=ssprk3"} {
			heated := runCase(t, coldBox, "source.heating=1e-6*("+profile+") "+more).Diagnostics()
			pushed := runCase(t, coldBox, "source.f2=1e-4*("+profile+") "+more).Diagnostics()
			heat, push := heated.SourceEnergy/1e-6/integral-1, pushed.Momentum[1]/1e-4/integral-1
			t.Logf("%s %s: errors of %.1e and %.1e, in %d steps", profile, more, heat, push, heated.Step)
			if !(math.Abs(heat) < 0.005 && math.Abs(push) < 0.005) || heated.Step > 600 {
				t.Error("that is too much")
			}
		}
	}
}

func TestABandThatSweepsAPartOfTheMeshIsNotMissed(t *testing.T) {
	for _, slowness := range []string{"1", "0.1", "0.001"} {
		d := runCase(t, coldBox, "mesh.cells=[128] source.heating=1e-6*(abs(t-0.3-x*"+slowness+")<0.02&&x<0.25)").Diagnostics()
		if got := d.SourceEnergy / 1e-8; !(math.Abs(got-1) < 0.02) {
			t.Errorf("at a speed of 1/%s, %d steps deliver %g of its heat", slowness, d.Step, got)
		}
	}
}

func TestANozzleThatFiresForAMomentDeliversItsMass(t *testing.T) {
	const nozzle = "boundary.x=[reflect,outflow] inflow.x_lower.rho=1 inflow.x_lower.p=1e-4 inflow.x_lower.u1=2 inflow.x_lower.where="
	for where, mass := range map[string]float64{
		"0.1<t<0.2": 0.2, "0<t<0.01": 0.02, "abs(late)<w": 4e-4, "0.1<t<=0.2 time.integrator=ssprk3": 0.2, "0.1<t<0.2 time.dt=0.5": 0.2,
		"abs(late)<0.01&&y<0.5 mesh.cells=[16,8] mesh.lower=[0,0] mesh.upper=[1,1] boundary.y=periodic": 0.02,
	} {
		if got := runCase(t, coldBox, "time.end=0.5 "+nozzle+where).Diagnostics().Mass - 1; !(math.Abs(got/mass-1) < 0.001) {
			t.Errorf("where = %s delivers %g, want %g", where, got, mass)
		}
	}
}

func TestWhatNeedsNoShorterStepGetsNone(t *testing.T) {
	const warm = "initial.p=1 mesh.cells=[24,24] mesh.lower=[0,0] mesh.upper=[1,1] boundary.y=periodic source.heating=1e-3*"
	plain := runCase(t, coldBox, warm+"x").Diagnostics().Step
	for _, profile := range []string{"sin(2*pi*x-3*t)", "(x+0.3*y<0.3+0.2*t)", "noise(t)", "(2+sin(t))"} {
		if steps := runCase(t, coldBox, warm+profile).Diagnostics().Step; steps > plain+2 {
			t.Errorf("%s takes %d steps, and a steady source %d", profile, steps, plain)
		}
	}
}
