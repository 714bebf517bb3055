package casefile

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"rmhd/physics"
	"rmhd/solver"
)

// ours is the sample with no word on its scheme.
func ours() string { return strings.Replace(sample, "name = \"ES5\"\nbasis = \"fluid\"\n", "", 1) }

const sphere = "mesh.geometry=Spherical mesh.lower=[1,0] mesh.upper=[4,pi] boundary.x=outflow boundary.y=axis "

func TestCT5IsTheDefaultWhereNothingChoosesAScheme(t *testing.T) {
	eigen := strings.Replace(sample, "fluid", "eigen", 1)
	for _, c := range []struct{ text, override, want string }{
		{ours(), "time.end=1", "CT5"}, {ours(), "scheme.basis=fluid", "ES5"}, {ours(), "scheme.dissipation=roe", "ES5"},
		{ours(), "scheme.positivity=no", "CT5"}, {eigen, "scheme.name=ct5", "CT5"}, {eigen, "scheme=auto", "CT5"},
	} {
		got := mustParse(t, c.text, c.override)
		if p := mustParse(t, got.TOML()).Problem; p.Scheme != got.Problem.Scheme || p.Scheme.Name != c.want || p.Project != (c.want == "CT5") {
			t.Errorf("%s gives %+v, and then %+v", c.override, got.Problem.Scheme, p.Scheme)
		}
	}
}

func TestARestartKeepsItsSchemeUnlessTheCaseNamesOne(t *testing.T) {
	saved := mustParse(t, ours(), "scheme.name=ES3", "scheme.dissipation=roe")
	for override, keeps := range map[string]bool{"time.end=3": true, "scheme.name=CT5": false} {
		c, err := mustParse(t, ours(), override).WithSchemeOf(saved.TOML())
		if err != nil {
			t.Fatal(err)
		}
		if _, err := c.CheckRestart(saved.TOML()); (err == nil) != keeps || (c.Problem.Scheme == saved.Problem.Scheme) != keeps {
			t.Errorf("%s: %+v, %v", override, c.Problem.Scheme, err)
		}
	}
}

func TestARestartRefusesOtherPhysics(t *testing.T) {
	base := strings.Fields("physics.tracers=[a,b] initial.a=x source.f1=A*rho mesh.map.y=exp(s) history.u=p")
	saved := mustParse(t, ours(), base...).TOML()
	for override, refused := range map[string]bool{
		"physics.eos=tm": true, "physics.tracers=[b,a]": true, "initial.b=1": true, "source.f1=0": true, "mesh.map.y=exp(s/2)": true,
		"mesh.map=auto": true, "history.u=rho": false, "history.w=a": false, "initial.project=no": false, "mesh.map.y=2*exp(s)": false,
	} {
		key, _, _ := strings.Cut(override, "=")
		_, err := mustParse(t, ours(), slices.Concat(base, []string{override})...).CheckRestart(saved)
		if (err != nil) != refused || refused && !strings.Contains(err.Error(), key) {
			t.Errorf("%s: %v", override, err)
		}
	}
}

func TestNewKeysTakeEveryOrdinarySpelling(t *testing.T) {
	want := mustParse(t, ours(), `physics.eos="taub-mathews"`, `physics.tracers=["jet","Dust"]`, "initial.jet=1", "source.f2=-rho", "mesh.map.y=sinh(s)")
	for _, overrides := range []string{
		"Initial.JET=1 PHYSICS.EOS=Taub_Mathews physics.tracers=jet,Dust source.Fy=-rho Mesh.Map.Y=sinh(s) initial.project=ON",
		"physics={eos='TM',tracers=['jet','Dust']} initial.jet=2 initial.Jet='1' source={f2='-rho'} mesh.map={y='sinh(s)'} mesh.geometry=CARTESIAN",
	} {
		if got := mustParse(t, ours(), strings.Fields(overrides)...); got.TOML() != want.TOML() || got.Problem.Law != physics.TaubMathews {
			t.Errorf("%s gives\n%s", overrides, got.TOML())
		}
	}
	if again := mustParse(t, want.TOML()); again.TOML() != want.TOML() {
		t.Errorf("the resolved case becomes\n%s", again.TOML())
	}
	if bare := mustParse(t, want.TOML(), "physics.tracers=auto", "output.fields=auto"); strings.Contains(bare.TOML(), "jet") {
		t.Errorf("without its tracers the case is\n%s", bare.TOML())
	}
}

