package preflight

import (
	"strings"
	"testing"

	"rmhd/io/casefile"
)

func TestBoundaryWarnings(t *testing.T) {
	const bare = "boundary.y=outflow inflow.y_upper.rho=1 inflow.y_upper.p=1 "
	const nozzle = bare + "inflow.y_upper.B1=t inflow.y_upper.where="
	for overrides, want := range map[string]string{
		"boundary.y=reflect":                          "",
		"boundary.y=reflect initial.B2=y-6":           "side y_lower",
		"boundary.x=[outflow,reflect]":                "B1 is not zero at the reflecting side x_upper",
		nozzle + "abs(x)<1":                           "",
		nozzle + "abs(x)<0.01":                        "inflow.y_upper.where",
		nozzle + "abs(x)<t/10":                        "",
		bare:                                          "inflow.y_upper has no magnetic field",
		bare + "inflow.y_upper.where=t>1":             "inflow.y_upper has no magnetic field",
		bare + "initial.B1=0":                         "",
		bare + "initial.B1=y<0":                       "",
		bare + "inflow.y_upper.A3=y":                  "",
		nozzle + "1 scheme.name=CT5 initial.B2=1":     "",
		nozzle + "1 initial.B2=1":                     "inflow.y_upper has no B2",
		nozzle + "1 initial.B2=1 inflow.y_upper.B2=1": "",
	} {
		c, err := casefile.Load("blast", strings.Fields("mesh.cells=[32,32] "+overrides)...)
		if err != nil {
			t.Fatal(err)
		}
		if got := BoundaryWarnings(c); len(got) != min(len(want), 1) || !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("%s: %q, want %q", overrides, got, want)
		}
	}
}
