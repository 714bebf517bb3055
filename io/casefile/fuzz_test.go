package casefile

import (
	"strings"
	"testing"

	"rmhd/cases"
)

// resolvesOrRefuses demands an error that names the source, or a case that repeats itself.
func resolvesOrRefuses(t *testing.T, data []byte, overrides ...string) {
	t.Helper()
	c, err := Parse(data, "sample.toml", overrides)
	if err != nil {
		wantError(t, err, "sample.toml")
		return
	}
	again, err := Parse([]byte(c.TOML()), "case.toml", nil)
	if err != nil || again.TOML() != c.TOML() {
		t.Errorf("the resolved case does not resolve to itself: %v\n%q", err, c.TOML())
	}
}

func FuzzOverrides(f *testing.F) {
	for _, lines := range []string{
		"mesh.cells=[8,8]\nboundary.x=[reflect,outflow]", "initial.p=x<0?1:2\ntime.dt=0.2*dx", "initial={rho=2,p='A'}", "output=auto",
		"io.hints.cb_nodes=4", "io.hints.a=b c", "io.hints={a='b'}", "initial.file=a.h5\ninitial.from_file=rho,p", "checkpoint.interval=01:00:00",
		"io.hints.0=\xff", "io.hints.a=b\ufeffc",
		"params.b=A^2\ninitial.rho=b", "output.times=[0.1,A]", "inflow.y_lower={rho=1,p=1,where='x<1'}",
	} {
		f.Add(lines)
	}
	f.Fuzz(func(t *testing.T, lines string) { resolvesOrRefuses(t, []byte(sample), strings.Split(lines, "\n")...) })
}

func FuzzFile(f *testing.F) {
	f.Add([]byte(sample + "[io.hints]\n\"a b\" = 'c'\n[checkpoint]\ninterval = 1:00:00\n"))
	for _, name := range cases.Names() {
		text, _ := cases.Text(name)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, data []byte) { resolvesOrRefuses(t, data) })
}