func TestNewKeysRefuseWhatCannotRun(t *testing.T) {
	for overrides, want := range map[string][]string{
		"scheme.name=ES5 physics.eos=tm":              {"physics.eos", "CT5, not ES5"},
		"scheme.basis=eigen physics.tracers=a":        {"physics.tracers", "CT5, not ES5"},
		"scheme.name=EC4 source.heating=p":            {"source.heating", "CT5, not EC4"},
		"scheme.name=ES3 mesh.map.x=exp(s)":           {"mesh.map.x", "CT5, not ES3"},
		"scheme.name=ES5 boundary.y=equator":          {"boundary.y", "CT5, not ES5"},
		sphere + "scheme.name=ES5":                    {"mesh.geometry", "CT5, not ES5"},
		"scheme.name=CT5 scheme.basis=eigen":          {"scheme.basis", "paper's schemes"},
		"physics.eos=tm physics.gamma=1.5":            {"physics.gamma", "takes no gamma"},
		"physics.eos=synge":                           {"physics.eos", "taub-mathews"},
		"physics.tracers=[Rho]":                       {"clashes", "rho"},
		"physics.tracers=[Sigma]":                     {"clashes", "sigma"},
		"physics.tracers=[log_p]":                     {"clashes", "logarithms"},
		"history.b=current":                           {"history.b", "only in plots"},
		"initial.Bphi=1":                              {"initial.Bphi", "numbered 1, 2, 3"},
		"source.fr=1":                                 {"source.fr", "numbered 1, 2, 3"},
		"physics.tracers=[where]":                     {"clashes", "key where"},
		"physics.tracers=[vx]":                        {"clashes", "v1"},
		"physics.tracers=[a,A]":                       {"clashes", "tracer a"},
		"physics.tracers=[r]":                         {"clashes", "formulas"},
		"physics.tracers=[a/b]":                       {"physics.tracers", "letters"},
		"physics.tracers=" + strings.Repeat("a,", 17): {"limit is 16"},
		"initial.ejecta=1":                            {"initial.ejecta", "physics.tracers"},
		"physics.tracers=jet initial.jett=1":          {"did you mean initial.jet?"},
		"physics.tracers=jet initial.jet=log(y)":      {"initial.jet", "finite"},
		"initial.p=rho":                               {"initial.p", "part of the state"},
		"source.f1=rhoo":                              {"source.f1", "did you mean rho?"},
		"source.heating=1/0":                          {"source.heating", "finite"},
		"history.Mass=rho":                            {"history.Mass", "already"},
		"history.a,b=rho":                             {"only letters"},
		"mesh.geometry=cylindrical":                   {"mesh.cells", "1 cell in phi"},
		"mesh.map.x=log":                              {"mesh.map.x", "above 0"},
		"mesh.map.x=sinh(x)":                          {"mesh.map.x", "of s alone"},
		"mesh.map.x=sinh(s) params.s=2":               {"mesh.map.x", "the parameter s hides"},
		"mesh.map.x=s+sin(9*s)/4":                     {"mesh.map.x", "does not rise", "s = "},
		"mesh.map.x=exp(9*s)":                         {"mesh.map.x", "neighbouring cells", "s = "},
		"mesh.map.z=exp(s)":                           {"mesh.map.z", "one cell"},
		"mesh.map.r=log":                              {"x, y and z on every mesh"},
		"boundary.y=axis":                             {"boundary.y", "cannot be an axis"},
		sphere + "boundary.y=reflect":                 {"boundary.y", `must be "axis"`},
		sphere + "initial.Bz=1":                       {"initial.B3", "given as Bz", "r, theta and phi"},
		sphere + "history.w=vz":                       {"history.w", "unknown name vz"},
		sphere + "mesh.upper=[4,180]":                 {"mesh.upper", "between 0 and pi"},
		sphere + "inflow.y_lower={rho=1,p=1}":         {"inflow.y_lower", "axis"},
	} {
		_, err := Parse([]byte(ours()), "sample.toml", strings.Fields(overrides))
		if err == nil || slices.ContainsFunc(want, func(part string) bool { return !strings.Contains(err.Error(), part) }) {
			t.Errorf("%s: got %v, want %q", overrides, err, want)
		}
	}
}

func TestFormulasKnowACurvedMesh(t *testing.T) {
	c := mustParse(t, ours(), strings.Fields(sphere+"mesh.map.x=log params.R=2 initial.rho=r*R+theta initial.p=dx")...)
	mesh, state := c.Problem.Mesh, c.Problem.Initial(solver.Site{X: 3, Y: 0.5})
	if !(math.Abs(mesh.Face(0, 6)-2) < 1e-14) || state.Rho != 6.5 || state.P != mesh.Face(0, 1)-1 {
		t.Errorf("the middle face is at %g, and the state is %+v", mesh.Face(0, 6), state)
	}
	if hidden := mustParse(t, ours(), strings.Fields(sphere+"params.r=7 initial.rho=r")...); hidden.Problem.Initial(solver.Site{X: 3}).Rho != 7 {
		t.Error("a parameter does not hide r")
	}
}

