package preflight

import (
	"fmt"
	"strings"
	"testing"

	"rmhd/io/casefile"
)

func TestAnInletGetsItsFieldOrARefusal(t *testing.T) {
	const whole = "mesh.cells=[32,32] @rho=1 @p=1 @v1=0.9 "
	const slab = whole + "@where=abs(y)<2 "
	const round = whole + "mesh.cells=[8,32,32] mesh.lower=[-6,-6,-6] mesh.upper=[6,6,6] boundary.z=outflow @where=hypot(y-0.1,z)<3 "
	const unthreaded, loose = "threads the inflow", "end at its lip"
	for overrides, want := range map[string]string{
		slab + "@B1=0.1":                       "",
		slab:                                   "",
		slab + "@B1=0.1 @B3=y":                 "",
		slab + "@B1=0.02":                      unthreaded,
		slab + "@B1=-0.1":                      unthreaded,
		slab + "@B1=0.1 initial.B1=0":          unthreaded,
		slab + "@B1=0.1*tanh(t) initial.B1=0":  unthreaded,
		slab + "@B1=0.02 scheme.name=ES5":      "",
		slab + "@B1=0.02 boundary.x=conductor": "",
		slab + "@B1=0.1 @B2=0.05":              loose,
		slab + "@B1=0.1 @v2=0.05*y":            loose,
		slab + "@B1=0.1 @B2=0.05*(t>1)":        loose,
		slab + "@B1=0.1 @B2=0.1/9 @v2=0.1":     "",
		slab + "@A3=0.1*y+t*exp(-y^2)*sin(x-0.9*t) @where=abs(y)<5": "",
		whole + "@B1=0.1 @B2=1": "",
		slab + "@B1=0.1 @B2=1 initial.B2=1 initial.v1=0.9 boundary.x=inflow": "",
		whole + "@B1=0.2":                      unthreaded,
		round + "@B1=0.1 @B2=-z @B3=y-0.1":     "",
		round + "@B1=0.1 @v2=-0.1*z @v3=0.1*y": "",
		round + "@B1=0.1 @B2=0.05":             loose,
		round + "@B1=0.1 @B2=0.05 @B3=0.05":    loose,
	} {
		words := strings.Fields("scheme.name=CT5 " + strings.ReplaceAll(overrides, "@", "inflow.x_lower."))
		c, err := casefile.Load("blast", words...)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Check(c, 1, 1); (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: error %v, want %q", overrides, err, want)
		}
	}
}
