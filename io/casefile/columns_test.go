package casefile

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"rmhd/solver"
)

// columnsOf returns the first row of the user's columns.
func columnsOf(t *testing.T, overrides string) map[string]float64 {
	t.Helper()
	c := mustParse(t, sample, strings.Fields("scheme.name=CT5 initial.v1=0 initial.B1=0 initial.p=1 boundary.x=outflow "+overrides)...)
	flow, err := solver.NewFlow(c.Problem, solver.Options{Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	defer flow.Close()
	values := map[string]float64{}
	for i, name := range c.Integrals {
		values[name] = flow.Integrals()[i]
	}
	return values
}

func wantColumns(t *testing.T, overrides string, tolerance float64, want map[string]float64) {
	t.Helper()
	got := columnsOf(t, overrides)
	for name, value := range want {
		if !(math.Abs(got[name]-value) <= tolerance*math.Abs(value)) {
			t.Errorf("%s: %s is %v, want %v", overrides, name, got[name], value)
		}
	}
}

const (
	box = "mesh.cells=[32,16] mesh.lower=[0,0] mesh.upper=[4,2] "
	// corner is refined twice, up to x = 2 and y = 1.
	corner = box + "refine.levels=2 refine.tolerance=1e9 refine.at_least=x<0.9&&y<0.1?2:0 "
)

func TestExtremesAreThoseOfTheUncoveredCells(t *testing.T) {
	const columns = "initial.rho=1+x history.a.max=-rho history.b=rho history.c.min=y history.d.max=x "
	wantColumns(t, box+columns, 1e-14, map[string]float64{"a": -1 - 1.0/16, "b": 24, "c": 1.0 / 16, "d": 4 - 1.0/16})
	wantColumns(t, corner+columns, 1e-14, map[string]float64{"a": -1 - 1.0/64, "b": 24, "c": 1.0 / 64, "d": 4 - 1.0/16})
	if got := columnsOf(t, box+"history.a.max=sqrt(3-x)")["a"]; !math.IsNaN(got) {
		t.Errorf("a formula that is not a number in some cells has the maximum %v", got)
	}
}

// The places include the sides, and the faces between levels and the cells beside those.
func TestASurfaceIsExactForALinearDensity(t *testing.T) {
	for _, at := range []float64{0, 0.01, 0.3, 0.99, 1, 1.01, 1.0625, 1.98, 2} {
		columns := fmt.Sprintf("history.a.surface=1+2*x+y history.a.at=x=%v history.b.surface=1+2*x+y history.b.at=y=%[1]v", at)
		want := map[string]float64{"a": 2 * (2 + 2*at), "b": 4 * (5 + at)}
		wantColumns(t, box+columns, 1e-14, want)
		// On a face between two levels, the mean of the two centres misses it by an eighth of the coarser width.
		tolerance := 1e-14
		if at == 1 || at == 2 {
			tolerance = 1.0 / 128
		}
		wantColumns(t, corner+columns, tolerance, want)
	}
}

func TestSurfacesOfCurvedMeshesHaveTheirAreas(t *testing.T) {
	const sphere = "mesh.geometry=spherical mesh.cells=[64,32] mesh.lower=[1,0] mesh.upper=[20,pi] mesh.map.x=log boundary.y=axis "
	wantColumns(t, sphere+"history.wind.surface=1/r^2 history.wind.at=r=10", 1e-6, map[string]float64{"wind": 4 * math.Pi})
	wantColumns(t, sphere+"history.cone.surface=1 history.cone.at=theta=pi/6", 2e-3, map[string]float64{"cone": math.Pi * 399 / 2})
	wantColumns(t, "mesh.geometry=cylindrical mesh.cells=[32,1,16] mesh.lower=[0,0,0] mesh.upper=[2,0,3] boundary.x=[axis,outflow] "+
		"boundary.z=outflow history.lid.surface=z history.lid.at=z=1 history.wall.surface=1 history.wall.at=r=1.3",
		1e-3, map[string]float64{"lid": 4 * math.Pi, "wall": 2 * math.Pi * 1.3 * 3})
}

func TestFormulasOfTheStateKnowThePointwiseFields(t *testing.T) {
	// Here b² = 9, ρh = 6 and the square of the speed of sound is 2/9.
	wantColumns(t, box+"initial.rho=2 initial.v1=0.6 initial.B1=3 params.Beta=7 history.sigma.max=sigma history.cold.max=sigma_cold "+
		"history.mach.max=mach history.beta.max=beta history.other.min=bmag*speed*temperature", 1e-12,
		map[string]float64{"sigma": 1.5, "cold": 4.5, "mach": 0.75 * math.Sqrt(3.5), "beta": 7, "other": 0.9})
}

func TestAnOverrideReplacesAColumnOfAnyKind(t *testing.T) {
	text := sample + "[history]\nPower = {surface = \"p\", at = \"x = A\"}\ntop = {max = \"p\"}\n"
	saved := mustParse(t, text).TOML()
	for override, redefined := range map[string]string{
		"history.power=p": "Power", `history.top={min="p"}`: "top", "history.power.at=x=1": "Power", "history.power.surface=2*p": "Power",
		"params.A=0.6": "Power", "history.power=auto": "", "history.top.max=(p)": "",
	} {
		got, err := mustParse(t, saved, override).RedefinedColumns(saved)
		if err != nil || !slices.Equal(got, strings.Fields(redefined)) {
			t.Errorf("%s redefines %v (%v), want %q", override, got, err, redefined)
		}
	}
	for override, want := range map[string]string{
		"history.top.at=x=1": "needs its formula", "history.new.surface=p": "needs its place", "history.new.mean=p": "no such key",
		"history.power.at=x=9": "outside the mesh", "history.power.at=z=0": "only one cell along z", "history.power.at=x=0:1": "one coordinate",
		"history.power.at=3": "one coordinate", "history.mass.max=p": "has the column mass",
	} {
		_, err := Parse([]byte(text), "sample.toml", []string{override})
		wantError(t, err, want)
	}
	_, err := Parse([]byte(sample+"[history]\na = {max = 1, min = 2}\n"), "sample.toml", nil)
	wantError(t, err, "a column has one formula")
}