func TestSourcesSeeTheStateOfEachCell(t *testing.T) {
	p := mustParse(t, ours(), "physics.tracers=jet", "params.w=jet*p", "source.f2=w*x+t", "source.f3=A*lorentz").Problem
	cells := solver.Cells{First: solver.Site{T: 100}, X: []float64{1, 2}}
	for i := range p.ValueNames() {
		cells.Values = append(cells.Values, []float64{float64(i), 1})
	}
	got := [][]float64{{9, 9}, {9, 9}, {9, 9}}
	p.Sources.Force()(&cells, got)
	if want := [][]float64{{0, 0}, {10*7 + 100, 102}, {4, 0.5}}; !slices.EqualFunc(got, want, slices.Equal) || p.Sources.Heating != nil {
		t.Errorf("the force is %v, want %v", got, want)
	}
}

func TestFormulasOfTheStateSpellComponentsAsKeysDo(t *testing.T) {
	p := mustParse(t, ours(), "params.vy=1000", "params.along=BZ", "source.heating=vx + 10*Vz + 100*along + vy").Problem
	cells := solver.Cells{X: []float64{0}}
	for i := range p.ValueNames() {
		cells.Values = append(cells.Values, []float64{float64(i)})
	}
	got := [][]float64{{0}}
	if p.Sources.Heating()(&cells, got); got[0][0] != 1631 {
		t.Errorf("the heating is %v", got)
	}
}

func TestAParameterThatHidesAFieldGetsAWarning(t *testing.T) {
	for overrides, want := range map[string]int{
		"params.lorentz=7 history.m=rho*lorentz":                  1,
		"params.p=7 source.f1=p*p source.heating=p":               2,
		"params.lorentz=7 params.u=lorentz history.m=rho*u":       0,
		"params.lorentz=7 initial.rho=lorentz history.m=rho*pmag": 0,
	} {
		if got := mustParse(t, ours(), strings.Fields(overrides)...).Warnings; len(got) != want {
			t.Errorf("%s: %q", overrides, got)
		}
	}
}

func TestAnOverrideDropsWhatItLeavesWithoutMeaning(t *testing.T) {
	text := mustParse(t, ours(), strings.Fields("physics.tracers=jet,dust initial.file=a.h5 views.a.coarsen=1 history.m=rho*JET history.n=dust mesh.map.y=exp(s)")...).TOML()
	c := mustParse(t, text, "physics.tracers=dust", "mesh.cells=[12,1]")
	if got := strings.ToLower(c.TOML()); strings.Contains(got, "jet") || strings.Contains(got, "map") || !slices.Equal(c.Integrals, []string{"n"}) {
		t.Errorf("the case is\n%s", got)
	}
	for _, typed := range []string{"history.m=jet", "output.fields=rho,jet", "mesh.map.y=exp(s)"} {
		_, err := Parse([]byte(text), "sample.toml", []string{"physics.tracers=dust", "mesh.cells=[12,1]", typed})
		key, _, _ := strings.Cut(typed, "=")
		wantError(t, err, key)
	}
}

func TestTracersNeedBeInASeedOnlyIfTheyAreNamed(t *testing.T) {
	for override, want := range map[string]string{
		"initial.B1=7": "a b", "initial.a=1": "b", "initial.from_file=rho,a": "", "initial.from_file=[rho,a,b?]": "b", "initial.from_file=a?,a": "",
	} {
		c := mustParse(t, ours(), "physics.tracers=a,b", "initial.file=a.h5", override)
		again := mustParse(t, c.TOML()).Seed
		if strings.Join(c.Seed.Optional, " ") != want || !slices.Equal(again.Optional, c.Seed.Optional) || !slices.Equal(again.Fields, c.Seed.Fields) {
			t.Errorf("%s gives %+v, and then %+v", override, c.Seed, again)
		}
	}
}

func TestATracerAddedToAResolvedCaseIsWritten(t *testing.T) {
	text := mustParse(t, ours(), "physics.tracers=a", "output.fields=rho").TOML()
	for override, want := range map[string]string{"time.end=1": "rho b", "output.fields=p": "p"} {
		if got := mustParse(t, text, "physics.tracers=a,b", override).Output.Fields; strings.Join(got, " ") != want {
			t.Errorf("%s writes %v", override, got)
		}
	}
}

func TestWhatASchemeLacksIsTheSolversVerdict(t *testing.T) {
	for _, overrides := range []string{
		"physics.eos=tm", "physics.tracers=a", "source.f2=p", "source.heating=p", "mesh.map.x=exp(s)", "boundary.y=equator", sphere,
	} {
		_, err := Parse([]byte(sample), "sample.toml", strings.Fields(overrides))
		key, _, _ := strings.Cut(overrides, "=")
		if wantError(t, err, key, "set scheme.name=CT5"); !errors.Is(err, solver.ErrNeedsCT5) {
			t.Errorf("%s: %v does not come from the solver", overrides, err)
		}
	}
}
