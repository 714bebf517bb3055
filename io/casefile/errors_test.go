package casefile

import (
	"math/rand/v2"
	"strings"
	"testing"

	"rmhd/internal/testing/effort"
	"rmhd/internal/text/typed"
)

func TestBadOverridesNameKeyValueAndCause(t *testing.T) {
	for overrides, want := range map[string][]string{
		"mesh.cels=[8,8]":             {"mesh.cels = [8, 8]", "did you mean mesh.cells?"},
		"shceme.name=EC6":             {"did you mean scheme.name?"},
		"cfl=0.3":                     {"did you mean time.cfl?"},
		"time.gamma=2":                {"did you mean physics.gamma?"},
		"initial.density=2":           {"did you mean initial.rho?"},
		"param.A=2":                   {"did you mean params.A?"},
		"inflow.bottom.rho=2":         {"y_lower"},
		"initial.rho=x=0?1:2":         {"write =="},
		"mesh.cells=64x64":            {"[64,64]"},
		"inflow.x_low.rho=2":          {"did you mean inflow.x_lower.rho?"},
		"params.AA=2":                 {"params.AA = 2", `did you mean "A"`},
		"mesh=3":                      {"is a table", "cells"},
		"time.end":                    {"KEY=VALUE"},
		"time.end=":                   {"KEY=VALUE"},
		"mesh.cells=[8,":              {"not closed"},
		"mesh.cells=64":               {"mesh.cells = [64]", "for each direction"},
		"mesh.cells=[8,0]":            {"mesh.cells = [8, 0]", "whole number"},
		"mesh.cells=[8.5,8]":          {"8.5 is not a whole number"},
		"mesh.cells=[1e9,1e9]":        {"mesh.cells", "limit"},
		"mesh.cells=[]":               {"one, two or three"},
		"mesh.lower=[0,2]":            {"mesh.lower = [0, 2]", "above the lower"},
		"mesh.upper=[x,1]":            {"mesh.upper", "cannot depend"},
		"mesh.ranks=[1,1,2]":          {"mesh.ranks", "along z"},
		"boundary.x=perodic":          {`boundary.x = "perodic"`, `did you mean "periodic"`},
		"boundary.y=reflecting":       {`did you mean "reflect"`},
		"boundary.x=periodic,outflow": {"one side only"},
		"boundary.x=auto":             {"boundary.x", "missing"},
		"physics.gamma=1":             {"physics.gamma = 1", "(1, 2]"},
		"physics.gamma=2.5":           {"physics.gamma = 2.5", "(1, 2]"},
		"physics.gamma=1,4":           {"decimal comma", "1.4"},
		"scheme.name=ES55":            {`did you mean "ES5"`},
		"scheme.basis=eigan":          {`scheme.basis = "eigan"`, "eigen"},
		"scheme.dissipation=none":     {`scheme.dissipation = "none"`, "rusanov"},
		"scheme.dissipation=roe scheme.basis=fluid": {"scheme.basis", "eigen"},
		"scheme.positivity=maybe":                   {"true or false"},
		"time.integrator=rk3":                       {`did you mean "ssprk3"`},
		"time.cfl=40":                               {"time.cfl = 40", "unstable"},
		"time.cfl=0":                                {"time.cfl = 0", "positive"},
		"time.dt=-1":                                {"time.dt = -1", "positive"},
		"time.end=-1":                               {"before it starts"},
		"time.end=inf":                              {"finite"},
		"time.end=1/0":                              {"finite"},
		"time.end=1#2":                              {"not a formula"},
		"time.end=[1]":                              {"must be a number"},
		"output.times=0,5":                          {"decimal comma"},
		"output.times=[-1]":                         {"negative"},
		"output.every=1e-30":                        {"snapshots"},
		"output.fields=[lorenz]":                    {`did you mean "lorentz"`},
		"output.fields=[]":                          {"at least one"},
		"checkpoint.interval=soon":                  {`"30m"`},
		"io.hints.a=[1]":                            {"one word or number"},
		"params.A=B params.B=A":                     {"A -> B -> A"},
		"params.A=1+":                               {`params.A = "1+"`},
		"initial.rho=auto":                          {"initial.rho", "missing"},
		"initial.rho=y":                             {`initial.rho = "y"`, "x = 0.261799, y = -0.9", "positive"},
		"initial.p=sqrt(y)":                         {"initial.p", "NaN", "y = -0.9"},
		"initial.v2=0.99":                           {"initial.v2 = 0.99", "|v|", "x = "},
		"initial.B2=−1":                             {"typographic minus"},
		"initial.A3=sqrt(x)":                        {"initial.A3", "outside the mesh"},
		"initial.u2=1":                              {"initial.u2", "initial.v1"},
		"initial.from_file=rho":                     {"needs initial.file"},
		"exact.rho=1":                               {"exact.p", "missing"},
		"inflow.x_lower.rho=1 inflow.x_lower.p=1":   {"inflow.x_lower", "periodic"},
		"inflow.y_upper.rho=1 inflow.y_upper.p=-1":  {"inflow.y_upper.p = -1", "y = 1.1"},
		"initial.file=a.h5 initial.p=auto boundary.y=inflow": {"initial.p", "missing"},
	} {
		t.Run(overrides, func(t *testing.T) {
			_, err := Parse([]byte(sample), "sample.toml", strings.Fields(overrides))
			wantError(t, err, append(want, "sample.toml")...)
		})
	}
}

