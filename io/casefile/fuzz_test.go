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
	for _, lines := range []string{
		"physics.tracers=jet,Dye\ninitial.jet=x<1\nexact={rho=1,p=1,dye=t}\ninflow.y_lower={rho=1,p=1,jet=1}\noutput.fields=[rho,jet]",
		"physics.eos=taub-mathews\ninitial.project=false", "mesh.map.y=sinh(3*s)", "mesh.lower=[0,1]\nmesh.upper=[1,9]\nmesh.map={y='log'}",
		"mesh.geometry=spherical\nmesh.lower=[0,0]\nmesh.upper=[1,pi/2]\nboundary={x=['axis','outflow'],y=['axis','equator']}\ninitial.p=1+r*theta",
		"source.f2=-A*rho\nsource.heating=1-p", "history.hot=p/rho>1\nhistory={b='B1^2',Flux='v1*t'}",
		"views.mid.slice=y=0\nviews.mid.every=0.1\nviews.mid.fields=rho,pmag", "views.a-b={coarsen=[2,5],slice={x='0:pi'}}\nviews.c.coarsen=2\nviews.c=auto",
	} {
		f.Add("scheme.name=CT5\n" + lines)
	}
	f.Fuzz(func(t *testing.T, lines string) { resolvesOrRefuses(t, []byte(sample), strings.Split(lines, "\n")...) })
}

func FuzzFile(f *testing.F) {
	f.Add([]byte(sample + "[io.hints]\n\"a b\" = 'c'\n[checkpoint]\ninterval = 1:00:00\n"))
	f.Add([]byte(sample + "[views.mid]\nslice = {y = 0}\nevery = 0.5\n[views.small]\ncoarsen = 2\nfields = ['p']\n[history]\nheat = 'p'\n"))
	for _, name := range cases.Names() {
		text, _ := cases.Text(name)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, data []byte) { resolvesOrRefuses(t, data) })
}