func TestBadFilesNameTheCause(t *testing.T) {
	for _, test := range [][]string{
		{"cfl = 0.4", "cfl = 0,4", "line 30", "cfl = 0,4", "decimal comma"},
		{"[0, -1]", "[0,5, -1]", "mesh.lower", "decimal comma"},
		{"-0.25", "−0.25", "line 21", "B1", "typographic minus"},
		{"-0.25", "\x960.25", "line 21", "not UTF-8"},
		{"2 + y^2", "2 \x96 y^2", "initial.p", "not UTF-8"},
		{`"4/3"`, "“4/3”", "typographic quotes"},
		{`"4/3"`, "4/3", "gamma = 4/3", "in quotes"},
		{`"periodic"`, "periodic", "in quotes"},
		{"0.4", ".4", "0.5 or 1.0"},
		{"rho = 1", "rho = 1\nRHO = 2", "initial.rho is given twice"},
		{"rho = 1", "rho = 1\nvx = 0", "initial.v1 is given twice"},
		{"rho = 1", "rho = 1\nrho = 2", "line 19", "already"},
		{"rho = 1", "rho = nan", "initial.rho", "finite"},
		{"rho = 1", "rho = 2024-01-01", "initial.rho", "must be a number"},
		{"[output]", "[ouptut]", "did you mean output.times?"},
		{"[output]", "[extra]\n[output]", "extra", "unknown key"},
		{"[output]", "[[output]]", "is a table"},
		{"A = 0.5", "A = 0.5\nunused = \"1 +\"", "params.unused"},
		{"A = 0.5", "A = 0.5\nt = 1", "params.t", "coordinate"},
		{sample, "# nothing", "empty"},
		{sample, "\x89HDF\r\n\x1a\n\x00\x00\x01", "not a text file"},
		{"A sample", strings.Repeat("a", typed.MaxSize), "too large", "1 MiB"},
		{"[0.5, 1.5]", strings.Repeat("[", 100000), "nested too deeply"},
		{"times", strings.Repeat("a.", 100000) + "a", "nested too deeply"},
		{"2 + y^2", strings.Repeat("-", 100000) + "1", "initial.p", "too long"},
	} {
		_, err := Parse([]byte(edited(t, test[0], test[1])), "sample.toml", nil)
		wantError(t, err, append(test[2:], "sample.toml")...)
		if err != nil && len(err.Error()) > 400 {
			t.Errorf("a message of %d bytes: %.400s", len(err.Error()), err)
		}
	}
}

func TestAnyValueGivesACaseOrAnError(t *testing.T) {
	keys := append(keysOf(mustParse(t, sample), mustParse(t, sample)), "io.hints.a", "params.b", "initial", "inflow")
	values := strings.Fields(`0 1 2 -1 -0.0 0.5 1e308 1e-320 nan true auto x t A noise(1) 1/0 outflow inflow rho EC2 roe
		[] [1] [2,2] [4,4,4] [1,1,1,1] [[1]] [x,true] [{a=1}] {} {a=1} "" , 2024-01-01 a"\b`)
	check := func(overrides ...string) {
		c, err := Parse([]byte(sample), "sample.toml", overrides)
		if err != nil {
			wantError(t, err, "sample.toml")
		} else if again, err := Parse([]byte(c.TOML()), "case.toml", nil); err != nil || again.TOML() != c.TOML() {
			t.Errorf("%q: the resolved case does not resolve to itself: %v", overrides, err)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, key := range keys {
		if strings.HasPrefix(key, "inflow.") && !strings.HasPrefix(key, "inflow.y_lower") {
			continue
		}
		for _, value := range values {
			if other := random.IntN(len(keys)); other%effort.Choose(4, 1) == 0 {
				check(key+"="+value, keys[other]+"=auto")
			}
		}
	}
}
